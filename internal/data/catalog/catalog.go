// Package catalog lists the papers' data sets and a few others, finds their files, and downloads them.
// It is the only package that uses the network.
package catalog

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/data/synth"
)

// Entry is a named data set.
type Entry struct {
	Name   string      // In lower case, as Lookup needs.
	Credit string      // Who made the data, and who distributes it.
	Shape  synth.Shape // As published.
	Graph  bool        // Rows are arcs, and Shape.Features counts vertices.

	// Approximate is set if the shape is known only roughly, so that a file cannot be checked against it.
	Approximate bool

	// Unpublished is set for a generator that no paper describes, whose shape is only a default.
	Unpublished bool

	// PerWorker is set if the paper gives each worker of a cluster so many rows.
	PerWorker bool

	// Parts are the files that make up a real data set. A synthetic one has none.
	Parts []Part

	// Model generates the data set if it is synthetic, and otherwise its stand-in.
	// It is nil for real data that no paper used, which has none.
	Model synth.Model

	// LastNegative, if not 0, makes two classes of a file's many: those up to it, and the rest.
	LastNegative float64

	// Revision must be raised with any change to what Model generates, so that benchmarks on it get new names.
	Revision int
}

// Part is one file, which may have been published in several forms.
type Part struct {
	Rows  int    // 0 if the file cannot be checked alone.
	Forms []Form // In order of preference. Any one will do.

	// Copies has other names under which the file is passed around.
	Copies []string
}

// Form is a published file.
type Form struct {
	URL string
	MD5 string // Empty if none is known.

	// Sums, if there is no MD5, is the address of a list that has it.
	Sums string

	// Flaw says what is known to be wrong with the file. Such a form comes last, and is used only for want of another.
	Flaw string
}

// File returns the form's official file name.
func (f Form) File() string { return path.Base(f.URL) }

// StandInSuffix after a real data set's name asks for its stand-in.
const StandInSuffix = "-standin"

// Lookup finds an entry by its name, or by its stand-in's, in any case.
// The name with the suffix is unknown for a data set that has no stand-in.
func Lookup(name string) (entry Entry, standIn, ok bool) {
	name, standIn = strings.CutSuffix(strings.ToLower(name), StandInSuffix)
	for _, e := range Entries {
		if e.Name == name && (e.HasStandIn() || !standIn) {
			return e, standIn, true
		}
	}
	return Entry{}, false, false
}

// Names returns the entries' names.
func Names() []string {
	names := make([]string, len(Entries))
	for k, e := range Entries {
		names[k] = e.Name
	}
	return names
}

// Real reports whether the data set is one to download.
func (e Entry) Real() bool { return len(e.Parts) > 0 }

// HasStandIn reports whether the data set is real, and generated data can take its place.
func (e Entry) HasStandIn() bool { return e.Real() && e.Model != nil }

// Local is a data set's files on this machine.
type Local struct {
	Files []string // One for each part.
	Flaw  string   // Of its form.
}

// Find returns the paths of all of the entry's parts, in the best form that dirs have, or nil.
func (e Entry) Find(dirs ...string) []string {
	if present := e.Present(dirs...); len(present) > 0 {
		return present[0].Files
	}
	return nil
}

// Present returns the ways to read the entry from dirs, best first. Of several parts, only the best of each is taken.
func (e Entry) Present(dirs ...string) []Local {
	if len(e.Parts) == 1 {
		return e.Parts[0].present(dirs)
	}
	var all Local
	for _, part := range e.Parts {
		found := part.present(dirs)
		if found == nil {
			return nil
		}
		all.Files = append(all.Files, found[0].Files...)
	}
	if all.Files == nil {
		return nil
	}
	return []Local{all}
}

// present returns the part's files, as published or unpacked, in the order of dirs but with flawed forms last.
func (p Part) present(dirs []string) []Local {
	var sound, flawed []Local
	var seen []string
	for _, dir := range dirs {
		if dir == "" { // Not set, which does not mean the working folder.
			continue
		}
		// An unpacked file may have come from a flawed form, so those claim their names first.
		for _, wantFlawed := range []bool{true, false} {
			for _, form := range p.Forms {
				if wantFlawed != (form.Flaw != "") {
					continue
				}
				for _, file := range form.filesIn(dir, p.Copies) {
					switch {
					case slices.Contains(seen, file):
					case wantFlawed:
						flawed = append(flawed, Local{[]string{file}, form.Flaw})
					default:
						sound = append(sound, Local{Files: []string{file}})
					}
					seen = append(seen, file)
				}
			}
		}
	}
	return append(sound, flawed...)
}

// filesIn returns the form's files that dir has, as published or unpacked, and then any of some copies.
func (f Form) filesIn(dir string, copies []string) []string {
	unpacked := f.File()
	for _, suffix := range []string{".bz2", ".xz", ".gz"} {
		unpacked = strings.TrimSuffix(unpacked, suffix)
	}
	files := []string{filepath.Join(dir, f.File()), filepath.Join(dir, unpacked)}
	for _, name := range copies {
		files = append(files, filepath.Join(dir, name))
	}
	return slices.DeleteFunc(files, func(file string) bool {
		info, err := os.Stat(file)
		return err != nil || !info.Mode().IsRegular()
	})
}

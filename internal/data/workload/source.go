// Package workload turns a description of data and a problem into one that is ready to solve,
// in this process or divided among MPI ranks.
package workload

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// Source names data, and the part or size of it that is wanted.
// A size of 0 stands for the published one, or for all of a file.
type Source struct {
	Name string `json:"name"` // A catalogue name or a path.

	// Rows is the number to generate, or the most to take from a file, at random.
	Rows int `json:"rows,omitempty"`

	// These shape generated data, and leave a file as it is.
	Features int      `json:"features,omitempty"`
	Nonzeros float64  `json:"nonzeros,omitempty"`
	Skew     *float64 `json:"skew,omitempty"`

	// MaxFeatures narrows a file that is wider, and leaves generated data as it is.
	MaxFeatures int `json:"max_features,omitempty"`

	// Seed chooses the generated data, or the subset of a file.
	Seed uint64               `json:"seed,omitempty"`
	Read datasets.ReadOptions `json:"read,omitzero"`
}

// Kind is where data comes from.
type Kind string

// The kinds of data.
const (
	Real      Kind = "real"      // One of the catalogue's files, or a random subset of it.
	StandIn   Kind = "stand-in"  // Generated in the shape of one.
	Synthetic Kind = "synthetic" // Generated as a paper describes.
	File      Kind = "file"      // The user's own.
)

// Origin is where a Source's data would come from on this machine.
type Origin struct {
	Kind  Kind
	Files []string      // Nil if the data is generated.
	Entry catalog.Entry // Zero for the user's file.

	// Shape is the size of the data. For the user's file it is zero until the file is read.
	Shape synth.Shape

	// Missing is set if the real data is wanted and not there. The kind is then StandIn, unless the set has none.
	Missing bool

	matched string // The training file's columns, if a test file is read by them.
}

// Resolve looks a source up without reading it. A file wins over a catalogue name only if FilesFirst is set.
func (l *Loader) Resolve(s Source) (Origin, error) {
	if s.MaxFeatures < 0 {
		return Origin{}, fmt.Errorf("max_features must be positive, not %d", s.MaxFeatures)
	}
	entry, standIn, listed := catalog.Lookup(s.Name)
	info, err := os.Stat(s.Name)
	if err == nil && !info.IsDir() && (!listed || l.FilesFirst) {
		return Origin{Kind: File, Files: []string{s.Name}}, nil
	}
	if !listed {
		return Origin{}, notFound(s.Name, err)
	}

	// A real data set is read if its files are at hand, and otherwise its stand-in is generated.
	origin := Origin{Kind: Synthetic, Entry: entry, Shape: entry.Shape}
	if entry.Real() && !standIn {
		origin.Files = entry.Find(l.DataDir, l.Cache.Downloads())
		origin.Missing = origin.Files == nil
		if !origin.Missing || !entry.HasStandIn() {
			origin.Kind = Real
			origin.Shape.Rows = min(cmp.Or(s.Rows, entry.Shape.Rows), entry.Shape.Rows)
			origin.Shape.Features = min(cmp.Or(s.MaxFeatures, entry.Shape.Features), entry.Shape.Features)
			return origin, nil
		}
	}
	if entry.Real() {
		origin.Kind = StandIn
	}

	if s.Read.Positive != nil {
		return origin, fmt.Errorf("positive chooses among a file's classes, and %s is generated here", entry.Name)
	}

	// Generated data takes the source's size, where its model can follow it.
	_, hasSkew := entry.Model.(synth.Sparse)
	fixedLength := entry.Shape.Nonzeros == 0 || entry.Graph
	if s.Skew != nil && !hasSkew || s.Nonzeros != 0 && fixedLength {
		return origin, fmt.Errorf("%s has no skew or row length to set", entry.Name)
	}
	origin.Shape = synth.Shape{
		Rows:     cmp.Or(s.Rows, entry.Shape.Rows),
		Features: cmp.Or(s.Features, entry.Shape.Features),
		Nonzeros: cmp.Or(s.Nonzeros, entry.Shape.Nonzeros),
	}
	return origin, nil
}

// notFound explains a name that is neither a file nor in the catalogue, given what os.Stat said of it.
func notFound(name string, err error) error {
	switch {
	case err == nil:
		return fmt.Errorf("%s is a folder, not a data file", name)
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	hint := suggest.Hint(name, catalog.Names())
	return fmt.Errorf("%s: no such file, and no such name in `vrbench data list`%s", name, hint)
}

// Advice says how to get the data that is Missing.
func (o Origin) Advice() string {
	instead := "so a stand-in is used"
	if o.Absent() {
		instead = "and has no stand-in"
	}
	return fmt.Sprintf("%s is not here, %s; `vrbench data fetch %[1]s` downloads it", o.Entry.Name, instead)
}

// Absent reports whether there is no data at all to be had.
func (o Origin) Absent() bool { return o.Missing && o.Kind == Real }

// Inputs returns every file that loading a source may read, so that none is overwritten.
func (l *Loader) Inputs(s Source) ([]string, error) {
	origin, err := l.Resolve(s)
	if origin.Kind != Real {
		return origin.opens(s.Read), err
	}
	var files []string
	for _, form := range origin.Entry.Present(l.DataDir, l.Cache.Downloads()) {
		files = append(files, form.Files...)
	}
	return files, err
}

// opens returns the files that a reading with these options opens.
func (o Origin) opens(read datasets.ReadOptions) []string {
	if o.Kind != File || !isBVGraph(o, read) {
		return o.Files
	}
	base := strings.TrimSuffix(strings.TrimSuffix(o.Files[0], ".properties"), ".graph")
	return []string{o.Files[0], base + ".graph", base + ".properties"}
}

// Cols returns the number of features that the origin's problem has.
func (o Origin) Cols() int {
	if o.Entry.Graph {
		return o.Shape.Features + o.Shape.Rows // The vertices, and a slack for each arc.
	}
	return o.Shape.Features
}

// Bytes estimates the memory that loading the data takes.
func (o Origin) Bytes() float64 {
	// A dense value takes 8 bytes. A sparse one takes 12 with its index, and each row 8 for its offset.
	rows := float64(o.Shape.Rows)
	if o.Shape.Nonzeros == 0 {
		return 8 * rows * float64(o.Shape.Features)
	}
	if _, text := o.Entry.Model.(synth.Text); text && o.Files == nil {
		return rows * (16*o.Shape.Nonzeros + 8) // With room for repeated words.
	}
	return rows * (12*o.Shape.Nonzeros + 8)
}

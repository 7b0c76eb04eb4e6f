package figure

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/owned"
)

// This file names an experiment's files, and puts them into a folder.

// What follows a spec's name in those of its files.
const (
	extraSuffix = "-extra"
	tableSuffix = "-table"
	notesSuffix = "-notes.txt"
	panelInfix  = "-panel" // Before the number of a panel that is drawn alone.
	partInfix   = "-part"  // Before the number of a page after the first.
)

var (
	// partName captures the first page's name, and the extension, in that of a further page.
	partName       = regexp.MustCompile(`^(.+)` + partInfix + `\d+(\.[a-z]+)$`)
	machineInNotes = regexp.MustCompile(machineInFull + `(.+? GiB)`)
	panelName      = regexp.MustCompile(`^` + panelInfix + `\d+`)
)

// Names returns the names of a spec's files, other than those of single panels and further pages.
func Names(s *spec.Spec, o Options) (names []string) {
	addPicture := func(stem string) {
		names = append(names, stem+".csv", stem+notesSuffix)
		for _, format := range o.Formats {
			names = append(names, stem+"."+string(format))
		}
	}
	if slices.ContainsFunc(s.Panels, func(p spec.Panel) bool { return !p.Extra }) {
		addPicture(s.Name)
	}
	if slices.ContainsFunc(s.Panels, func(p spec.Panel) bool { return p.Extra }) {
		addPicture(s.Name + extraSuffix)
	}
	if s.Table != nil {
		stem := tableStem(s.Name, s)
		if s.Panels == nil {
			addPicture(stem)
		}
		names = append(names, stem+".csv", stem+".md", stem+".tex", stem+notesSuffix)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// tableStem returns that of the files of a spec's table.
func tableStem(stem string, s *spec.Spec) string {
	if s.Panels == nil && s.Table.By == "" {
		return stem
	}
	return stem + tableSuffix
}

// Write puts the files into a folder, and removes the stale ones of the same spec. If another spec has one of their
// names there, as y and y-table may, they are drawn again under the spec's name with ~2, which no spec can have.
func (d *Drawing) Write(folder *owned.Folder) (err error) {
	name := d.sources[0].Spec.Name
	for number := 2; d.rival(folder) != ""; number++ {
		rival := d.rival(folder)
		if d, err = drawAs(fmt.Sprint(name, "~", number), d.sources, d.Options); err != nil {
			return err
		}
		d.notef("the files of %s are named %s, so as not to replace those of %s", name, d.stem, rival)
	}
	if err := folder.Check(slices.Sorted(maps.Keys(d.files))...); err != nil {
		return err
	}
	d.noteDisplaced(folder)
	if err := folder.Remove(func(file string) bool { return d.outdates(folder, file) }); err != nil {
		return err
	}
	if err := folder.Write(name, d.files); err != nil {
		return err
	}
	if d.Note != nil {
		for _, note := range d.notes {
			d.Note(note)
		}
	}
	return nil
}

// noteDisplaced says so if a figure in the folder was measured on a machine that its successor was not. The results
// behind it may lie anywhere, so only its notes can tell.
func (d *Drawing) noteDisplaced(folder *owned.Folder) {
	for _, file := range slices.Sorted(maps.Keys(d.files)) {
		if !strings.HasSuffix(file, notesSuffix) {
			continue
		}
		for _, match := range machineInNotes.FindAllSubmatch(folder.Read(file), -1) {
			if !bytes.Contains(d.files[file], match[1]) {
				d.notef("the files of %s replace a figure from another machine (%s); `vrbench plot` redraws that "+
					"from its results and its --profile", d.stem, match[1])
				return
			}
		}
	}
}

// rival returns another spec that has one of the drawing's names in the folder, or "".
func (d *Drawing) rival(folder *owned.Folder) (rival string) {
	for file := range d.files {
		if owner := folder.Owner(file); owner != d.sources[0].Spec.Name {
			rival = max(rival, owner)
		}
	}
	return rival
}

// outdates reports whether a file in the folder is left over from an earlier drawing of the spec.
// Formats and single panels that were not asked for this time are not.
func (d *Drawing) outdates(folder *owned.Folder, file string) bool {
	name, format := d.sources[0].Spec.Name, Format(strings.TrimPrefix(filepath.Ext(file), "."))
	switch owner := folder.Owner(file); {
	case d.files[file] != nil:
		return false
	case owner == "":
		// A further page that is not listed goes with a first page that is not, unless it is a spec's with its CSV.
		first := partName.ReplaceAllString(file, "$1$2")
		csv := strings.TrimSuffix(file, string(format)) + "csv"
		return d.files[first] != nil && folder.Owner(first) == "" && !folder.Has(csv)
	case owner != name:
		return false
	case file == d.stem+tableSuffix+".tex":
		return true
	case panelName.MatchString(strings.TrimPrefix(file, d.stem)) && !d.Panels:
		return false
	default:
		return slices.Contains(d.Formats, format) || !slices.Contains(Formats, format)
	}
}

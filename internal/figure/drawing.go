package figure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// A Drawing is the files of one experiment, not yet written.
type Drawing struct {
	Options
	sources []Source
	stem    string // With which the files' names begin.

	files   map[string][]byte
	notes   []string          // For Options.Note, once the files are written.
	lacking map[Format][]rune // The characters that each format could not show.
	err     error             // The first in drawing.
}

func (d *Drawing) notef(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

// addFigure adds a figure with its numbers and notes, unless it has no panel.
func (d *Drawing) addFigure(name string, all []*chart) {
	if len(all) == 0 {
		return
	}
	s, notesFile := d.sources[0].Spec, name+notesSuffix
	said := figureRemarks(d.sources, all)
	d.files[name+".csv"] = numbers(all).CSV()
	d.files[notesFile] = said.file()
	d.addPages(name, d.frame(s.Title, said, notesFile).panelPages(all, s.Columns), d.Formats)
	if d.Bare && onPanels(all).brief != nil {
		d.notef("%s needs a warning in its caption; see %s", name, notesFile)
	}
	if !d.Panels {
		return
	}
	for k, c := range all {
		alone := letter(all[k : k+1])
		f := d.frame(s.Title, figureRemarks(d.sources, alone), notesFile)
		d.addPages(fmt.Sprint(d.stem, panelInfix, c.number), f.panelPages(alone, 1), d.Formats)
	}
}

// addTableText adds a table in three formats and its notes, whatever the options say.
func (d *Drawing) addTableText(name string, t *table.Table) {
	tex, lacking := t.LaTeX(d.characters())
	d.files[name+notesSuffix] = tableRemarks(d.sources).file()
	d.files[name+".csv"], d.files[name+".md"], d.files[name+".tex"] = t.CSV(), t.Markdown(), tex
	d.lacking[TeX] = append(d.lacking[TeX], lacking...)
}

// addTablePicture draws a table, but never as TeX, whose file name the tabular has.
func (d *Drawing) addTablePicture(name string, t *table.Table) {
	said := tableRemarks(d.sources)
	var pages []block
	if f := d.frame(d.sources[0].Spec.Title, said, name+notesSuffix); t.Groups == nil {
		pages = f.pages(len(t.Rows), d.tabular(t))
	} else {
		pages = f.pages(len(t.Rows), d.wrapped(t))
	}
	d.addPages(name, pages, slices.DeleteFunc(slices.Clone(d.Formats), func(f Format) bool { return f == TeX }))
}

func (d *Drawing) addPages(stem string, pages []block, formats []Format) {
	for k, page := range pages {
		name := stem
		if k > 0 {
			name = fmt.Sprint(stem, partInfix, k+1)
		}
		for _, format := range formats {
			file, lacking, err := render(page, d.Width, format, d.sources[0].Spec.TeXForms)
			if err != nil && d.err == nil {
				d.err = fmt.Errorf("drawing %s as %s: %w", name, format, err)
			}
			d.files[name+"."+string(format)] = file
			d.lacking[format] = append(d.lacking[format], lacking...)
		}
	}
	if len(formats) > 0 {
		d.noteOverflow(stem, pages)
	}
}

// noteOverflow says so if a figure did not fit one page.
func (d *Drawing) noteOverflow(stem string, pages []block) {
	if len(pages) > 1 {
		further := stem + partInfix + "2"
		if len(pages) > 2 {
			further += fmt.Sprint(" to ", partInfix, len(pages))
		}
		d.notef("%s does not fit one page, and continues in %s", stem, further)
	}
	if slices.ContainsFunc(pages, func(page block) bool { return page.height > d.maxHeight() }) {
		d.notef("%s is taller than a page even with one row to a file; try a smaller font or a greater width", stem)
	}
}

// noteLacking names the characters that were replaced.
func (d *Drawing) noteLacking() {
	for _, format := range Formats {
		var names []string
		for _, r := range d.lacking[format] {
			names = lists.AppendNew(names, fmt.Sprintf("%#U", r))
		}
		remedy := "the fonts lack them, and � stands in their place; SVG keeps them"
		if format == TeX {
			remedy = "their numbers stand in their place; give the label a TeX form, as in {text: …, tex: …}"
		}
		if names != nil {
			d.notef("%s cannot show some characters as %s (%s): %s",
				d.sources[0].Spec.Name, format, strings.Join(names, ", "), remedy)
		}
	}
}

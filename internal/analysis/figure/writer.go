package figure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// A writer collects the files of one experiment.
type writer struct {
	Options
	sources []Source

	files   map[string][]byte
	stems   []string          // The names of the pictures' first pages.
	lacking map[Format][]rune // The characters that each format could not show.
	err     error             // The first in drawing.
}

func (w *writer) notef(format string, args ...any) {
	if w.Note != nil {
		w.Note(fmt.Sprintf(format, args...))
	}
}

// addFigure adds a figure with its numbers and notes, unless it has no panel.
func (w *writer) addFigure(name string, all []*chart) {
	if len(all) == 0 {
		return
	}
	s, notesFile := w.sources[0].Spec, name+notesSuffix
	said := figureRemarks(w.sources, all)
	w.files[name+".csv"] = numbers(all).CSV()
	w.files[notesFile] = said.file()
	w.addPages(name, w.frame(s.Title, said, notesFile).panelPages(all, s.Columns), w.Formats)
	if w.Bare && slices.ContainsFunc(onPanels(all), func(r remark) bool { return r.brief != "" }) {
		w.notef("%s needs a warning in its caption; see %s", name, notesFile)
	}
	if !w.Panels {
		return
	}
	for k, c := range all {
		alone := letter(all[k : k+1])
		f := w.frame(s.Title, figureRemarks(w.sources, alone), notesFile)
		w.addPages(fmt.Sprint(s.Name, "-panel", c.number), f.panelPages(alone, 1), w.Formats)
	}
}

// addTableText adds a table in three formats, whatever the options say.
func (w *writer) addTableText(name string, t *table.Table) {
	tex, lacking := t.LaTeX()
	w.files[name+".csv"], w.files[name+".md"], w.files[name+".tex"] = t.CSV(), t.Markdown(), tex
	w.lacking[TeX] = append(w.lacking[TeX], lacking...)
}

// addTablePicture draws a table, but never as TeX, whose file name the tabular has.
func (w *writer) addTablePicture(name string, t *table.Table) {
	said := tableRemarks(w.sources)
	w.files[name+notesSuffix] = said.file()
	pages := w.frame(w.sources[0].Spec.Title, said, name+notesSuffix).pages(len(t.Rows), w.tabular(t))
	w.addPages(name, pages, slices.DeleteFunc(slices.Clone(w.Formats), func(f Format) bool { return f == TeX }))
}

func (w *writer) addPages(stem string, pages []block, formats []Format) {
	w.stems = append(w.stems, stem)
	for k, page := range pages {
		name := stem
		if k > 0 {
			name = fmt.Sprint(stem, partInfix, k+1)
		}
		for _, format := range formats {
			file, lacking, err := render(page, w.Width, format, w.sources[0].Spec.TeXForms)
			if err != nil && w.err == nil {
				w.err = fmt.Errorf("drawing %s as %s: %w", name, format, err)
			}
			w.files[name+"."+string(format)] = file
			w.lacking[format] = append(w.lacking[format], lacking...)
		}
	}
	if len(formats) > 0 {
		w.noteOverflow(stem, pages)
	}
}

// noteOverflow says so if a figure did not fit one page.
func (w *writer) noteOverflow(stem string, pages []block) {
	if len(pages) > 1 {
		further := stem + partInfix + "2"
		if len(pages) > 2 {
			further += fmt.Sprint(" to ", partInfix, len(pages))
		}
		w.notef("%s does not fit one page, and continues in %s", stem, further)
	}
	if slices.ContainsFunc(pages, func(page block) bool { return page.height > w.maxHeight() }) {
		w.notef("%s is taller than a page even with one row to a file; try a smaller font or a greater width", stem)
	}
}

// noteLacking names the characters that were replaced.
func (w *writer) noteLacking() {
	for _, format := range Formats {
		var names []string
		for _, r := range w.lacking[format] {
			names = lists.AppendNew(names, fmt.Sprintf("%#U", r))
		}
		remedy := "the fonts lack them, and � stands in their place; SVG keeps them"
		if format == TeX {
			remedy = "their numbers stand in their place; give the label a TeX form, as in {text: …, tex: …}"
		}
		if names != nil {
			w.notef("%s cannot show some characters as %s (%s): %s",
				w.sources[0].Spec.Name, format, strings.Join(names, ", "), remedy)
		}
	}
}

// noteColours says so if there were too few styles for the variants that are drawn.
func (w *writer) noteColours(all []*chart) {
	var again []string
	for _, c := range all {
		for _, s := range c.series {
			earlier := func(other curve) bool {
				return other.look.colour == s.look.colour && other.look.rank < s.look.rank
			}
			if s.look.rank >= len(styles) && slices.ContainsFunc(c.series, earlier) {
				again = lists.AppendNew(again, table.OneLine(s.label))
			}
		}
	}
	if again != nil {
		w.notef("%s has more than %d variants, so colours repeat, with other markers and dashes, for %s",
			w.sources[0].Spec.Name, len(styles), metric.Enumerate(again))
	}
}

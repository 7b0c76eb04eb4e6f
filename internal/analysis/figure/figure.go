// Package figure draws experiments' panels and tables from their records.
//
// A figure is made in three stages:
//
//  1. Each panel of the spec becomes one chart for each data set. A chart has titles, curves and points,
//     and knows nothing of drawing (chart.go, layout.go, series.go, facet.go).
//  2. Charts, text and legends become blocks, which know their height and can be stacked
//     (panel.go, curve.go, overlap.go, axis.go, ticks.go, style.go, text.go, legend.go, table.go).
//  3. Each page is one such block, and is drawn on a canvas of each format
//     (page.go, inline.go, format.go, pdf.go, svg.go, tex.go).
//
// The width of a page is given, and its height follows from the content, up to a limit. Lengths are mostly
// multiples of em, the font's size, so that a figure keeps its proportions. On a canvas, y runs upwards.
package figure

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/table"
)

// Options says how figures are written.
type Options struct {
	Formats  []Format
	Width    vg.Length // Of the whole page, with its margins.
	FontSize vg.Length // Lines, markers and gaps scale with it.
	Panels   bool      // Write each panel as a figure of its own too.
	Bare     bool      // Leave out the title and the caption, which a paper sets itself.

	// Note, if not nil, is told of each figure that does not fit one page.
	Note func(message string)
}

// DefaultOptions returns figures as wide as a page, in every format but TeX.
func DefaultOptions() Options {
	return Options{Formats: []Format{PDF, SVG, PNG}, Width: 7 * vg.Inch, FontSize: 8}
}

// Write writes one experiment's figure, table and numbers into dir.
// There must be a source. The first one's spec gives the layout and the files' names,
// and the others are overlaid on it. A table beside a figure has "-table" in its name.
// What does not fit one page continues in files with "-part2", "-part3" and so on.
func Write(dir string, sources []Source, o Options) error {
	// Everything is drawn before anything is written, so an error in drawing leaves dir as it was.
	files := map[string][]byte{}
	name := sources[0].Spec.Name
	var stems []string
	add := func(stem string, pages []block, formats []Format) (err error) {
		stems = append(stems, stem)
		for k, page := range pages {
			file := stem
			if k > 0 {
				file = fmt.Sprint(stem, partInfix, k+1)
			}
			for _, format := range formats {
				files[file+"."+string(format)], err = render(page, o.Width, format)
				if err != nil {
					return fmt.Errorf("drawing %s as %s: %w", file, format, err)
				}
			}
		}
		if len(formats) > 0 {
			o.noteOverflow(stem, pages)
		}
		return nil
	}
	f := o.frame(sources)
	all := charts(sources)
	if len(all) > 0 {
		files[name+".csv"] = numbers(all).CSV()
		if err := add(name, f.panelPages(all, sources[0].Spec.Columns), o.Formats); err != nil {
			return err
		}
	}
	if o.Panels {
		for k := range all {
			alone := f.panelPages(all[k:k+1], 1)
			if err := add(fmt.Sprint(name, "-panel", k+1), alone, o.Formats); err != nil {
				return err
			}
		}
	}

	// The table is written as text in three formats, whatever o.Formats says.
	if t := Table(sources); t != nil {
		if len(all) > 0 {
			name += "-table"
		}
		files[name+".csv"] = t.CSV()
		files[name+".md"] = t.Markdown()
		files[name+".tex"] = t.LaTeX()

		// A table is drawn only if there is no figure, and never as TeX, whose file name the tabular has.
		pictures := slices.DeleteFunc(slices.Clone(o.Formats), func(f Format) bool { return f == TeX || len(all) > 0 })
		if err := add(name, f.pages(len(t.Rows), o.tabular(t)), pictures); err != nil {
			return err
		}
	}

	// Each file is replaced atomically, but the set as a whole is not.
	for file, content := range files {
		if err := atomicfile.WriteBytes(filepath.Join(dir, file), content); err != nil {
			return err
		}
	}
	if len(files) == 0 {
		return nil
	}
	return removeStaleParts(dir, stems, o.Formats, files)
}

// noteOverflow says so if a figure did not fit one page.
func (o Options) noteOverflow(stem string, pages []block) {
	if o.Note == nil {
		return
	}
	if len(pages) > 1 {
		further := stem + partInfix + "2"
		if len(pages) > 2 {
			further += fmt.Sprint(" to ", partInfix, len(pages))
		}
		o.Note(stem + " does not fit one page, and continues in " + further)
	}
	if slices.ContainsFunc(pages, func(page block) bool { return page.height > o.maxHeight() }) {
		o.Note(stem + " is taller than a page even with one row to a file; try a smaller font or a greater width")
	}
}

// partInfix stands between a figure's name and the number of a page after the first.
const partInfix = "-part"

// removeStaleParts removes the further pages that an earlier drawing of the stems had in these formats.
// Those in other formats still belong to their first page.
func removeStaleParts(dir string, stems []string, formats []Format, written map[string][]byte) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		match := partName.FindStringSubmatch(entry.Name())
		if match == nil || written[entry.Name()] != nil ||
			!slices.Contains(stems, match[2]) || !slices.Contains(formats, Format(match[3])) {
			continue
		}

		// An experiment may have such a name itself, and then it has a CSV file.
		if slices.ContainsFunc(entries, func(e os.DirEntry) bool { return e.Name() == match[1]+".csv" }) {
			continue
		}
		if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

// partName captures a further page's name without its extension, the first page's, and the extension.
var partName = regexp.MustCompile(`^((.+)` + partInfix + `[1-9][0-9]*)\.([a-z]+)$`)

// numbers lists every plotted point.
func numbers(all []*chart) *table.Table {
	t := table.New("panel", "data", "setting", "curve", "key", "x_name", "y_name", "x", "median", "min", "max", "mark")
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }
	for k, c := range all {
		for _, s := range c.series {
			for _, at := range s.points {
				x := number(at.x)
				if c.byVariant {
					x = s.label
				}
				t.Add(strconv.Itoa(k+1), c.title, c.subtitle, s.label, s.key, c.xName, c.yName,
					x, number(at.y), number(at.lo), number(at.hi), string(at.mark))
			}
		}
	}
	return t
}

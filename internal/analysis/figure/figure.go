// Package figure draws experiments' panels and tables from their records.
//
// A figure is made in three stages:
//
//  1. Each panel of the spec becomes one chart for each data set. A chart has titles, curves and points,
//     and knows nothing of drawing (chart.go, layout.go, series.go, facet.go).
//  2. Charts, text and legends become blocks, which know their height and can be stacked
//     (panel.go, curve.go, axis.go, ticks.go, style.go, text.go, typesetter.go, font.go, legend.go, table.go).
//  3. Each page is one such block, and is drawn on a canvas of each format
//     (page.go, inline.go, format.go, pdf.go, svg.go, tex.go).
//
// What a reader must know of a figure is a list of remarks, on the cells that it shows. Their brief forms make the
// caption, and their full forms the notes (caption.go, remarks.go).
//
// The width of a page is given, and its height follows from the content, up to a limit. Lengths are mostly
// multiples of em, the font's size, so that a figure keeps its proportions. On a canvas, y runs upwards.
package figure

import (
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

	// Note, if not nil, is told of whatever could not be drawn as asked.
	Note func(message string)
	// Others names the experiments that are written to the same folder, whose files none may replace.
	Others []string
}

// DefaultOptions returns figures as wide as a page, in every format but TeX.
func DefaultOptions() Options {
	return Options{Formats: []Format{PDF, SVG, PNG}, Width: 7 * vg.Inch, FontSize: 8}
}

// Write writes one experiment's figures, table, numbers and notes into dir.
// There must be a source. The first one's spec gives the layout and the files' names,
// and the others are overlaid on it. The extra panels have "-extra" in their name, and a table beside a figure has
// "-table". What does not fit one page continues in files with "-part2", "-part3" and so on.
func Write(dir string, sources []Source, o Options) error {
	// Everything is drawn before anything is written, so an error in drawing leaves dir as it was.
	w := writer{Options: o, sources: sources, files: map[string][]byte{}, lacking: map[Format][]rune{}}
	name := sources[0].Spec.Name
	main, extra := charts(sources)
	if slices.Contains(o.Others, name+extraSuffix) && extra != nil {
		w.notef("the extra panels of %s are only in the report, since a spec is named %[1]s%s", name, extraSuffix)
		extra = nil
	}
	w.addFigure(name, main)
	w.addFigure(name+extraSuffix, extra)
	if t := Table(sources); t != nil && sources[0].Spec.Panels != nil {
		w.addTableText(name+"-table", t)
	} else if t != nil {
		w.addTableText(name, t)
		w.addTablePicture(name, t)
	}
	if w.err != nil {
		return w.err
	}
	w.noteLacking()
	w.noteColours(slices.Concat(main, extra))

	// Each file is replaced atomically, but the set as a whole is not.
	for file, content := range w.files {
		if err := atomicfile.WriteBytes(filepath.Join(dir, file), content); err != nil {
			return err
		}
	}
	if len(w.files) == 0 {
		return nil
	}
	return removeStaleParts(dir, w.stems, o.Formats, w.files)
}

// The endings of files' names.
const (
	extraSuffix = "-extra"
	notesSuffix = "-notes.txt"
)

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
	for _, c := range all {
		for _, s := range c.series {
			for _, at := range s.points {
				x := number(at.x)
				if c.byVariant {
					x = s.label
				}
				t.Add(strconv.Itoa(c.number), c.title, c.subtitle, s.label, s.key, c.xName, c.yName,
					x, number(at.y), number(at.lo), number(at.hi), string(at.mark))
			}
		}
	}
	return t
}

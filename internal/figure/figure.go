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
// The caption and the notes have the caveats of the cells that are shown, and each chart's warnings
// (caption.go, warning.go).
//
// The width of a page is given, and its height follows from the content, up to a limit. Lengths are mostly
// multiples of em, the font's size, so that a figure keeps its proportions. On a canvas, y runs upwards.
package figure

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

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
}

// DefaultOptions returns figures as wide as a page, in every format but TeX.
func DefaultOptions() Options {
	return Options{Formats: []Format{PDF, SVG, PNG}, Width: 7 * vg.Inch, FontSize: 8}
}

// Draw draws one experiment's figures, table, numbers and notes.
// There must be a source. The first one's spec gives the layout and the files' names,
// and the others are overlaid on it. The extra panels have "-extra" in their name, and a table by data or beside a
// figure has "-table". What does not fit one page continues in files with "-part2", "-part3" and so on.
func Draw(sources []Source, o Options) (*Drawing, error) {
	return drawAs(sources[0].Spec.Name, sources, o)
}

func drawAs(stem string, sources []Source, o Options) (*Drawing, error) {
	d := &Drawing{Options: o, sources: sources, stem: stem, files: map[string][]byte{}, lacking: map[Format][]rune{}}
	main, extra := charts(sources)
	d.addFigure(stem, main)
	d.addFigure(stem+extraSuffix, extra)
	s := sources[0].Spec
	if t := Table(sources); t != nil {
		d.addTableText(tableStem(stem, s), t)
		if s.Panels == nil {
			d.addTablePicture(tableStem(stem, s), t)
		}
	}
	for _, sweep := range s.UnusedSweeps() {
		d.notef("%s: no panel or table shows the sweep %s; name it in one's `sweep`", s.Name, sweep)
	}
	d.noteLacking()
	return d, d.err
}

// numbers lists every plotted point.
func numbers(all []*chart) *table.Table {
	t := table.New("panel", "data", "setting", "curve", "key", "x_name", "y_name", "x", "median", "min", "max", "mark",
		"placement", "latency_ns")
	number := func(v float64) string { // A spreadsheet would take +Inf for a formula.
		return strings.TrimPrefix(strconv.FormatFloat(v, 'g', 6, 64), "+")
	}
	for _, c := range all {
		for _, s := range c.series {
			for _, at := range s.points {
				x := number(at.x)
				switch {
				case c.byVariant:
					x = s.label
				case math.IsNaN(at.x):
					x = ""
				case c.xWords != nil:
					x = string(c.xWords[int(at.x)])
				}
				latency := ""
				if at.latency > 0 {
					latency = fmt.Sprint(at.latency.Nanoseconds())
				}
				t.Add(strconv.Itoa(c.number), c.title, c.subtitle, s.label, s.key, c.xName, c.yName,
					x, number(at.y), number(at.lo), number(at.hi), string(at.mark), string(at.placement), latency)
			}
		}
	}
	return t
}

// Package figure draws experiments' panels and tables from their records.
//
// A figure is made in three stages:
//
//  1. Each panel of the spec becomes one chart for each data set. A chart has titles, curves and points,
//     and knows nothing of drawing (chart.go, layout.go, series.go, facet.go).
//  2. Charts, text and legends become blocks, which know their height and can be stacked
//     (panel.go, axis.go, style.go, text.go, table.go).
//  3. The page is one such block, and is drawn on a canvas of each format (format.go, pdf.go, svg.go).
//
// The width of a page is given, and its height follows from the content. Lengths are mostly multiples of em,
// the font's size, so that a figure keeps its proportions. On a canvas, y runs upwards.
package figure

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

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
}

// DefaultOptions returns figures as wide as a page, in every format but TeX.
func DefaultOptions() Options {
	return Options{Formats: []Format{PDF, SVG, PNG}, Width: 7 * vg.Inch, FontSize: 8}
}

// Write writes one experiment's figure, table and numbers into dir.
// There must be a source. The first one's spec gives the layout and the files' names,
// and the others are overlaid on it. A table beside a figure has "-table" in its name.
func Write(dir string, sources []Source, o Options) error {
	// Everything is drawn before anything is written, so an error in drawing leaves dir as it was.
	files := map[string][]byte{}
	name := sources[0].Spec.Name
	add := func(stem string, page block, formats []Format) (err error) {
		for _, format := range formats {
			files[stem+"."+string(format)], err = render(page, o.Width, format)
			if err != nil {
				return fmt.Errorf("drawing %s as %s: %w", stem, format, err)
			}
		}
		return nil
	}
	all := charts(sources)
	if len(all) > 0 {
		files[name+".csv"] = numbers(all).CSV()
		if err := add(name, o.page(sources, o.grid(all, sources[0].Spec.Columns)), o.Formats); err != nil {
			return err
		}
	}
	if o.Panels {
		for k := range all {
			alone := o.page(sources, o.grid(all[k:k+1], 1))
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
		if err := add(name, o.page(sources, o.tabular(t)), pictures); err != nil {
			return err
		}
	}

	// Each file is replaced atomically, but the set as a whole is not.
	for file, content := range files {
		if err := atomicfile.WriteBytes(filepath.Join(dir, file), content); err != nil {
			return err
		}
	}
	return nil
}

// inner is the width within the margins.
func (o Options) inner() vg.Length { return o.Width - o.FontSize }

// page puts the body on white with margins, between the title and the caption unless the figure is bare.
func (o Options) page(sources []Source, body block) block {
	em := o.FontSize
	if !o.Bare {
		body = stack(
			paragraph(sources[0].Spec.Title, typeface(1.2*em, ink), o.inner(), text.XCenter),
			gap(em/2), body, gap(em/2),
			paragraph(Caption(sources), typeface(0.8*em, faintInk), o.inner(), text.XLeft),
		)
	}
	return block{body.height + em, func(c draw.Canvas) {
		c.SetColor(paper)
		c.Fill(c.Path())
		body.draw(draw.Crop(c, em/2, -em/2, em/2, -em/2))
	}}
}

// grid sets the panels in rows, with one legend under them.
func (o Options) grid(all []*chart, columns int) block {
	em := o.FontSize

	// Four columns are the default. There are fewer if a panel would be under 14 em wide.
	if columns == 0 {
		columns = 4
	}
	columns = max(1, min(columns, len(all), int(o.inner()/(14*em))))
	width := o.inner() / vg.Length(columns)

	// Headings and plots are rows of their own, so that plots line up under headings of unequal height.
	var rows []block
	for row := range slices.Chunk(all, columns) {
		var headings, plots []block
		for _, c := range row {
			p := panel{c, em}
			headings = append(headings, p.heading(width-em))
			height := min(max(0.6*width, 13*em), 20*em)
			plots = append(plots, block{height, func(c draw.Canvas) { p.draw(draw.Crop(c, 0, -0.7*em, 0, 0)) }})
		}
		widths := slices.Repeat([]vg.Length{width}, columns)
		rows = append(rows, beside(widths, headings...), gap(em/2), beside(widths, plots...), gap(em))
	}
	return stack(append(rows, legend(legendEntries(all, em), typeface(0.9*em, ink), o.inner()))...)
}

// legendEntries returns the legend that all the charts share, with the variants first.
func legendEntries(all []*chart, em vg.Length) []entry {
	var curves []curve
	used := map[mark]bool{}
	for _, c := range all {
		curves = append(curves, c.series...)
	}
	for _, s := range curves {
		for _, at := range s.points {
			used[at.mark] = true
		}
	}
	var entries []entry
	for _, variant := range distinct(curves, func(s curve) [2]string { return [2]string{s.label, s.style} }) {
		e := sampleOf(variant[0], pen{look: lookOf(variant[1]), em: em})
		e.variant = true
		entries = append(entries, e)
	}

	// Lines and marks have an entry only if some chart shows them.
	if slices.ContainsFunc(all, func(c *chart) bool { return c.ideal }) {
		entries = append(entries, entry{label: "ideal", sample: func(c draw.Canvas, at vg.Point, half vg.Length) {
			c.StrokeLine2(idealLine(em), at.X-half, at.Y, at.X+half, at.Y)
		}})
	}
	if slices.ContainsFunc(all, func(c *chart) bool { return c.line > 0 }) {
		entries = append(entries, entry{label: "the claim's bound", sample: func(c draw.Canvas, at vg.Point, half vg.Length) {
			c.StrokeLine2(markLine(em), at.X-half, at.Y, at.X+half, at.Y)
		}})
	}
	p := pen{look: look{faintInk, looks[0].shape}, em: em}
	for _, m := range marks {
		if used[m] {
			entries = append(entries, entry{label: string(m), sample: func(c draw.Canvas, at vg.Point, half vg.Length) {
				at.X += half / 2
				if m != diverged {
					p.marker(c, at)
				}
				p.flag(c, at, m)
			}})
		}
	}
	return entries
}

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

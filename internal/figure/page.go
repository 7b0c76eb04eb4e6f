package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// This file sets panels in rows, and rows on pages.

// inner is the width within the margins.
func (o Options) inner() vg.Length { return o.Width - o.FontSize }

// maxHeight is the text height of LaTeX's article class, 550 pt, less a caption of four lines.
// A figure that is wider than a page is not meant for one, and may be taller in proportion.
func (o Options) maxHeight() vg.Length { return 490 * max(1, o.Width/(7*vg.Inch)) }

// sheet puts the body on white with margins.
func (o Options) sheet(body block) block {
	em := o.FontSize
	return block{body.height + em, func(c draw.Canvas) {
		c.SetColor(paper)
		c.Fill(c.Path())
		body.draw(draw.Crop(c, em/2, -em/2, em/2, -em/2))
	}}
}

// A frame is what stands around the body of each page, unless the figure is bare.
type frame struct {
	Options
	title   string
	caption block
}

// frame has a caption of at most captionLines. The file of notes is where it points for what does not fit.
func (o Options) frame(title string, said remarks, notesFile string) frame {
	style := typeface(0.8*o.FontSize, faintInk)
	fits := func(words string) bool { return len(wrap(words, style, o.inner())) <= captionLines }
	return frame{o, title, paragraph(said.fit(notesFile, fits), style, o.inner(), text.XLeft)}
}

const captionLines = 3

// page is one of so many parts of a figure.
func (f frame) page(body block, part, parts int) block {
	if f.Bare {
		return f.sheet(body)
	}
	em := f.FontSize
	style := typeface(1.2*em, ink)
	set := func(words string) block { return paragraph(words, style, f.inner(), text.XCenter) }
	title := set(f.title)
	if parts > 1 {
		number := fmt.Sprintf("(part %d of %d)", part, parts)
		if both := f.title + " " + number; style.Width(both) <= f.inner() {
			title = set(both)
		} else {
			title = stack(title, set(number))
		}
	}
	return f.sheet(stack(title, gap(em/2), body, gap(em/2), f.caption))
}

// pages spreads so many rows over as few pages as hold them. Body sets the rows from one index up to another.
// A row that is too tall even alone has a page to itself.
func (f frame) pages(rows int, body func(from, to int) block) []block {
	if whole := f.page(body(0, rows), 1, 1); whole.height <= f.maxHeight() {
		return []block{whole}
	}
	var pages []block
	const widest = 99 // The numbers in the title are not known yet.
	for from, to := 0, 1; from < rows; from, to = to, to+1 {
		for to < rows && f.page(body(from, to+1), widest, widest).height <= f.maxHeight() {
			to++
		}
		pages = append(pages, body(from, to))
	}
	for k := range pages {
		pages[k] = f.page(pages[k], k+1, len(pages))
	}
	return pages
}

// panelPages sets the charts on as few pages as it can, with plots as tall as that allows.
func (f frame) panelPages(all []*chart, columns int) []block {
	g := f.grid(all, columns)
	var best []block
	for ; g.plotHeight >= leastPlotHeight*f.FontSize && len(best) != 1; g.plotHeight -= f.FontSize / 2 {
		if pages := f.pages(len(g.rows), g.set); best == nil || len(pages) < len(best) {
			best = pages
		}
	}
	return best
}

// leastPlotHeight is in em, and includes the x axis and its name.
const leastPlotHeight = 10.5

// A grid is charts in rows.
type grid struct {
	Options
	rows       [][]*chart
	headings   []block     // One for each row.
	widths     []vg.Length // One for each column.
	plotHeight vg.Length
	titleSize  vg.Length
	keysShared bool // All charts have the same keys, which the legend then gives once.
}

func (o Options) grid(all []*chart, columns int) grid {
	em := o.FontSize

	// Four columns are the default. There are fewer if a panel would be under 14 em wide.
	if columns == 0 {
		columns = 4
	}
	columns = max(1, min(columns, len(all), int(o.inner()/(14*em))))
	width := o.inner() / vg.Length(columns)
	g := grid{
		Options: o, rows: slices.Collect(slices.Chunk(all, columns)),
		widths: slices.Repeat([]vg.Length{width}, columns), plotHeight: min(max(0.6*width, 14.5*em), 20*em),
	}

	// Titles shrink a little, and all alike, if that keeps them to one line.
	g.titleSize, g.keysShared = em, len(all) > 1
	for _, c := range all {
		if fitting := 0.99 * em * (width - em) / textWidth(c.lettered(), em); fitting >= 0.85*em {
			g.titleSize = min(g.titleSize, fitting)
		}
		g.keysShared = g.keysShared && slices.Equal(c.keys(), all[0].keys())
	}

	// Headings and plots are set apart, so that plots line up under headings of unequal height.
	for _, row := range g.rows {
		var headings []block
		for _, c := range row {
			headings = append(headings, g.heading(c))
		}
		g.headings = append(g.headings, beside(g.widths, headings...))
	}
	return g
}

// heading has a chart's titles and its keys. They stand over the middle of the data, as far as there is room.
func (g grid) heading(c *chart) block {
	em := g.FontSize
	room, large, small := g.widths[0]-em, typeface(g.titleSize, ink), typeface(0.85*em, faintInk)
	widest := max(large.Width(c.lettered()), small.Width(c.subtitle))
	var keys []entry
	if !g.keysShared {
		keys = keyEntries(c, em)
	}
	widest = max(widest, min(lineWidth(keys, small), room))
	indent := min(max(room-widest-em/10, 0), 3.5*em)
	whole := stack(
		paragraph(c.lettered(), large, room-indent, text.XCenter),
		paragraph(c.subtitle, small, room-indent, text.XCenter),
		legend(keys, small, room-indent),
	)
	return block{whole.height, func(c draw.Canvas) { whole.draw(draw.Crop(c, indent, 0, 0, 0)) }}
}

// entries returns the legend of some of the grid's charts.
func (g grid) entries(all []*chart) []entry {
	var keys []entry
	if g.keysShared {
		keys = keyEntries(all[0], g.FontSize)
	}
	return legendEntries(all, keys, g.FontSize)
}

// plot returns a chart's axes with what lies between them.
func (g grid) plot(c *chart) block {
	p := panel{c, g.FontSize}
	return block{max(g.plotHeight, p.leastHeight()), func(c draw.Canvas) { p.draw(draw.Crop(c, 0, -0.7*p.em, 0, 0)) }}
}

// set returns the rows from one index up to another, with their legend under them.
func (g grid) set(from, to int) block {
	em := g.FontSize
	var blocks []block
	for k := from; k < to; k++ {
		var plots []block
		for _, c := range g.rows[k] {
			plots = append(plots, g.plot(c))
		}
		blocks = append(blocks, g.headings[k], gap(0.7*em), beside(g.widths, plots...), gap(em))
	}
	entries := g.entries(slices.Concat(g.rows[from:to]...))
	return stack(append(blocks, legend(entries, typeface(0.9*em, ink), g.inner()))...)
}

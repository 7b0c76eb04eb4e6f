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
	title    string
	caption  block
	appendix []block // The lines of a caption that is too long to stand on each page.
}

func (o Options) frame(sources []Source) frame {
	f := frame{Options: o, title: sources[0].Spec.Title}
	if o.Bare {
		return f
	}
	style := typeface(0.8*o.FontSize, faintInk)
	set := func(words string) block { return paragraph(words, style, o.inner(), text.XLeft) }
	caption := Caption(sources)
	f.caption = set(caption)
	if f.caption.height > o.maxHeight()/3 {
		f.caption = set("The caption follows in the last part.")
		for _, line := range wrap(caption, style, o.inner()) {
			f.appendix = append(f.appendix, set(line))
		}
	}
	return f
}

// page is one of so many parts of a figure.
func (f frame) page(body, caption block, part, parts int) block {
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
	return f.sheet(stack(title, gap(em/2), body, gap(em/2), caption))
}

// pages spreads so many rows over as few pages as hold them. Body sets the rows from one index up to another.
// A row that is too tall even alone has a page to itself.
func (f frame) pages(rows int, body func(from, to int) block) []block {
	fits := func(b, caption block, part, parts int) bool {
		return f.page(b, caption, part, parts).height <= f.maxHeight()
	}
	if whole := body(0, rows); f.appendix == nil && fits(whole, f.caption, 1, 1) {
		return []block{f.page(whole, f.caption, 1, 1)}
	}
	fill := func(rows int, body func(from, to int) block, caption block) (bodies []block) {
		const widest = 99 // The numbers in the title are not known yet.
		for from, to := 0, 1; from < rows; from, to = to, to+1 {
			for to < rows && fits(body(from, to+1), caption, widest, widest) {
				to++
			}
			bodies = append(bodies, body(from, to))
		}
		return bodies
	}
	pages := fill(rows, body, f.caption)
	captions := slices.Repeat([]block{f.caption}, len(pages))
	appendix := func(from, to int) block { return stack(f.appendix[from:to]...) }
	for _, lines := range fill(len(f.appendix), appendix, gap(0)) {
		pages, captions = append(pages, lines), append(captions, gap(0))
	}
	for k := range pages {
		pages[k] = f.page(pages[k], captions[k], k+1, len(pages))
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
		widths: slices.Repeat([]vg.Length{width}, columns), plotHeight: min(max(0.6*width, 13*em), 20*em),
	}

	// Headings and plots are set apart, so that plots line up under headings of unequal height.
	for _, row := range g.rows {
		var headings []block
		for _, c := range row {
			headings = append(headings, panel{c, em}.heading(width-em))
		}
		g.headings = append(g.headings, beside(g.widths, headings...))
	}
	return g
}

// set returns the rows from one index up to another, with their legend under them.
func (g grid) set(from, to int) block {
	em := g.FontSize
	var blocks []block
	for k := from; k < to; k++ {
		var plots []block
		for _, c := range g.rows[k] {
			p := panel{c, em}
			height := max(g.plotHeight, p.leastHeight())
			plots = append(plots, block{height, func(c draw.Canvas) { p.draw(draw.Crop(c, 0, -0.7*em, 0, 0)) }})
		}
		blocks = append(blocks, g.headings[k], gap(em/2), beside(g.widths, plots...), gap(em))
	}
	entries := legendEntries(slices.Concat(g.rows[from:to]...), em)
	return stack(append(blocks, legend(entries, typeface(0.9*em, ink), g.inner()))...)
}

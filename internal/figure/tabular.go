package figure

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/table"
)

// This file draws a table.

// tabular returns a function that sets some of a table's rows under its header.
// Columns share the width in proportion to their cells, and headers wrap.
func (o Options) tabular(t *table.Table) func(from, to int) block {
	em, rows := o.FontSize, t.Escaped(table.OneLine)
	style := typeface(0.9*em, ink)

	// A column needs room for its longest word, and would like up to 5 em for its header and 16 for a cell.
	needs, wants := make([]vg.Length, len(t.Header)), make([]vg.Length, len(t.Header))
	var needed, wanted vg.Length
	for k := range needs {
		for r, row := range rows {
			most := 16 * em
			if r == 0 {
				most = 5 * em
			}
			for word := range strings.FieldsSeq(row[k]) {
				needs[k] = max(needs[k], min(style.Width(word), 16*em))
			}
			wants[k] = max(wants[k], needs[k], min(style.Width(row[k]), most))
		}
		needs[k], wants[k] = needs[k]+0.6*em, wants[k]+em
		needed, wanted = needed+needs[k], wanted+wants[k]
	}

	// The type shrinks, as far as can be read, rather than break a number. Any room to spare follows the wishes.
	style.Font.Size *= max(min(1, o.inner()/needed), 0.6)
	widths := make([]vg.Length, len(needs))
	for k := range widths {
		switch {
		case o.inner() < needed:
			widths[k] = needs[k] * o.inner() / needed
		case o.inner() < wanted:
			widths[k] = needs[k] + (wants[k]-needs[k])*(o.inner()-needed)/(wanted-needed)
		default:
			widths[k] = wants[k] * o.inner() / wanted
		}
	}

	// Rules go above and below the header, and at the end.
	rule := block{em / 2, func(c draw.Canvas) {
		c.StrokeLine2(draw.LineStyle{Color: ink, Width: em / 14}, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}}
	var lines []block
	for r, row := range rows {
		cells := make([]block, len(row))
		for k, cell := range row {
			cells[k] = paragraph(cell, style, widths[k]-style.Font.Size/2, text.XLeft)
			if t.IsBold(r-1, k) {
				cells[k] = embolden(cells[k], style.Font.Size)
			}
		}
		lines = append(lines, stack(beside(widths, cells...), gap(em/5)))
	}
	return func(from, to int) block {
		return stack(slices.Concat([]block{rule, lines[0], rule}, lines[1+from:1+to], []block{rule})...)
	}
}

// characters returns about how many fit across a page in a table's type.
func (o Options) characters() int { return int(o.Width / (0.5 * o.FontSize)) }

// wrapped is tabular for a table with groups, whose parts go one below another, above its note.
func (o Options) wrapped(t *table.Table) func(from, to int) block {
	var parts []func(from, to int) block
	for _, part := range t.Wrapped(o.characters()) {
		parts = append(parts, o.tabular(part))
	}
	note := paragraph(t.Note, typeface(0.8*o.FontSize, faintInk), o.inner(), text.XLeft)
	return func(from, to int) block {
		var blocks []block
		for _, part := range parts {
			blocks = append(blocks, part(from, to))
		}
		return stack(append(blocks, note)...)
	}
}

// embolden strikes text twice, since the fonts have one weight.
func embolden(b block, size vg.Length) block {
	return block{b.height, func(c draw.Canvas) {
		b.draw(c)
		b.draw(draw.Crop(c, size/20, size/20, 0, 0))
	}}
}

package figure

import (
	"sort"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/table"
)

// wrap breaks text into lines no wider than width, within a word only if it must.
func wrap(words string, style text.Style, width vg.Length) []string {
	var lines []string
	rest := []rune(table.OneLine(words))
	for len(rest) > 0 {
		// Count the runes that fit and note the last space. One rune always fits, so the loop ends.
		fits, space := 1, 0
		used := style.Width(string(rest[0]))
		for ; fits < len(rest); fits++ {
			if rest[fits] == ' ' {
				space = fits
			}
			used += style.Width(string(rest[fits]))
			if used > width {
				break
			}
		}
		if fits < len(rest) && space > 0 {
			fits = space
		}
		lines = append(lines, strings.TrimSpace(string(rest[:fits])))
		if rest = rest[fits:]; len(rest) > 0 && rest[0] == ' ' {
			rest = rest[1:]
		}
	}
	return lines
}

// abridge cuts words to one line no wider than width, and shows where it did.
func abridge(words string, style text.Style, width vg.Length) string {
	line := []rune(table.OneLine(words))
	if style.Width(string(line)) <= width {
		return string(line)
	}
	tooLong := sort.Search(len(line)+1, func(n int) bool { return style.Width(string(line[:n])+"…") > width })
	return string(line[:min(max(tooLong-1, 1), len(line))]) + "…"
}

// A block is something of known height, drawn from the top of a canvas.
type block struct {
	height vg.Length
	draw   func(draw.Canvas)
}

// gap returns an empty block.
func gap(height vg.Length) block { return block{height, func(draw.Canvas) {}} }

// stack puts blocks one under another.
func stack(blocks ...block) block {
	var height vg.Length
	for _, b := range blocks {
		height += b.height
	}
	return block{height, func(c draw.Canvas) {
		for _, b := range blocks {
			c.Min.Y = c.Max.Y - b.height
			b.draw(c)
			c.Max.Y = c.Min.Y
		}
	}}
}

// beside puts blocks side by side, each as wide as widths says.
func beside(widths []vg.Length, blocks ...block) block {
	var height vg.Length
	for _, b := range blocks {
		height = max(height, b.height)
	}
	return block{height, func(c draw.Canvas) {
		for k, b := range blocks {
			c.Max.X = c.Min.X + widths[k]
			b.draw(c)
			c.Min.X = c.Max.X
		}
	}}
}

// paragraph wraps words to the width. With no words it has no height.
func paragraph(words string, style text.Style, width vg.Length, align text.XAlignment) block {
	lines := wrap(words, style, width)
	leading := 1.25 * style.Font.Size
	style.XAlign = align
	return block{vg.Length(len(lines)) * leading, func(c draw.Canvas) {
		lines, style := lines, style
		if whole := table.OneLine(words); len(lines) > 1 && hasTeXForm(c, whole) { // A form cannot be broken.
			lines = []string{whole}
			style.Font.Size *= min(1, width/style.Width(whole))
		}
		for k, line := range lines {
			x := c.Min.X - vg.Length(align)*c.Size().X // Alignments run from 0 at the left to −1 at the right.
			y := c.Max.Y - vg.Length(k+1)*leading + leading/10
			if align == text.XCenter {
				fillCentred(c, style, vg.Point{X: x, Y: y}, line, width)
			} else {
				c.FillText(style, vg.Point{X: x, Y: y}, line)
			}
		}
	}}
}

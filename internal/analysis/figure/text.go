package figure

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/table"
)

// powerOfTen before an exponent makes a label that is typeset as a power. No user's text has
// this control character by the time it is drawn, and nothing else in a label is markup.
const powerOfTen = "\x01"

// exponentScale is the size of an exponent relative to its base.
const exponentScale = 0.75

// A typesetter is a text.Handler that sets plain text, and powers of ten with a raised exponent.
type typesetter struct{ text.Plain }

// setter is shared by all styles, so that they share one cache of fonts.
var setter = typesetter{text.Plain{Fonts: font.NewCache(liberation.Collection())}}

// exponentOf returns a label's exponent with a true minus sign, and whether the label is a power of ten.
func exponentOf(label string) (string, bool) {
	exponent, ok := strings.CutPrefix(label, powerOfTen)
	return strings.Replace(exponent, "-", "−", 1), ok
}

// Box implements text.Handler.
func (t typesetter) Box(label string, face font.Font) (width, height, depth vg.Length) {
	exponent, ok := exponentOf(label)
	if !ok {
		return t.Plain.Box(label, face)
	}
	width, height, depth = t.Plain.Box("10", face)
	raised, _, _ := t.Plain.Box(exponent, face)
	return width + exponentScale*raised, height, depth
}

// Draw implements text.Handler.
func (t typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	exponent, ok := exponentOf(label)
	if !ok {
		t.Plain.Draw(c, label, style, at)
		return
	}

	// Align the label as a whole, and then set its two parts from the left.
	at.X += vg.Length(style.XAlign) * style.Width(label)
	style.XAlign = text.XLeft
	t.Plain.Draw(c, "10", style, at)
	size := style.Font.Size
	baseline := at.Y + style.Height("10")*vg.Length(style.YAlign) - style.FontExtents().Ascent + size
	raised := vg.Point{X: at.X + style.Width("10"), Y: baseline + 0.38*size}
	c.FillString(t.Fonts.Lookup(style.Font, exponentScale*size), raised, exponent)
}

// typeface returns the style of all text in figures, at a size and in a colour.
func typeface(size vg.Length, colour color.Color) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return text.Style{Color: colour, Font: face, Handler: setter}
}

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
		rest = rest[fits:]
	}
	return lines
}

// abridge cuts words to one line no wider than width, and shows where it did.
func abridge(words string, style text.Style, width vg.Length) string {
	line := []rune(table.OneLine(words))
	if style.Width(string(line)) <= width {
		return string(line)
	}
	for len(line) > 1 && style.Width(string(line)+"…") > width {
		line = line[:len(line)-1]
	}
	return string(line) + "…"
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
		for k, line := range lines {
			x := c.Min.X - vg.Length(align)*c.Size().X // Alignments run from 0 at the left to −1 at the right.
			y := c.Max.Y - vg.Length(k+1)*leading + leading/10
			c.FillText(style, vg.Point{X: x, Y: y}, line)
		}
	}}
}

// An entry of a legend has a sample, which is drawn around a point.
type entry struct {
	label   string
	sample  func(c draw.Canvas, centre vg.Point, halfWidth vg.Length)
	variant bool // It names a variant, whose curves a web page can hide.
}

// legend flows entries into centred lines.
func legend(entries []entry, style text.Style, width vg.Length) block {
	em := style.Font.Size
	var lines []block
	for len(entries) > 0 {
		// Fill one line, which takes at least one entry.
		var items []block
		var widths []vg.Length
		var used vg.Length
		for len(entries) > 0 {
			e := entries[0]

			// An entry has 2.6 em for its sample, then its label, and then 0.8 em of space.
			own := min(width, 3.4*em+style.Width(table.OneLine(e.label)))
			if len(items) > 0 && used+own > width {
				break
			}
			label := paragraph(e.label, style, width-2.6*em, text.XLeft)
			items = append(items, block{label.height, func(c draw.Canvas) {
				paint := func() {
					e.sample(c, vg.Point{X: c.Min.X + 1.1*em, Y: c.Max.Y - 0.65*em}, 1.1*em)
					label.draw(draw.Crop(c, 2.6*em, 0, 0, 0))
				}
				if !e.variant {
					paint()
					return
				}
				group(c, "legend", e.label, func() {
					paint()
					clickable(c)
				})
			}})
			widths = append(widths, own)
			used += own
			entries = entries[1:]
		}
		line := beside(widths, items...)
		lines = append(lines, block{line.height, func(c draw.Canvas) {
			line.draw(draw.Crop(c, (c.Size().X-used)/2, 0, 0, 0))
		}})
	}
	return stack(lines...)
}

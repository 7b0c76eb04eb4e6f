package figure

import (
	"image/color"
	"math"
	"strings"
	"sync"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// powerOfTen before an exponent makes a label that is typeset as a power. No user's text has
// this control character by the time it is drawn, and nothing else in a label is markup.
const powerOfTen = "\x01"

// exponentScale is the size of an exponent relative to its base.
const exponentScale = 0.75

// A typesetter is a text.Handler that sets one line of plain text, or a power of ten with a raised exponent.
type typesetter struct{ text.Plain }

// setter is shared by all styles, so that they share one cache of fonts.
var setter = sync.OnceValue(func() typesetter { return typesetter{text.Plain{Fonts: font.NewCache(fonts()[:1])}} })

// typeface returns the style of all text in figures, at a size and in a colour.
func typeface(size vg.Length, colour color.Color) text.Style {
	return text.Style{Color: colour, Font: font.From(textFont, size), Handler: setter()}
}

// splitPower returns a label's base, and its exponent with a true minus sign. Plain text is all base.
func splitPower(label string) (base, exponent string) {
	if exponent, ok := strings.CutPrefix(label, powerOfTen); ok {
		return "10", strings.Replace(exponent, "-", "−", 1)
	}
	return label, ""
}

// Box implements text.Handler.
func (t typesetter) Box(label string, face font.Font) (width, height, depth vg.Length) {
	base, exponent := splitPower(label)
	_, height, depth = t.Plain.Box("", face)
	return textWidth(base, face.Size) + textWidth(exponent, exponentScale*face.Size), height, depth
}

// Draw implements text.Handler.
func (t typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	// Align the label as a whole, and then set its parts from the left.
	sin, cos := math.Sincos(style.Rotation)
	along := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
	at = at.Add(along.Scale(vg.Length(style.XAlign) * style.Width(label)))
	style.XAlign = text.XLeft
	base, exponent := splitPower(label)
	t.Plain.Draw(c, base, style, at)
	if exponent == "" {
		return
	}
	size := style.Font.Size
	baseline := at.Y + style.Height(base)*vg.Length(style.YAlign) - style.FontExtents().Ascent + size
	raised := vg.Point{X: at.X + style.Width(base), Y: baseline + 0.38*size}
	c.FillString(t.Fonts.Lookup(style.Font, exponentScale*size), raised, exponent)
}

package figure

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// graphicsState is the part of a vg.Canvas that draws nothing. The SVG and TeX canvases share it.
type graphicsState struct {
	settings
	saved         []settings
	width, height vg.Length
	err           error // Why the picture cannot be written.
}

// settings are what Push saves.
type settings struct {
	colour    color.RGBA
	lineWidth vg.Length
	dashes    []vg.Length
	phase     vg.Length // Of the dashes.
	origin    vg.Point
	angle     float64
}

func (g *graphicsState) Size() (width, height vg.Length) { return g.width, g.height }
func (g *graphicsState) SetLineWidth(width vg.Length)    { g.lineWidth = width }
func (g *graphicsState) SetLineDash(dashes []vg.Length, phase vg.Length) {
	g.dashes, g.phase = dashes, phase
}
func (g *graphicsState) Rotate(radians float64) { g.angle += radians }
func (g *graphicsState) Translate(by vg.Point)  { g.origin = g.transform(by) }
func (g *graphicsState) Push()                  { g.saved = append(g.saved, g.settings) }

func (g *graphicsState) Scale(_, _ float64)                  { g.unsupported("changes of scale") }
func (g *graphicsState) DrawImage(vg.Rectangle, image.Image) { g.unsupported("images") }

func (g *graphicsState) unsupported(what string) { g.err = fmt.Errorf("%s are not supported", what) }

func (g *graphicsState) Pop() {
	last := len(g.saved) - 1
	g.settings, g.saved = g.saved[last], g.saved[:last]
}

func (g *graphicsState) SetColor(colour color.Color) {
	red, green, blue, _ := colour.RGBA()
	g.colour = color.RGBA{uint8(red >> 8), uint8(green >> 8), uint8(blue >> 8), 0xff}
}

// transform applies the rotations and translations so far.
func (g *graphicsState) transform(p vg.Point) vg.Point {
	sin, cos := math.Sincos(g.angle)
	return g.origin.Add(p.Scale(vg.Length(cos))).Add(vg.Point{X: -p.Y, Y: p.X}.Scale(vg.Length(sin)))
}

// decimal words a length in points, never with an exponent.
func decimal(v vg.Length) string { return strconv.FormatFloat(float64(round(v)), 'f', -1, 64) }

package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/spec"
)

// A look is a variant's colour, with a marker and dashes of its own so that curves differ in grey too.
type look struct {
	colour color.RGBA
	shape  shape
	rank   int // The variant's place in its spec, which chooses the dashes.
}

// A shape is a regular polygon or star. With no corners it is a circle.
type shape struct {
	corners  int
	rotation float64 // Of the first corner from the top, in corners.
	inner    float64 // A star's inner radius.
	size     float64 // The outer radius, as a multiple of the pen's.
}

var circle = shape{size: 1}

// styles follows spec.Styles. The first seven colours are Okabe and Ito's, the rest Paul Tol's.
var styles = []struct {
	colour color.RGBA
	shape  shape
}{
	{rgb(0x0072b2), circle},
	{rgb(0xd55e00), shape{corners: 4, rotation: 0.5, size: 1.25}},
	{rgb(0x009e73), shape{corners: 3, size: 1.4}},
	{rgb(0xe69f00), shape{corners: 4, size: 1.3}},
	{rgb(0xcc79a7), shape{corners: 3, rotation: 0.5, size: 1.4}},
	{rgb(0x56b4e9), shape{corners: 5, size: 1.2}},
	{rgb(0x000000), shape{corners: 5, inner: 0.45, size: 1.5}},
	{rgb(0x882255), shape{corners: 3, rotation: 0.25, size: 1.4}},
	{rgb(0x999933), shape{corners: 3, rotation: 0.75, size: 1.4}},
	{rgb(0x332288), shape{corners: 4, inner: 0.4, size: 1.55}},
	{rgb(0x777777), shape{corners: 6, size: 1.15}},
	{rgb(0x44aa99), shape{corners: 6, inner: 0.55, size: 1.4}},
}

var (
	ink      = rgb(0x222222)
	faintInk = rgb(0x555555)
	gridInk  = rgb(0xe4e4e4)
	paper    = rgb(0xffffff)
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

// lookOf returns the look of a spec's variant. Once the styles have run out, a colour that comes again has another
// marker.
func lookOf(s *spec.Spec, v *spec.Variant) look {
	rank := slices.IndexFunc(s.Variants, func(other spec.Variant) bool { return other.Name == v.Name })
	style, repeats := slices.Index(spec.Styles, v.Style), 0
	for _, earlier := range s.Variants[:rank] {
		if earlier.Style == v.Style && rank >= len(styles) {
			repeats++
		}
	}
	return look{styles[style].colour, styles[(style+repeats)%len(styles)].shape, rank}
}

// tint is opaque, since some publishers refuse transparency.
func tint(c color.RGBA) color.RGBA {
	pale := func(v uint8) uint8 { return 0xff - (0xff-v)/6 }
	return color.RGBA{pale(c.R), pale(c.G), pale(c.B), 0xff}
}

// A pen draws one curve. Its first key has the variant's dashes and filled markers, and later ones have dots and
// hollow markers.
type pen struct {
	look
	key int       // The index of the curve's key among the chart's.
	em  vg.Length // The font's size, to which everything is scaled.
	far bool
}

// Dashes and gaps alternate, in widths of the line. The periods differ, so that where curves coincide each shows
// through the gaps of those above it. The first variant is solid, and lies lowest.
var (
	variantDashes = [][]vg.Length{{6, 4}, {3.5, 2.5}, {9, 4}, {4.5, 4}, {8, 3}, {2.5, 2.5}, {12, 5}}
	keyDashes     = [][]vg.Length{
		{1, 2}, {5, 2, 1, 2}, {5, 2, 1, 2, 1, 2}, {1, 4}, {1, 1, 1, 4}, {10, 2, 1, 2}, {1, 1, 1, 1, 1, 4},
	}
)

// faded returns the pen for the same curve on far CPUs. It keeps the dashes and the marker, which say which curve
// that is, and is thinner as well as paler, so that it differs in grey too.
func (p pen) faded() pen {
	pale := func(v uint8) uint8 { return v + (0xff-v)/2 }
	p.colour, p.far = color.RGBA{pale(p.colour.R), pale(p.colour.G), pale(p.colour.B), 0xff}, true
	return p
}

func (p pen) line() draw.LineStyle {
	style := draw.LineStyle{Color: p.colour, Width: p.em / 8}
	var pattern []vg.Length
	switch {
	case p.key > 0:
		pattern = keyDashes[(p.key-1)%len(keyDashes)]
		style.DashOffs = vg.Length(p.rank%3) * style.Width // The dots of one variant fall between another's.
	case p.rank > 0:
		pattern = variantDashes[(p.rank-1)%len(variantDashes)]
	}
	for _, dash := range pattern {
		style.Dashes = append(style.Dashes, dash*style.Width)
	}
	if p.far {
		style.Width /= 2
	}
	return style
}

// thin is the style of bars and of hollow markers' outlines.
func (p pen) thin() draw.LineStyle { return draw.LineStyle{Color: p.colour, Width: p.em / 13} }

func (p pen) radius() vg.Length { return p.em / 4 }

func (p pen) marker(c draw.Canvas, at vg.Point) {
	outline := p.shape.path(at, p.radius())
	if p.key == 0 {
		c.SetColor(p.colour)
		c.Fill(outline)
		return
	}
	c.SetColor(paper)
	c.Fill(outline)
	c.SetLineStyle(p.thin())
	c.Stroke(outline)
}

// flag draws a mark around, or in place of, a marker.
func (p pen) flag(c draw.Canvas, at vg.Point, m mark) {
	r := 1.6 * p.radius()

	// A mark's offsets are in units of r.
	solid := draw.LineStyle{Color: p.colour, Width: p.em / 10}
	stroke := func(offsets ...vg.Point) {
		for k := range offsets {
			offsets[k] = at.Add(offsets[k].Scale(r))
		}
		c.StrokeLines(solid, offsets)
	}
	switch m {
	case diverged: // A cross.
		stroke(vg.Point{X: -1, Y: -1}, vg.Point{X: 1, Y: 1})
		stroke(vg.Point{X: -1, Y: 1}, vg.Point{X: 1, Y: -1})
	case timedOut: // A wall on the right.
		stroke(vg.Point{X: 0.8, Y: -1.2}, vg.Point{X: 0.8, Y: 1.2})
	case atLeast: // An arrowhead above.
		stroke(vg.Point{X: -0.9, Y: 0.9}, vg.Point{Y: 1.7}, vg.Point{X: 0.9, Y: 0.9})
	case atMost: // An arrowhead below.
		stroke(vg.Point{X: -0.9, Y: -0.9}, vg.Point{Y: -1.7}, vg.Point{X: 0.9, Y: -0.9})
	case fromRate: // A ring.
		c.SetLineStyle(p.thin())
		c.Stroke(shape{size: 1.2}.path(at, r))
	}
}

// path returns the shape's outline. A circle is four Bézier curves, since pdfCanvas has no arcs.
func (s shape) path(centre vg.Point, radius vg.Length) vg.Path {
	// Angles are in whole turns, clockwise from the top.
	at := func(turns, scale float64) vg.Point {
		sin, cos := math.Sincos(2 * math.Pi * turns)
		return centre.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(radius * vg.Length(s.size*scale)))
	}
	var path vg.Path
	n := float64(max(s.corners, 1))
	path.Move(at(s.rotation/n, 1))
	if s.corners == 0 {
		const handle, distance = 0.0803, 1.1424 // Where a quarter circle's Bézier handles lie.
		for from := 0.0; from < 1; from += 0.25 {
			path.CubeTo(at(from+handle, distance), at(from+0.25-handle, distance), at(from+0.25, 1))
		}
	}
	for k := range s.corners {
		if s.inner > 0 {
			path.Line(at((s.rotation+float64(k)+0.5)/n, s.inner))
		}
		path.Line(at((s.rotation+float64(k)+1)/n, 1))
	}
	path.Close()
	return path
}

package figure

import (
	"bytes"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/support/latex"
)

// Format is a picture's file extension.
type Format string

// The formats.
const (
	PDF Format = "pdf"
	SVG Format = "svg"
	PNG Format = "png"
	TeX Format = "tex" // A pgf picture, for \input.
)

// Formats lists them all.
var Formats = []Format{PDF, SVG, PNG, TeX}

// A canvas is drawn on, and then written as a file.
type canvas interface {
	vg.CanvasSizer
	io.WriterTo
}

// render returns the file of a page in one of the Formats, and the characters that the format could not show.
func render(page block, width vg.Length, format Format, forms latex.Forms) (file []byte, lacking []rune, err error) {
	state := graphicsState{width: width, height: round(page.height)}
	glyphs, tex := &glyphCanvas{}, &texCanvas{graphicsState: state, forms: forms}
	var c canvas = glyphs
	switch format {
	case PDF:
		glyphs.canvas = newPDF(state.Size())
	case PNG:
		const dpi, bytesPerPixel = 200, 4
		pixels := width.Dots(dpi) * page.height.Dots(dpi)
		if err := machine.Fit("the picture", 2*bytesPerPixel*pixels); err != nil {
			return nil, nil, err
		}
		glyphs.kerns = true
		glyphs.canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(state.Size()), vgimg.UseDPI(dpi))}
	case SVG:
		c = &svgCanvas{graphicsState: state}
	case TeX:
		c = tex
	}
	page.draw(draw.New(rounded{c}))
	file, err = contents(c)
	return file, append(glyphs.lacking, tex.lacking...), err
}

// unwrap returns the canvas of the format that c draws in.
func unwrap(c vg.Canvas) vg.Canvas {
	switch c := c.(type) {
	case draw.Canvas:
		return unwrap(c.Canvas)
	case rounded:
		return c.CanvasSizer
	default:
		return c
	}
}

// contents returns the file of a canvas that has been drawn on.
func contents(canvas io.WriterTo) ([]byte, error) {
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// rounded keeps coordinates to a hundredth of a point. That makes files small.
type rounded struct{ vg.CanvasSizer }

func round(v vg.Length) vg.Length { return vg.Length(math.Round(100*float64(v)) / 100) }

func roundPoint(p vg.Point) vg.Point { return vg.Point{X: round(p.X), Y: round(p.Y)} }

func roundPath(path vg.Path) vg.Path {
	path = slices.Clone(path)
	for k := range path {
		path[k].Pos = roundPoint(path[k].Pos)
		for c, control := range path[k].Control {
			path[k].Control[c] = roundPoint(control)
		}
	}
	return path
}

func (r rounded) Stroke(path vg.Path) { r.CanvasSizer.Stroke(roundPath(path)) }
func (r rounded) Fill(path vg.Path)   { r.CanvasSizer.Fill(roundPath(path)) }

func (r rounded) FillString(face font.Face, at vg.Point, words string) {
	r.CanvasSizer.FillString(face, roundPoint(at), words)
}

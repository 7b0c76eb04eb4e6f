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

// render returns the file of a page in one of the Formats.
func render(page block, width vg.Length, format Format) ([]byte, error) {
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	height := round(page.height)
	switch format {
	case PDF:
		canvas = newPDF(width, height)
	case SVG:
		canvas = &svgCanvas{graphicsState: graphicsState{width: width, height: height}}
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	case TeX:
		canvas = &texCanvas{graphicsState: graphicsState{width: width, height: height}}
	}
	page.draw(draw.New(rounded{canvas}))
	return contents(canvas)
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

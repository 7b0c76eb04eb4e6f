package figure

import (
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas for the lines, curves and text that figures use. It replaces
// gonum's vgpdf, whose fonts are limited to Windows-1252 and so lack λ, ≥ and the minus sign.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	embedded      map[font.Font]bool
}

// newPDF returns a canvas of one page.
func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC()) // So that a figure does not change unless its numbers do.
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddPage()
	return &pdfCanvas{doc, width, height, map[font.Font]bool{}}
}

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(width vg.Length)    { c.doc.SetLineWidth(width.Points()) }
func (c *pdfCanvas) Push()                           { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                            { c.doc.TransformEnd() }
func (c *pdfCanvas) Scale(x, y float64)              { c.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }
func (c *pdfCanvas) Stroke(path vg.Path)             { c.trace(path, "D") }
func (c *pdfCanvas) Fill(path vg.Path)               { c.trace(path, "F") }

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for k, dash := range pattern {
		dashes[k] = dash.Points()
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	r, g, b, _ := colour.RGBA()
	for _, set := range []func(r, g, b int){c.doc.SetDrawColor, c.doc.SetFillColor, c.doc.SetTextColor} {
		set(int(r>>8), int(g>>8), int(b>>8))
	}
}

// place converts to fpdf's coordinates, which run down from the top.
func (c *pdfCanvas) place(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

// trace draws a path in one of fpdf's styles: "D" strokes and "F" fills. An error surfaces in WriteTo.
func (c *pdfCanvas) trace(path vg.Path, style string) {
	for _, part := range path {
		x, y := c.place(part.Pos)
		switch {
		case part.Type == vg.MoveComp:
			c.doc.MoveTo(x, y)
		case part.Type == vg.LineComp:
			c.doc.LineTo(x, y)
		case part.Type == vg.CloseComp:
			c.doc.ClosePath()
		case len(part.Control) == 2:
			x0, y0 := c.place(part.Control[0])
			x1, y1 := c.place(part.Control[1])
			c.doc.CurveBezierCubicTo(x0, y0, x1, y1, x, y)
		default:
			c.doc.SetErrorf("arcs and quadratic curves are not supported")
		}
	}
	c.doc.DrawPath(style)
}

// FillString embeds a font when it is first used.
func (c *pdfCanvas) FillString(face font.Face, at vg.Point, words string) {
	if strings.ContainsFunc(words, func(r rune) bool { return r > math.MaxUint16 }) { // fpdf's tables end there.
		c.fillOutlines(face, at, words)
		return
	}
	name := font.From(face.Font, 0)
	if !c.embedded[name] {
		c.embedded[name] = true
		c.doc.AddUTF8FontFromBytes(name.Name(), "", slices.Clone(fontFiles[name])) // Subsetting writes to the file.
	}
	c.doc.SetFont(name.Name(), "", face.Font.Size.Points())
	x, y := c.place(at)
	c.doc.Text(x, y, words)
}

// fillOutlines draws words as shapes.
func (c *pdfCanvas) fillOutlines(face font.Face, at vg.Point, words string) {
	const units = 1000 // Of a glyph's coordinates, in an em.
	scale := face.Font.Size.Points() / float64(fixed.I(units))
	for _, r := range words {
		glyph, _ := face.Face.GlyphIndex(nil, r) // It has been found before.
		segments, err := face.Face.LoadGlyph(nil, glyph, fixed.I(units), nil)
		c.doc.SetError(err)
		left, baseline := c.place(at)
		var pen [2]float64
		for _, segment := range segments {
			x := func(k int) float64 { return left + scale*float64(segment.Args[k].X) }
			y := func(k int) float64 { return baseline + scale*float64(segment.Args[k].Y) }
			end := [2]float64{x(0), y(0)}
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				c.doc.MoveTo(x(0), y(0))
			case sfnt.SegmentOpLineTo:
				c.doc.LineTo(x(0), y(0))
			default: // TrueType's curves are quadratic, and PDF's cubic.
				end = [2]float64{x(1), y(1)}
				c.doc.CurveBezierCubicTo((pen[0]+2*x(0))/3, (pen[1]+2*y(0))/3,
					(x(1)+2*x(0))/3, (y(1)+2*y(0))/3, x(1), y(1))
			}
			pen = end
		}
		if len(segments) > 0 {
			c.doc.DrawPath("F")
		}
		at.X += face.Width(string(r))
	}
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("images are not supported")
}

// WriteTo implements io.WriterTo, without the count.
func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) { return 0, c.doc.Output(w) }

package figure

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"math"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// svgCanvas is a vg.Canvas for the lines, curves and text that figures use. It replaces
// gonum's vgsvg, which cannot name a group or give an element a title.
type svgCanvas struct {
	graphicsState
	annotated bool // It is for a web page, and has groups and titles.
	body      bytes.Buffer
}

func (c *svgCanvas) hexColour() string {
	return fmt.Sprintf("#%02x%02x%02x", c.colour.R, c.colour.G, c.colour.B)
}

// place converts to SVG's coordinates, which run down from the top. A tenth of a point is finer than a screen.
func (c *svgCanvas) place(p vg.Point) (x, y string) {
	p = c.transform(p)
	tenths := func(v vg.Length) string { return decimal(vg.Length(math.Round(10*float64(v)) / 10)) }
	return tenths(p.X), tenths(c.height - p.Y)
}

// outline returns a path's d attribute.
func (c *svgCanvas) outline(path vg.Path) string {
	var d strings.Builder
	pair := func(p vg.Point) string {
		x, y := c.place(p)
		return x + " " + y
	}
	for _, part := range path {
		switch {
		case part.Type == vg.MoveComp:
			d.WriteString("M" + pair(part.Pos))
		case part.Type == vg.LineComp:
			d.WriteString("L" + pair(part.Pos))
		case part.Type == vg.CloseComp:
			d.WriteString("Z")
		case len(part.Control) == 2:
			d.WriteString("C" + pair(part.Control[0]) + " " + pair(part.Control[1]) + " " + pair(part.Pos))
		default:
			c.unsupported("arcs and quadratic curves")
		}
	}
	return d.String()
}

func (c *svgCanvas) Stroke(path vg.Path) {
	fmt.Fprintf(&c.body, `<path d="%s" stroke="%s" stroke-width="%s"`,
		c.outline(path), c.hexColour(), decimal(c.lineWidth))
	if len(c.dashes) > 0 {
		dashes := make([]string, len(c.dashes))
		for k, dash := range c.dashes {
			dashes[k] = decimal(dash)
		}
		fmt.Fprintf(&c.body, ` stroke-dasharray="%s"`, strings.Join(dashes, " "))
		if c.phase > 0 {
			fmt.Fprintf(&c.body, ` stroke-dashoffset="%s"`, decimal(c.phase))
		}
	}
	c.body.WriteString("/>\n")
}

func (c *svgCanvas) Fill(path vg.Path) {
	fmt.Fprintf(&c.body, "<path d=\"%s\" fill=\"%s\"/>\n", c.outline(path), c.hexColour())
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, words string) {
	x, y := c.place(at)
	fmt.Fprintf(&c.body, `<text x="%s" y="%s" font-size="%s" fill="%s"`,
		x, y, decimal(face.Font.Size), c.hexColour())
	width := textWidth(words, face.Font.Size)
	if len(words) > 6 { // A browser may have only a wider font, and longer text would then run into its neighbours.
		fmt.Fprintf(&c.body, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, decimal(width))
	}
	if c.angle != 0 {
		fmt.Fprintf(&c.body, ` transform="rotate(%.4g %s %s)"`, -c.angle*180/math.Pi, x, y)
	}
	fmt.Fprintf(&c.body, ">%s</text>\n", escapeXML(words))
}

// escapeXML also replaces the two characters beyond the controls that XML forbids.
func escapeXML(words string) string {
	return html.EscapeString(strings.NewReplacer("\ufffe", "?", "\uffff", "?").Replace(table.OneLine(words)))
}

// WriteTo implements io.WriterTo.
func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	if c.err != nil {
		return 0, c.err
	}

	// The first three fonts have the same widths, and one of them is on most systems.
	n, err := fmt.Fprintf(w, `<svg width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s" `+
		`xmlns="http://www.w3.org/2000/svg" font-family="Liberation Sans,Arial,Helvetica,DejaVu Sans,sans-serif" `+
		`fill="none" stroke-linejoin="round">`+"\n%[3]s</svg>\n", decimal(c.width), decimal(c.height), c.body.Bytes())
	return int64(n), err
}

// webCanvas returns the annotated SVG that c draws on, or nil if it draws on something else.
func webCanvas(c vg.Canvas) *svgCanvas {
	if svg, ok := unwrap(c).(*svgCanvas); ok && svg.annotated {
		return svg
	}
	return nil
}

// group calls paint. On a web page, what it draws is in a group of that class, with the labels of the legend's
// entries that name it.
func group(c draw.Canvas, class string, names []string, paint func()) {
	svg := webCanvas(c)
	if svg == nil {
		paint()
		return
	}
	fmt.Fprintf(&svg.body, "<g class=\"%s\" data-names=\"%s\">\n",
		class, strings.Join(lists.Collect(names, escapeXML), "&#10;"))
	paint()
	svg.body.WriteString("</g>\n")
}

// clickable makes the whole of c take the pointer, on a web page.
func clickable(c draw.Canvas) {
	svg := webCanvas(c)
	if svg == nil {
		return
	}
	x, y := svg.place(vg.Point{X: c.Min.X, Y: c.Max.Y})
	fmt.Fprintf(&svg.body, "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" fill=\"transparent\"/>\n",
		x, y, decimal(c.Size().X), decimal(c.Size().Y))
}

// trail adds a wide, unseen line that takes the pointer.
func (c *svgCanvas) trail(line []vg.Point, width vg.Length) {
	var path vg.Path
	path.Move(line[0])
	for _, at := range line[1:] {
		path.Line(at)
	}
	fmt.Fprintf(&c.body, `<path class="trail" d="%s" stroke="transparent" stroke-width="%s"/>`+"\n",
		c.outline(path), decimal(width))
}

// tooltip adds a point that shows words under the pointer.
func (c *svgCanvas) tooltip(at vg.Point, radius vg.Length, words string) {
	x, y := c.place(at)
	fmt.Fprintf(&c.body,
		`<circle class="point" cx="%s" cy="%s" r="%s" fill="transparent"><title>%s</title></circle>`+"\n",
		x, y, decimal(radius), escapeXML(words))
}

package figure

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/support/table"
)

// texCanvas is a vg.Canvas that writes a pgf picture. It replaces gonum's vgtex, whose text is not escaped and
// changes the picture's size with the document's font, and whose scope around each path is slow to compile.
type texCanvas struct {
	graphicsState
	body                 bytes.Buffer
	lastColour, lastLine string // The commands in force, which need no repeating.
}

// texFrame takes the width, the height and the body. \vrbenchtext sets words in the document's sans-serif font
// at the width that the layout gave them. It scales one size, since not every font comes in all.
const texFrame = `%% A figure by vrbench. The document needs \usepackage{pgf}.
\begin{pgfpicture}%%
\pgfpathrectangle{\pgfpointorigin}{\pgfqpoint{%spt}{%spt}}\pgfusepath{use as bounding box}%%
\pgfsetroundjoin
\def\vrbenchtext#1#2#3{\normalfont\sffamily\fontsize{8}{8}\selectfont
  \resizebox{#2}{\height}{\scalebox{#1}{\vphantom{X}#3}}}%%
%s\end{pgfpicture}%%
`

// set writes a command unless it is the one in force.
func (c *texCanvas) set(last *string, command string) {
	if *last != command {
		*last = command
		c.body.WriteString(command + "%\n")
	}
}

func (c *texCanvas) setColour() {
	c.set(&c.lastColour, fmt.Sprintf(`\color[rgb]{%.3f,%.3f,%.3f}`,
		float64(c.colour.R)/0xff, float64(c.colour.G)/0xff, float64(c.colour.B)/0xff))
}

// place returns a point as two arguments.
func (c *texCanvas) place(p vg.Point) string {
	p = c.transform(p)
	return "{" + decimal(p.X) + "pt}{" + decimal(p.Y) + "pt}"
}

// trace writes a path in pgf's quick commands, and then the command that uses it.
func (c *texCanvas) trace(path vg.Path, use string) {
	c.setColour()
	for _, part := range path {
		switch {
		case part.Type == vg.MoveComp:
			c.body.WriteString(`\pgfpathqmoveto` + c.place(part.Pos))
		case part.Type == vg.LineComp:
			c.body.WriteString(`\pgfpathqlineto` + c.place(part.Pos))
		case part.Type == vg.CloseComp:
			c.body.WriteString(`\pgfpathclose`)
		case len(part.Control) == 2:
			handles := c.place(part.Control[0]) + c.place(part.Control[1])
			c.body.WriteString(`\pgfpathqcurveto` + handles + c.place(part.Pos))
		default:
			c.unsupported("arcs and quadratic curves")
		}
		c.body.WriteString("%\n")
	}
	c.body.WriteString(use + "\n")
}

func (c *texCanvas) Fill(path vg.Path) { c.trace(path, `\pgfusepathqfill`) }

func (c *texCanvas) Stroke(path vg.Path) {
	var dashes strings.Builder
	for _, dash := range c.dashes {
		dashes.WriteString("{" + decimal(dash) + "pt}")
	}
	c.set(&c.lastLine, fmt.Sprintf(`\pgfsetlinewidth{%spt}\pgfsetdash{%s}{0pt}`, decimal(c.lineWidth), &dashes))
	c.trace(path, `\pgfusepathqstroke`)
}

func (c *texCanvas) FillString(face font.Face, at vg.Point, words string) {
	if words == "" {
		return
	}
	c.setColour()
	rotation := ""
	if c.angle != 0 {
		rotation = fmt.Sprintf(",rotate=%.4g", c.angle*180/math.Pi)
	}
	fmt.Fprintf(&c.body, `\pgftext[left,base,at={\pgfqpoint%s}%s]{\vrbenchtext{%.3f}{%spt}{%s}}%%`+"\n",
		c.place(at), rotation, face.Font.Size/8, decimal(face.Width(words)), table.TeX(words))
}

// WriteTo implements io.WriterTo.
func (c *texCanvas) WriteTo(w io.Writer) (int64, error) {
	if c.err != nil {
		return 0, c.err
	}
	n, err := fmt.Fprintf(w, texFrame, decimal(c.width), decimal(c.height), c.body.Bytes())
	return int64(n), err
}

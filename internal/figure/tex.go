package figure

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/latex"
)

// texCanvas is a vg.Canvas that writes a pgf picture. It replaces gonum's vgtex, whose text is not escaped and
// changes the picture's size with the document's font, and whose scope around each path is slow to compile.
type texCanvas struct {
	graphicsState
	body                 bytes.Buffer
	lastColour, lastLine string    // The commands in force, which need no repeating.
	room                 vg.Length // The width that the next text may take if it has a form.
	forms                latex.Forms
	lacking              []rune // The characters that it could not spell.
}

// texFrame takes the width, the height and the body. \vrbenchtext sets words in the document's sans-serif font
// at the width that the layout gave them. It scales one size, since not every font comes in all. \vrbenchform
// centres a user's TeX on that width, and shrinks it only if it exceeds the room.
const texFrame = `%% A figure by vrbench. The document needs \usepackage{pgf}.
\begin{pgfpicture}%%
\pgfpathrectangle{\pgfpointorigin}{\pgfqpoint{%spt}{%spt}}\pgfusepath{use as bounding box}%%
\pgfsetroundjoin
\def\vrbenchtext#1#2#3{\normalfont\sffamily\fontsize{8}{8}\selectfont
  \resizebox{#2}{\height}{\scalebox{#1}{\vphantom{X}#3}}}%%
\def\vrbenchform#1#2#3#4{\normalfont\sffamily\fontsize{8}{8}\selectfont
  \makebox[#2]{\resizebox{\ifdim\width>#4 #4\else\width\fi}{!}{\scalebox{#1}{\vphantom{X}#3}}}}%%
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
	c.set(&c.lastLine, fmt.Sprintf(`\pgfsetlinewidth{%spt}\pgfsetdash{%s}{%spt}`,
		decimal(c.lineWidth), &dashes, decimal(c.phase)))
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
	width := textWidth(words, face.Font.Size)
	command, room := `\vrbenchtext`, ""
	if hasTeXForm(c, words) {
		command, room = `\vrbenchform`, "{"+decimal(max(c.room, width+face.Font.Size/2))+"pt}"
	}
	c.room = 0
	letter, label := splitLetter(words)
	tex, lacking := c.forms.Escape(label)
	c.lacking = append(c.lacking, lacking...)
	fmt.Fprintf(&c.body, `\pgftext[left,base,at={\pgfqpoint%s}%s]{%s{%.3f}{%spt}{%s}%s}%%`+"\n",
		c.place(at), rotation, command, face.Font.Size/8, decimal(width), letter+tex, room)
}

// panelLetter matches the letter before a panel's title, if there is one.
var panelLetter = regexp.MustCompile(`^(\([a-z0-9]+\) )?`)

func splitLetter(words string) (letter, label string) {
	letter = panelLetter.FindString(words)
	return letter, words[len(letter):]
}

// fillCentred draws centred words, and lets their TeX form be as wide as the room.
func fillCentred(c draw.Canvas, style text.Style, at vg.Point, words string, room vg.Length) {
	if tex, ok := unwrap(c).(*texCanvas); ok {
		tex.room = room
	}
	c.FillText(style, at, words)
}

// hasTeXForm reports whether c would set the words in a form that the user gave.
func hasTeXForm(c vg.Canvas, words string) bool {
	tex, ok := unwrap(c).(*texCanvas)
	_, label := splitLetter(words)
	return ok && tex.forms.Has(label)
}

// WriteTo implements io.WriterTo.
func (c *texCanvas) WriteTo(w io.Writer) (int64, error) {
	if c.err != nil {
		return 0, c.err
	}
	n, err := fmt.Fprintf(w, texFrame, decimal(c.width), decimal(c.height), c.body.Bytes())
	return int64(n), err
}

package figure

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavumathtexgyre"
	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// This file finds a glyph for each character, and measures text.

// The fonts, in the order in which a character is looked for.
var (
	textFont    = font.Font{Typeface: "Liberation", Variant: "Sans"}
	symbolFont  = font.Font{Typeface: "DejaVu", Variant: "Sans"}
	formulaFont = font.Font{Typeface: "DejaVu", Variant: "Math"}

	fontFiles = map[font.Font][]byte{
		textFont: liberationsansregular.TTF, symbolFont: dejavusans.TTF, formulaFont: dejavumathtexgyre.TTF,
	}
)

var fonts = sync.OnceValue(func() (all font.Collection) {
	for _, name := range []font.Font{textFont, symbolFont, formulaFont} {
		face, err := sfnt.Parse(fontFiles[name])
		if err != nil {
			panic(err) // The files are compiled in.
		}
		all = append(all, font.Face{Font: name, Face: face})
	}
	return all
})

// faceFor returns the first font that has a character. Text is set from left to right, so none has a character
// of a script that runs the other way.
func faceFor(r rune) (font.Face, bool) {
	if properties, _ := bidi.LookupRune(r); properties.Class() != bidi.R && properties.Class() != bidi.AL {
		for _, face := range fonts() {
			if glyph, err := face.Face.GlyphIndex(nil, r); err == nil && glyph != 0 {
				return face, true
			}
		}
	}
	return font.Face{}, false
}

// A run is a stretch of text in one font, or an accent that combines with the character before it.
type run struct {
	face  font.Face
	text  string
	width vg.Length // Without kerning, which only some formats have.
	shift vg.Point  // Of an accent, from the end of the text before it.
}

// runs splits words by font. A character that no font has becomes the replacement character, and is lacking.
func runs(words string, size vg.Length) (all []run, lacking []rune) {
	var base box // Of the last character with its accents, from the end of the text.
	words = norm.NFC.String(words)
	accented := strings.ContainsFunc(words, func(r rune) bool { return unicode.Is(unicode.Mn, r) })
	for _, r := range words {
		face, ok := faceFor(r)
		if !ok {
			lacking, r = append(lacking, r), '\ufffd'
			face, _ = faceFor(r)
		}
		face.Font.Size = size
		if unicode.Is(unicode.Mn, r) {
			all = append(all, run{face: face, text: string(r), shift: base.take(boxOf(face, r), size)})
			continue
		}
		advance := face.Width(string(r))
		if accented { // A glyph's box is slow to find.
			base = boxOf(face, r)
			base.middle -= advance
		}
		if len(all) == 0 || all[len(all)-1].face != face || all[len(all)-1].width == 0 {
			all = append(all, run{face: face})
		}
		last := &all[len(all)-1]
		last.text += string(r)
		last.width += advance
	}
	return all, lacking
}

// A box is where a glyph's ink lies.
type box struct{ middle, bottom, top vg.Length }

func boxOf(face font.Face, r rune) box {
	const units = 1000
	glyph, _ := face.Face.GlyphIndex(nil, r) // The font has it.
	bounds, _, _ := face.Face.GlyphBounds(nil, glyph, units, imagefont.HintingNone)
	length := func(v fixed.Int26_6) vg.Length { return vg.Length(v) / units * face.Font.Size }
	return box{length(bounds.Min.X+bounds.Max.X) / 2, -length(bounds.Max.Y), -length(bounds.Min.Y)}
}

// take returns the shift that centres an accent on b, and sets one that belongs above just over it.
// The fonts have tables for that, but the renderers do not read them.
func (b *box) take(accent box, size vg.Length) vg.Point {
	shift := vg.Point{X: b.middle - accent.middle}
	if accent.bottom > size/3 {
		shift.Y = b.top + size/14 - accent.bottom
		b.top = accent.top + shift.Y
	}
	return shift
}

func textWidth(words string, size vg.Length) (width vg.Length) {
	all, _ := runs(words, size)
	for _, r := range all {
		width += r.width
	}
	return width
}

// A glyphCanvas draws text in the fonts that have it. It wraps the formats that hold glyphs, whereas SVG and TeX
// hold characters and leave the glyphs to whoever shows them.
type glyphCanvas struct {
	canvas
	kerns   bool // The format would close the gap between some words.
	lacking []rune
}

func (c *glyphCanvas) FillString(face font.Face, at vg.Point, words string) {
	all, lacking := runs(words, face.Font.Size)
	c.lacking = append(c.lacking, lacking...)
	for _, r := range all {
		if !c.kerns || r.width == 0 {
			c.canvas.FillString(r.face, at.Add(r.shift), r.text)
			at.X += r.width
			continue
		}
		for word := range strings.SplitAfterSeq(r.text, " ") {
			c.canvas.FillString(r.face, at, word)
			at.X += r.face.Width(word)
		}
	}
}

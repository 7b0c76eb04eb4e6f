package figure

import (
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestTextIsDrawnInEveryFormatOrNamed(t *testing.T) {
	const covered = "λ = 10⁻⁴ ‖∇f(xₖ)‖² ≤ ε ∈ ℝᵈ ⟨∂, ∑⟩ ≲ 𝔼 𝒪 𝐱 x\u0304 Łojasiewicz Erdős Wałęsa ș ΓΔΘΞΨΩ ζξφψω"
	for title, lacking := range map[string]string{covered: "", "語 א": "U+8A9E '語', U+05D0 'א'"} {
		e := withPanel(t, "x: passes, variants: svrg")
		e.Spec.Title = title
		e.Ran("svrg", 1, invented.Timed(1)...)
		files, notes := written(t, e, Options{Formats: Formats})
		if !strings.Contains(files["demo.svg"], title) {
			t.Errorf("the SVG lacks %q", title)
		}
		got := strings.Join(notes, "\n")
		if lacking == "" && got != "" || lacking != "" && strings.Count(got, lacking) != 3 {
			t.Errorf("%s: got the notes %q", title, notes)
		}
	}
}

func TestEachCharacterGetsAFontThatHasIt(t *testing.T) {
	all, lacking := runs("10⁻⁴∇𝒪x\u0304", 10)
	var drawn string
	for _, r := range all {
		drawn += r.text
		for _, character := range r.text {
			if glyph, err := r.face.Face.GlyphIndex(nil, character); glyph == 0 || err != nil {
				t.Errorf("%v lacks %c", r.face.Font, character)
			}
		}
	}
	accent, letter := all[len(all)-1], all[len(all)-2]
	middle := accent.shift.X + boxOf(accent.face, 0x304).middle
	if middle > -0.4*letter.width || middle < -0.6*letter.width {
		t.Errorf("the accent is at %v from the end of a letter %v wide", middle, letter.width)
	}
	if drawn != "10⁻⁴∇𝒪x\u0304" || lacking != nil {
		t.Errorf("got %q, lacking %q", drawn, lacking)
	}
}

func TestATeXFormIsUsedOnlyInTeX(t *testing.T) {
	e := invented.New(t, `
title: {text: "`+strings.Repeat("a long title ", 20)+`", tex: '\titleform'}
data: {a: {label: {text: 語, tex: '\dataform'}}, b: {}}
variants: {svrg: &a {label: {text: one, tex: '\variantform'}}, saga: {<<: *a, label: $two$}}
panels: [{x: passes, y_label: {text: up, tex: '\axisform'}}]
table: {columns: passes}
`)
	e.Ran("svrg", 1, invented.Timed(1)...)
	e.Ran("saga", 1, invented.Timed(1)...)
	files, notes := written(t, e, Options{Formats: []Format{SVG, TeX}})
	for name, wants := range map[string][]string{
		"demo.tex":       {`{\titleform}`, `(a) {\dataform} (synthetic)`, `{\variantform}`, `{\axisform}`, `\$two\$`},
		"demo-table.tex": {`{\dataform} (synthetic) & {\variantform}`},
		"demo.svg":       {"(a) 語 (synthetic)", ">one<", ">up<"},
	} {
		for _, want := range wants {
			if !strings.Contains(files[name], want) {
				t.Errorf("%s lacks %s", name, want)
			}
		}
	}
	if strings.Contains(files["demo.svg"]+files["demo.csv"], `form}`) ||
		strings.Contains(files["demo.tex"], "a long") || notes != nil {
		t.Errorf("a form is in the wrong format, or there are notes: %q", notes)
	}
}

package latex

import "testing"

func TestEscape(t *testing.T) {
	for _, test := range []struct{ text, want, lacking string }{
		{`\x{$_%}&#[`, `\textbackslash{}x\{\$\_\%\}\&\#{[}`, ""},
		{"λ = 10⁻⁴", `$\lambda$ = 10\textsuperscript{$-$}\textsuperscript{4}`, ""},
		{"‖∇fᵢ‖", `$\|$$\nabla$f\textsubscript{i}$\|$`, ""},
		{"Łojasiewicz é Erdős Nešetřil ĭ ị", `{\L}ojasiewicz é Erd\H{o}s Ne\v{s}et\v{r}il \u{\i} \d{i}`, ""},
		{"e\u0301 x\u0304 α\u0302 v\u20d7 ≰", `é \={x} $\hat{\alpha}$ $\vec{\mbox{v}}$ $\not{\leq}$`, ""},
		{"𝔼 𝒪 𝐱 𝜆", `{\usefont{U}{msb}{m}{n}E} $\mathcal{O}$ $\mathbf{x}$ $\lambda$`, ""},
		{"--step !`", "-{}-step !{}`", ""},
		{"語 ơ", "{[}U+8A9E{]} {[}U+01A1{]}", "語ơ"},
	} {
		if got, lacking := Escape(test.text); got != test.want || string(lacking) != test.lacking {
			t.Errorf("%s: got %s lacking %q, want %s lacking %q", test.text, got, lacking, test.want, test.lacking)
		}
	}
}

func TestAFormStandsForAWholeLabel(t *testing.T) {
	forms := Forms{"a": `\alpha`, "a, b": `\beta`}
	for text, want := range map[string]string{
		"a": `{\alpha}`, "a (5%)": `{\alpha} (5\%)`, "a, b, c": `{\beta}, c`, "and": "and", "b a": "b a",
	} {
		if got, _ := forms.Escape(text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestCheckForm(t *testing.T) {
	for form, sound := range map[string]bool{
		`$\|\nabla f\|^{2}$ 5\% \$ \{`: true, `$x`: false, `{x`: false, `}{`: false, `5%`: false, `x\`: false,
	} {
		if err := CheckForm(form); (err == nil) != sound {
			t.Errorf("%s: got %v", form, err)
		}
	}
}

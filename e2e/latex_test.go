package e2e

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// hostileSpec has text that TeX would take for commands, or has no glyphs for, wherever a spec can put text.
const hostileSpec = `
name: hostile
title: '100% of $x_1^2$ & #1 \end{pgfpicture} } { ~ 漢字 😀 ‖∇f‖ 10⁻⁴ Łą đ ő ș ℝ 𝒪 ≲ x̄ α̂ "'
data: {a: {label: '\input{none} %', source: toy-logistic, rows: 50}}
variants:
  svrg: {label: '}]\undefined ^^M "é" <λ> | WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW'}
  saga: {label: {text: _, tex: '$\frac{1}{L}$ is much wider than its text'}}
sweeps: {measured: {threads: 1, reps: 1, stop: {passes: 2}}}
panels: [{x: passes, title: '\par $$ &'}, {x: variant, y: passes}]
`

// The document is an article whose lines are as wide as the figures, and each figure has a caption of four lines.
const (
	latexPreamble = `\documentclass[10pt]{article}\usepackage{pgf}
\setlength\textwidth{%s}\setlength\oddsidemargin{-0.25in}\begin{document}
`
	latexFigure = `\begin{figure}[p]\centering\input{%s}
\caption{\protect\parbox[t]{1in}{1\\2\\3\\4}}\end{figure}\clearpage
`
)

func TestTeXFiguresCompileAndFitAPage(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it compiles every figure of the reference run")
	}
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
	if exec.CommandContext(t.Context(), "kpsewhich", "pgf.sty", "xcolor.sty").Run() != nil {
		t.Skip("LaTeX's packages pgf and xcolor are not installed")
	}
	reference, err := filepath.Abs("results/reference")
	if err != nil {
		t.Fatal(err)
	}
	complaint := regexp.MustCompile(`(?m)^.*(Overfull|Float too large|Missing character).*$`)
	for width, length := range map[string]string{"page": "7in", "column": "3.3in"} {
		t.Run(width, func(t *testing.T) {
			t.Parallel()
			f := newFolder(t, map[string]string{"hostile.yaml": hostileSpec})
			f.succeed("vrbench", "run", "hostile.yaml", "--format", "tex", "--width", width)
			f.succeed("vrbench", "plot", reference, "--format", "tex", "--width", width)
			var document strings.Builder
			fmt.Fprintf(&document, latexPreamble, length)
			for _, file := range f.glob("figures/*.tex") {
				if bytes.Contains(f.read(file), []byte(`\begin{pgfpicture}`)) { // The others are tables.
					fmt.Fprintf(&document, latexFigure, filepath.ToSlash(file))
				}
			}
			for _, name := range []string{"hostile.tex", "zhao-fig1.tex", "de-fig2-extra.tex"} {
				if !strings.Contains(document.String(), name) {
					t.Errorf("%s was not drawn", name)
				}
			}
			f.write("paper.tex", []byte(document.String()+`\end{document}`))
			latex := f.command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper")
			out, err := latex.Output()
			if err != nil {
				t.Fatalf("pdflatex: %v\n%s", err, out)
			}
			for _, line := range complaint.FindAll(f.read("paper.log"), -1) {
				t.Errorf("pdflatex: %s", line)
			}
		})
	}
}

package table

import (
	"fmt"
	"strings"
	"unicode"
)

// OneLine turns line breaks, control characters and runs of white space into single spaces.
func OneLine(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool {
		return unicode.IsSpace(r) || !unicode.IsGraphic(r)
	}), " ")
}

// escapeMarkdown puts a backslash before what could start markup or mathematics, or end a cell.
func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_[]<>|&$~", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// texSymbols spells, without any package, the characters that LaTeX would misread or refuse.
var texSymbols = map[rune]string{
	// Brackets and a star are braced, or the \\ that ends the row before would take them as its argument.
	'[': "{[}", ']': "{]}", '*': "{*}",
	'\\': `\textbackslash{}`, '^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `$<$`, '>': `$>$`, '|': `$|$`,
	'"': "''", '–': "--", '—': "---", '‘': "`", '’': "'", '“': "``", '”': "''", '…': `\ldots{}`,
	'×': `$\times$`, '÷': `$\div$`, '·': `$\cdot$`, '−': `$-$`, '±': `$\pm$`,
	'≥': `$\geq$`, '≤': `$\leq$`, '≈': `$\approx$`,
	'∞': `$\infty$`, '√': `$\surd$`, '²': `$^2$`, '³': `$^3$`, 'µ': `$\mu$`, '→': `$\to$`,
	'α': `$\alpha$`, 'β': `$\beta$`, 'γ': `$\gamma$`, 'δ': `$\delta$`, 'ε': `$\epsilon$`, 'η': `$\eta$`,
	'θ': `$\theta$`, 'κ': `$\kappa$`, 'λ': `$\lambda$`, 'μ': `$\mu$`, 'ρ': `$\rho$`, 'σ': `$\sigma$`,
	'τ': `$\tau$`, 'Δ': `$\Delta$`,
}

// TeX returns text that typesets as itself. A character that pdfLaTeX would stop at is shown as its code point.
func TeX(text string) string {
	var out strings.Builder
	for _, r := range text {
		symbol, known := texSymbols[r]
		switch {
		case known:
			out.WriteString(symbol)
		case strings.ContainsRune("#$%&_{}", r):
			out.WriteString(`\` + string(r))
		case r < unicode.MaxASCII || isTeXLetter(r):
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, "{[}%U{]}", r)
		}
	}
	return out.String()
}

// isTeXLetter reports whether r is a Latin-1 letter that LaTeX's default font encoding has.
func isTeXLetter(r rune) bool {
	return r <= unicode.MaxLatin1 && unicode.IsLetter(r) && !strings.ContainsRune("ÐðÞþ", r)
}

// Package latex spells text so that pdfLaTeX typesets it as itself, without any package.
package latex

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Escape returns text that typesets as itself. A character that it has no spelling for is shown as its code point,
// and is among the lacking.
func Escape(text string) (tex string, lacking []rune) {
	var out strings.Builder
	var previous rune
	for rest := []rune(norm.NFC.String(text)); len(rest) > 0; {
		// A character goes together with the accents that follow it.
		end := 1
		for end < len(rest) && unicode.Is(unicode.Mn, rest[end]) {
			end++
		}
		cluster := rest[:end]
		rest = rest[end:]

		if previous == cluster[0] && strings.ContainsRune("-'`,", previous) || cluster[0] == '`' && previous != 0 {
			out.WriteString("{}") // Or TeX would join the two in a ligature.
		}
		previous = cluster[0]
		if spelling, ok := spellCluster(cluster); ok {
			out.WriteString(spelling)
			continue
		}
		for _, r := range cluster {
			spelling, ok := spellCluster([]rune{r})
			if !ok {
				spelling, lacking = fmt.Sprintf("{[}%U{]}", r), append(lacking, r)
			}
			out.WriteString(spelling)
		}
	}
	return out.String(), lacking
}

// spellCluster spells a character with its accents, which may be composed into it or follow it.
func spellCluster(cluster []rune) (string, bool) {
	if spelling, ok := spell(cluster[0]); ok && len(cluster) == 1 {
		return spelling, true
	}
	parts := []rune(norm.NFD.String(string(cluster)))
	spelling, ok := spell(parts[0])
	formula, inMath := strings.CutPrefix(strings.TrimSuffix(spelling, "$"), "$")
	if ok && !inMath && (parts[0] == 'i' || parts[0] == 'j') && len(parts) > 1 && above(parts[1]) {
		spelling = `\` + string(parts[0]) // Without its dot.
	}
	for _, mark := range parts[1:] {
		switch a := accents[mark]; {
		case inMath && a.math != "":
			formula = a.math + "{" + formula + "}"
			spelling = "$" + formula + "$"
		case !inMath && a.text != "":
			spelling = a.text + "{" + spelling + "}"
		case a.math != "":
			formula, inMath = a.math+`{\mbox{`+spelling+"}}", true
			spelling = "$" + formula + "$"
		default:
			return "", false
		}
	}
	return spelling, ok
}

// above reports whether an accent stands above its letter.
func above(mark rune) bool {
	const aboveClass = 230
	return norm.NFD.PropertiesString(string(mark)).CCC() == aboveClass
}

// spell spells a character that has no accent to take apart.
func spell(r rune) (string, bool) {
	plain := []rune(norm.NFKD.String(string(r))) // For a raised, lowered or styled letter, the letter itself.
	inside := func(command string) (string, bool) {
		spelling, ok := spell(plain[0])
		return command + "{" + spelling + "}", ok
	}
	switch {
	case textSymbols[r] != "":
		return textSymbols[r], true
	case mathSymbols[r] != "":
		return "$" + mathSymbols[r] + "$", true
	case strings.ContainsRune("#$%&_{}", r):
		return `\` + string(r), true
	case r < unicode.MaxASCII, r <= unicode.MaxLatin1 && unicode.IsLetter(r):
		return string(r), true
	case len(plain) != 1 || plain[0] == r:
		return "", false
	case strings.ContainsRune(raised, r):
		return inside(`\textsuperscript`)
	case strings.ContainsRune(lowered, r):
		return inside(`\textsubscript`)
	}
	for _, a := range alphabets {
		if a.first <= r && r <= a.last || strings.ContainsRune(a.older, r) {
			symbol := mathSymbols[plain[0]]
			if symbol == "" {
				symbol = string(plain[0])
			}
			return fmt.Sprintf(a.format, symbol), true
		}
	}
	return "", false
}

package latex

import (
	"errors"
	"strings"
)

// Forms has the TeX that a user wrote on purpose for some labels, by their plain text.
type Forms map[string]string

// label returns the longest label with a form that text begins with, or "". All that may follow a label is an aside,
// as in "rcv1 (real)" or "tuned, 2 threads".
func (f Forms) label(text string) (longest string) {
	for label := range f {
		rest, ok := strings.CutPrefix(text, label)
		whole := rest == "" || strings.HasPrefix(rest, " (") || strings.HasPrefix(rest, ", ")
		if ok && whole && len(label) > len(longest) {
			longest = label
		}
	}
	return longest
}

// Has reports whether text begins with a label that has a form.
func (f Forms) Has(text string) bool { return f.label(text) != "" }

// Escape is like the function [Escape], but puts a label's form in its place.
func (f Forms) Escape(text string) (tex string, lacking []rune) {
	label := f.label(text)
	tex, lacking = Escape(text[len(label):])
	if label != "" {
		tex = "{" + f[label] + "}" + tex
	}
	return tex, lacking
}

// CheckForm refuses a form that would run on into what follows it.
func CheckForm(form string) error {
	depth, dollars := 0, 0
	for k := 0; k < len(form); k++ {
		switch form[k] {
		case '\\':
			if k++; k == len(form) {
				return errors.New("the TeX form ends in a backslash")
			}
		case '%':
			return errors.New(`in a TeX form, % starts a comment; write \%`)
		case '$':
			dollars++
		case '{':
			depth++
		case '}':
			if depth--; depth < 0 {
				return errors.New("the TeX form closes a brace that it did not open")
			}
		}
	}
	switch {
	case depth > 0:
		return errors.New("the TeX form leaves a brace open")
	case dollars%2 == 1:
		return errors.New("the TeX form leaves a $ open")
	default:
		return nil
	}
}

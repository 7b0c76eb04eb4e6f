package report

import (
	"bytes"
	"fmt"
	"unicode"
)

// isControl reports whether r would act on a terminal or reorder the text about it, and is no mere white space.
func isControl(r rune) bool {
	return r != '\n' && r != '\r' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control)
}

// blankControls turns control characters into spaces, and bytes that are not UTF-8 into U+FFFD.
func blankControls(text []byte) []byte {
	return bytes.Map(func(r rune) rune {
		if isControl(r) {
			return ' '
		}
		return r
	}, text)
}

// escapeControls escapes the control characters that encoding/json leaves in strings. It changes no value.
func escapeControls(encoded []byte) []byte {
	var out bytes.Buffer
	for _, r := range string(encoded) {
		if isControl(r) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.Bytes()
}

package cli

import (
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"
)

// A screen is a standard stream. Users' text is part of many messages, so it spells out whatever a terminal might obey.
type screen struct{ w io.Writer }

func (s screen) Write(text []byte) (int, error) {
	shown := make([]byte, 0, len(text))
	for rest := text; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		switch {
		case r == utf8.RuneError && size == 1:
			shown = fmt.Appendf(shown, `\x%02x`, rest[0])
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control) && r != '\n' && r != '\t':
			shown = fmt.Appendf(shown, `\u%04x`, r) // In a JSON string this still means the character.
		default:
			shown = append(shown, rest[:size]...)
		}
		rest = rest[size:]
	}
	if _, err := s.w.Write(shown); err != nil {
		return 0, err
	}
	return len(text), nil
}

// A checkedWriter keeps its first error, so that no command has to check each line that it prints.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(p []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.w.Write(p)
	}
	return n, c.err
}

// Package textfile turns a file as users have it, compressed or saved by Windows, into plain text.
package textfile

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Window is how much of the text the returned reader can Peek at.
const Window = 1 << 18

// BOM is the UTF-8 byte-order mark.
const BOM = "\xef\xbb\xbf"

// Decode returns r's text, with concatenated streams read whole. UTF-16 is known by its byte-order mark, and any
// other text stays the bytes that it is. A file whose lines end in a lone CR gets LF.
func Decode(r io.Reader) (*bufio.Reader, error) {
	plain, err := decompress(bufio.NewReaderSize(r, Window))
	if err != nil {
		return nil, err
	}
	// The transforming reader also repeats an error, which Peek forgets once it has returned it.
	text := bufio.NewReaderSize(transform.NewReader(plain, unicode.BOMOverride(transform.Nop)), Window)

	// A CR in the window's last byte may be half of a CRLF.
	head, _ := text.Peek(Window)
	if cr := bytes.IndexByte(head, '\r'); cr >= 0 && cr < Window-1 && bytes.IndexByte(head, '\n') < 0 {
		return bufio.NewReaderSize(crToLF{text}, Window), nil
	}
	return text, nil
}

// crToLF replaces every CR by LF.
type crToLF struct{ r io.Reader }

func (c crToLF) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	for i, b := range p[:n] {
		if b == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

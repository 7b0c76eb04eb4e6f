// Package textfile turns a file as users have it, compressed or saved by Windows, into plain UTF-8.
package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Window is how much of the text the returned reader can Peek at.
const Window = 1 << 18

// BOM is the UTF-8 byte-order mark.
const BOM = "\xef\xbb\xbf"

// Decode returns r's text. Compression and encoding are detected from the content,
// concatenated streams are read whole, and a file whose lines end in a lone CR gets LF.
func Decode(r io.Reader) (*bufio.Reader, error) {
	text := bufio.NewReaderSize(r, Window)
	// Each layer peeks at the one below, and either wraps it or returns it as it is.
	for _, layer := range []func(*bufio.Reader) (io.Reader, error){decompress, toUTF8, toLF} {
		inner, err := layer(text)
		if err != nil {
			return nil, err
		}
		text = bufio.NewReaderSize(inner, Window) // The same reader if the layer changed nothing.
	}
	return text, nil
}

// decompress goes by the magic number, since a file's name may be wrong or absent.
func decompress(r *bufio.Reader) (io.Reader, error) {
	head, err := r.Peek(6)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	stream := &compressed{}
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		stream.codec = "gzip"
		stream.r, err = gzip.NewReader(r)
	case bytes.HasPrefix(head, []byte(bzip2Magic)):
		stream.codec = "bzip2"
		stream.r = bzip2.NewReader(r)
		err = nil // Peek may have met the end, which the first read reports.
	case bytes.HasPrefix(head, []byte(xzMagic)):
		stream.codec = "xz"
		footer := &xzFooter{r: r}
		stream.complete = footer.seen
		stream.r, err = xz.NewReader(bufio.NewReaderSize(footer, Window))
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), isSkippableFrame(head):
		stream.codec = "zstd"
		// With one decoder there are no goroutines, so the reader needs no Close.
		stream.r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
		// An .xlsx file is a zip archive too.
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return nil, errors.New("this is a zip archive or a spreadsheet; unpack it or save it as CSV")
	default:
		return r, nil
	}
	if err != nil {
		return nil, stream.explain(err)
	}
	return stream, nil
}

// isSkippableFrame reports whether head starts one of zstd's frames of metadata, which pzstd writes first.
func isSkippableFrame(head []byte) bool {
	return len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
}

// compressed words a decompressor's errors, and repeats them: Peek forgets an error once it has returned it.
type compressed struct {
	codec    string
	r        io.Reader
	complete func() bool // If not nil, it says whether an EOF is the stream's true end.
	err      error
}

func (c *compressed) Read(p []byte) (int, error) {
	if c.err != nil {
		return 0, c.err
	}
	n, err := c.r.Read(p)
	ended := err == io.EOF // Not errors.Is, since a wrapped EOF is a failure.
	switch {
	case ended && c.complete != nil && !c.complete():
		c.err = c.explain(io.ErrUnexpectedEOF)
	case ended:
		c.err = io.EOF
	case err != nil:
		c.err = c.explain(err)
	}
	return n, c.err
}

// explain never wraps an EOF, which a caller would take for the end of the text.
func (c *compressed) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s stream is truncated", c.codec)
	}
	return fmt.Errorf("the %s stream is damaged or truncated: %w", c.codec, err)
}

// xzFooter watches for the bytes that close an xz stream, since the decoder takes a cut between blocks for the end.
type xzFooter struct {
	r    io.Reader
	tail []byte // The last two bytes before any padding.
}

func (f *xzFooter) Read(p []byte) (int, error) {
	n, err := f.r.Read(p)
	content := bytes.TrimRight(p[:n], "\x00") // Streams may be padded with zeros.
	f.tail = append(f.tail, content[max(0, len(content)-2):]...)
	f.tail = f.tail[max(0, len(f.tail)-2):]
	return n, err
}

// seen reports whether what has been read ends in the footer's magic number.
func (f *xzFooter) seen() bool { return string(f.tail) == "YZ" }

// toUTF8 recognises UTF-32 and UTF-16 by a byte-order mark, and UTF-16 also by the zero bytes of ASCII text.
// The little-endian marks start alike, so UTF-32 is tried first.
func toUTF8(r *bufio.Reader) (io.Reader, error) {
	peeked, _ := r.Peek(4)          // A read error comes back with the next read.
	head := string(peeked) + "????" // Padded, so that a short file can be indexed.
	var decoder transform.Transformer
	switch {
	case head[:3] == BOM:
		_, err := r.Discard(len(BOM))
		return r, err
	case head[:4] == "\xff\xfe\x00\x00", head[:4] == "\x00\x00\xfe\xff":
		decoder = utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM).NewDecoder()
	case head[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[3] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case head[:2] == "\xfe\xff", head[0] == 0 && head[1] != 0 && head[2] == 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	default:
		return r, nil
	}
	return transform.NewReader(r, decoder), nil
}

// toLF converts a file whose first window has a CR and no LF.
func toLF(r *bufio.Reader) (io.Reader, error) {
	head, _ := r.Peek(Window) // A read error comes back with the next read.
	cr := bytes.IndexByte(head, '\r')
	hasLF := bytes.IndexByte(head, '\n') >= 0

	// A CR in the window's last byte may be half of a CRLF.
	if cr < 0 || cr == Window-1 || hasLF {
		return r, nil
	}
	return crToLF{r}, nil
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

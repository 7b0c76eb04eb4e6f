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
	"github.com/mikelolasagasti/xz"

	"github.com/vrbench/vrbench/internal/machine"
)

// decompress goes by the magic number, since a file's name may be wrong or absent.
func decompress(r *bufio.Reader) (io.Reader, error) {
	head, err := r.Peek(6)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	memory, err := machine.Allowance()
	if err != nil {
		return nil, err
	}
	const largestWindow = 1 << 31 // That of zstd --long=31. The largest of xz is smaller.
	stream := &compressed{window: uint32(min(max(memory/4, zstd.MinWindowSize), largestWindow))}
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		stream.codec = "gzip"
		stream.r, err = gzip.NewReader(r)
	case bytes.HasPrefix(head, []byte("BZh")):
		stream.codec = "bzip2"
		stream.r = bzip2.NewReader(r)
	case bytes.HasPrefix(head, []byte("\xfd7zXZ")):
		stream.codec = "xz"
		stream.r, err = xz.NewReader(r, stream.window)
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), isSkippableFrame(head):
		stream.codec = "zstd"
		// With one decoder there are no goroutines, so the reader needs no Close.
		stream.r, err = zstd.NewReader(r,
			zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(stream.window)))
	case bytes.HasPrefix(head, []byte("PK\x03\x04")): // An .xlsx file is a zip archive too.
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

// compressed words a decompressor's errors.
type compressed struct {
	codec  string
	window uint32 // The most bytes of history that the stream may ask for.
	r      io.Reader
}

func (c *compressed) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // A wrapped EOF is a failure.
		err = c.explain(err)
	}
	return n, err
}

// explain never wraps an EOF, which a caller would take for the end of the text.
func (c *compressed) explain(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF), errors.Is(err, xz.ErrBuf):
		return fmt.Errorf("the %s stream is truncated", c.codec)
	case errors.Is(err, xz.ErrMemlimit), errors.Is(err, zstd.ErrWindowSizeExceeded),
		errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the %s stream asks for a window of over %s, the most that this memory allows; "+
			"unpack it first", c.codec, machine.Bytes(float64(c.window)))
	}
	return fmt.Errorf("the %s stream is damaged or truncated: %w", c.codec, err)
}

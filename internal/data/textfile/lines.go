package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"github.com/vrbench/vrbench/internal/support/machine"
)

const (
	// LongestLine is the most bytes that a line of data may have, whatever the memory.
	LongestLine = 64_000_000

	// lineCost is the memory that reading may take for each byte of a line. It is dearest for a table of
	// single digits, whose first rows are split into cells in several ways while the layout is guessed.
	lineCost = 200
)

// CheckLength refuses a line, or other text that a reader must hold at once, that has grown to so many bytes.
func CheckLength(what string, length int) error {
	switch {
	case length <= Window:
		return nil
	case length > LongestLine:
		return fmt.Errorf("%s is longer than the limit of %s", what, machine.Bytes(LongestLine))
	}
	what = fmt.Sprintf("%s, of %s or more,", what, machine.Bytes(float64(length)))
	return machine.Fit(what, lineCost*float64(length))
}

// DecodeLines is Decode for a caller that holds whole lines. The text fails within one that is too long.
func DecodeLines(r io.Reader) (*bufio.Reader, error) {
	text, err := Decode(r)
	if err != nil {
		return nil, err
	}
	return bufio.NewReaderSize(&lineLimit{r: text}, Window), nil
}

type lineLimit struct {
	r      io.Reader
	length int // Of the line whose end has not been read.
	err    error
}

func (l *lineLimit) Read(p []byte) (int, error) {
	if l.err != nil {
		return 0, l.err
	}
	// A line that both starts and ends within so short a read cannot be too long.
	n, err := l.r.Read(p[:min(len(p), Window)])
	first := bytes.IndexByte(p[:n], '\n')
	if first < 0 {
		l.length += n
		l.err = CheckLength("this line", l.length)
	} else {
		l.err = CheckLength("this line", l.length+first)
		l.length = n - 1 - bytes.LastIndexByte(p[:n], '\n')
	}
	if l.err != nil {
		return 0, l.err
	}
	return n, err
}

package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"github.com/vrbench/vrbench/internal/machine"
)

// longestLine is the most bytes that a line of data may have, whatever the memory.
const longestLine = 64_000_000

// CheckLength refuses a line, or other text that a reader must hold at once, that has grown to so many bytes.
func CheckLength(what string, length int) error {
	if length <= Window {
		return nil
	}
	// Splitting a line into cells or fields takes up to 50 times its length, and the rows need room too.
	const share = 100
	memory, err := machine.Allowance()
	switch {
	case float64(length) > memory/share && err == nil:
		return fmt.Errorf("%s is longer than %s, the limit with %s of memory",
			what, machine.Bytes(max(memory/share, Window)), machine.Bytes(memory))
	case length > longestLine:
		return fmt.Errorf("%s is longer than the limit of %s", what, machine.Bytes(longestLine))
	}
	return err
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

package datasets

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/support/machine"
)

// chunkSize is how much text is parsed at a time. Tests shrink it.
var chunkSize = 1 << 19

// A lineParser adds a line's entries and then its label to the chunk, or nothing if the line holds no row.
type lineParser func(line []byte, c *chunk) error

// chunk is a run of whole lines and the rows parsed from them. Chunks are reused.
type chunk struct {
	text      []byte
	firstLine int
	parsed    chan struct{}

	labels  []float64
	lines   []int
	ends    []int // Row r's entries end at ends[r].
	indices []int32
	values  []float64

	extent  // Of the good rows.
	row     extent
	skipped int
	fault   *ParseError // The first.
}

// extent is the range of the indices as written, explicit zeros included.
type extent struct {
	usesZero bool
	end      int // One past the largest index.
	endLine  int
}

func (e *extent) include(other extent) {
	e.usesZero = e.usesZero || other.usesZero
	if other.end > e.end {
		e.end, e.endLine = other.end, other.endLine
	}
}

func (c *chunk) parse(parseLine lineParser, skipBadRows bool) {
	c.labels, c.lines, c.ends, c.indices, c.values = c.labels[:0], c.lines[:0], c.ends[:0], c.indices[:0], c.values[:0]
	c.extent, c.skipped, c.fault = extent{}, 0, nil
	number := c.firstLine - 1
	for line := range bytes.Lines(c.text) {
		number++
		start := len(c.values)
		c.row = extent{endLine: number}
		// Files that were joined with cat can have a byte-order mark on any line.
		if err := parseLine(bytes.TrimPrefix(line, []byte(textfile.BOM)), c); err != nil {
			if c.fault == nil {
				c.fault = &ParseError{Line: number, Err: err}
			}
			if !skipBadRows {
				return
			}
			c.skipped++
			c.indices, c.values = c.indices[:start], c.values[:start]
		} else if len(c.labels) > len(c.ends) {
			c.ends, c.lines = append(c.ends, len(c.values)), append(c.lines, number)
			c.include(c.row)
		}
	}
}

// scan parses r's lines on several goroutines, and hands the rows to the builder in the file's order.
func scan(r io.Reader, firstLine int, parseLine lineParser, b *builder) error {
	var (
		window   = min(runtime.GOMAXPROCS(0), 16) + 2
		inFlight []*chunk
		parsers  sync.WaitGroup
		lines    = lineReader{r: r, line: firstLine}
		readErr  error
	)
	defer parsers.Wait()
	for readErr == nil || len(inFlight) > 0 {
		var c *chunk
		if len(inFlight) < window && readErr == nil {
			c = &chunk{parsed: make(chan struct{}, 1)}
		} else {
			c, inFlight = inFlight[0], inFlight[1:]
			<-c.parsed
			if err := b.add(c); err != nil {
				return err
			}
		}
		if readErr == nil {
			readErr = lines.fill(c)
			inFlight = append(inFlight, c)
			parsers.Go(func() {
				c.parse(parseLine, b.options.SkipBadRows)
				c.parsed <- struct{}{}
			})
		}
	}
	if errors.Is(readErr, io.EOF) {
		return nil
	}
	return &ParseError{Line: lines.line, Err: readErr}
}

// lineReader cuts a stream into chunks at line ends.
type lineReader struct {
	r    io.Reader
	rest []byte // The start of a line whose end has not been read.
	line int
}

func (l *lineReader) fill(c *chunk) (err error) {
	c.text = append(c.text[:0], l.rest...)
	text, end := c.text, 0
	for end == 0 && err == nil {
		searched := len(text)
		if searched > 1<<26 {
			err = machine.Fit("this one line", 8*float64(searched))
			if err != nil {
				break
			}
		}
		want := max(chunkSize, 2*searched)
		text = slices.Grow(text, want-searched)
		for len(text) < want && err == nil {
			var n int
			n, err = l.r.Read(text[len(text):want])
			text = text[:len(text)+n]
		}
		if last := bytes.LastIndexByte(text[searched:], '\n'); last >= 0 {
			end = searched + last + 1
		}
	}
	if errors.Is(err, io.EOF) {
		end = len(text)
	}
	l.rest = append(l.rest[:0], text[end:]...)
	c.text, c.firstLine = text[:end], l.line
	l.line += bytes.Count(c.text, []byte("\n"))
	return err
}

package datasets

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// LIBSVM text and tables are read in three stages:
//
//  1. a lineReader cuts the stream into chunks of whole lines, on the caller's goroutine;
//  2. each chunk is parsed on a goroutine of its own, by the format's lineParser;
//  3. the builder takes the chunks in the file's order, on the caller's goroutine again.
//
// A chunk belongs to one stage at a time, so nothing is locked.
// The rows, and the first error, are the same for any number of CPUs.

// chunkSize is how much text is parsed at a time. Tests shrink it.
var chunkSize = 1 << 19

// A lineParser adds a line's entries and then its label to the chunk, or nothing if the line holds no row.
// It runs on several chunks at once. If it fails it must add no label, and the caller drops any entries.
type lineParser func(line []byte, c *chunk) error

// chunk is a run of whole lines and the rows parsed from them. Chunks are reused.
type chunk struct {
	text      []byte
	firstLine int           // The number in the file of text's first line, from 1.
	joined    bool          // Some of its lines may hold a quotedBreak.
	parsed    chan struct{} // Receives once each time the rows below are ready.

	labels  []float64
	words   []string // The labels as written, if the classes are words.
	lines   []int    // Row r is on line lines[r] of the file.
	ends    []int    // Row r's entries end at ends[r].
	indices []int32
	values  []float64

	extent         // Of the good rows.
	row     extent // Of the line being parsed. The lineParser sets it.
	skipped int
	fault   *ParseError // The first.

	oddities oddities
	cells    [][]byte // Room for the cells of the line being parsed.
}

// numberedLines yields each line of the text with its number in the file.
func (c *chunk) numberedLines(yield func(number int, line []byte) bool) {
	number := c.firstLine
	for line := range bytes.Lines(c.text) {
		// Files that were joined with cat can have a byte-order mark on any line.
		if !yield(number, bytes.TrimPrefix(line, []byte(textfile.BOM))) {
			return
		}
		number++
		if c.joined {
			number += bytes.Count(line, []byte{quotedBreak})
		}
	}
}

// extent is the range of the indices as written, explicit zeros included.
type extent struct {
	usesZero bool
	end      int // One past the largest index.
	endLine  int // The first line that has that index, for errors.
}

// include widens e to cover other. On a tie it keeps its own line, which is the earlier one.
func (e *extent) include(other extent) {
	e.usesZero = e.usesZero || other.usesZero
	if other.end > e.end {
		e.end, e.endLine = other.end, other.endLine
	}
}

// reset forgets the rows and keeps their memory.
func (c *chunk) reset() {
	c.labels = c.labels[:0]
	c.words = c.words[:0]
	c.lines = c.lines[:0]
	c.ends = c.ends[:0]
	c.indices = c.indices[:0]
	c.values = c.values[:0]
	c.extent = extent{}
	c.skipped = 0
	c.fault = nil
	c.oddities = oddities{}
}

// parse turns the text into rows. It stops at the first bad line, unless those are to be skipped.
func (c *chunk) parse(parseLine lineParser, skipBadRows bool) {
	c.reset()
	for number, line := range c.numberedLines {
		start := len(c.values)
		c.row = extent{endLine: number}
		if err := parseLine(line, c); err != nil {
			if c.fault == nil {
				c.fault = &ParseError{Line: number, Err: err}
			}
			if !skipBadRows {
				return
			}
			c.skipped++
			c.indices, c.values = c.indices[:start], c.values[:start]
			continue
		}

		// A new label is the sign that the line held a row.
		if len(c.labels) > len(c.ends) {
			c.ends = append(c.ends, len(c.values))
			c.lines = append(c.lines, number)
			c.include(c.row)
		}
	}
}

// scan parses the lines on several goroutines, and hands the rows to the builder in the file's order.
func scan(lines *lineReader, parseLine lineParser, b *builder) error {
	var (
		room     = (min(runtime.GOMAXPROCS(0), 16) + 1) * chunkSize // For text in flight, which bounds the memory.
		inFlight []*chunk                                           // Oldest first.
		spare    []*chunk
		parsers  sync.WaitGroup
		readErr  error
	)
	// An early return leaves chunks in flight. Their channels are buffered, so their parsers end by themselves.
	defer parsers.Wait()
	for readErr == nil || len(inFlight) > 0 {
		// While there is room, fill a chunk and parse it in the background.
		if readErr == nil && room > 0 {
			c := &chunk{parsed: make(chan struct{}, 1)}
			if len(spare) > 0 {
				c, spare = spare[len(spare)-1], spare[:len(spare)-1]
			}
			readErr = lines.fill(c)
			room -= len(c.text)
			inFlight = append(inFlight, c)
			parsers.Go(func() {
				c.parse(parseLine, b.options.SkipBadRows)
				c.parsed <- struct{}{}
			})
			continue
		}

		// Otherwise wait for the oldest, and hand its rows over.
		c := inFlight[0]
		inFlight = slices.Delete(inFlight, 0, 1)
		<-c.parsed
		if err := b.add(c); err != nil {
			return err
		}
		room += len(c.text)
		if len(c.text) <= 2*chunkSize { // One that a long line has swollen is not kept.
			spare = append(spare, c)
		}
	}

	// A read error comes last, so that a bad line before it is the one reported.
	if errors.Is(readErr, io.EOF) {
		return nil
	}
	return &ParseError{Line: lines.line, Err: readErr}
}

// lineReader cuts a stream into chunks at line ends.
type lineReader struct {
	r    io.Reader
	rest []byte // The start of a line whose end has not been read.
	line int    // The number of the next chunk's first line.

	// join, if not nil, is a dialect's joinLines, and keeps a row of several lines in one chunk.
	join func(text []byte, more bool) int
}

// each calls visit with each line and its number, until it fails. The chunk holds the line until the call ends.
func (l *lineReader) each(c *chunk, visit func(number int, line []byte) error) error {
	for {
		// The lines that came before a read error are visited first.
		readErr := l.fill(c)
		for number, line := range c.numberedLines {
			if err := visit(number, line); err != nil {
				return err
			}
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		}
		if readErr != nil {
			return &ParseError{Line: l.line, Err: readErr}
		}
	}
}

// eachLine calls visit with each of r's lines, trimmed, and its number from 1, until it fails.
func eachLine(r io.Reader, visit func(number int, line []byte) error) error {
	lines := lineReader{r: r, line: 1}
	return lines.each(&chunk{}, func(number int, line []byte) error { return visit(number, bytes.TrimSpace(line)) })
}

// fill gives the chunk the next whole lines: about chunkSize bytes, or more if one line is longer.
// The text is good even with an error, and with io.EOF it includes a last line that has no end.
func (l *lineReader) fill(c *chunk) (err error) {
	c.text = append(c.text[:0], l.rest...)
	text := c.text
	end := 0 // Just past the last line end.

	// Read until there is a line end, doubling the text each time there is none.
	for end == 0 && err == nil {
		searched := len(text)
		// The text's own limit is on lines, of which quoted cells can put any number in a row.
		if err = textfile.CheckLength("this row", searched); err != nil {
			break
		}
		want := max(chunkSize, 2*searched)
		text = slices.Grow(text, want-searched)
		// io.ReadFull would turn the end of the file into io.ErrUnexpectedEOF, which a reader may also return.
		for len(text) < want && err == nil {
			var n int
			n, err = l.r.Read(text[len(text):want])
			text = text[:len(text)+n]
		}
		end = bytes.LastIndexByte(text, '\n') + 1
		atEOF := errors.Is(err, io.EOF)
		if atEOF {
			end = len(text)
		}
		if l.join != nil {
			end = l.join(text[:end], !atEOF)
		}
	}

	l.rest = append(l.rest[:0], text[end:]...)
	c.text, c.firstLine = text[:end], l.line
	l.line += bytes.Count(c.text, []byte("\n"))
	if c.joined = l.join != nil && bytes.IndexByte(c.text, quotedBreak) >= 0; c.joined {
		l.line += bytes.Count(c.text, []byte{quotedBreak})
	}
	return err
}

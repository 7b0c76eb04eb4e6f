package workload

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/textfile"
)

// A large file is parsed in pieces, so that it never has to fit in memory. Each piece is read with the file's
// head before it, from which the readers guess the format and the layout. The head's rows and the notes must
// come out the same every time, or else something was guessed from the rest, such as an index base.
// A label that is guessed from its two classes must have them in the head alone, so that all pieces have the same two.

// pieceSize and headSize are in bytes of text. Tests shrink them.
var (
	pieceSize = 64 << 20
	headSize  = 2 * textfile.Window
)

// errInseparable says that a file must be parsed in one go.
var errInseparable = errors.New("the file cannot be read in pieces")

// parsePieces writes all rows of the origin's files to a cached copy.
func (l *Loader) parsePieces(origin Origin, o datasets.ReadOptions, w *diskcache.Writer) (diskcache.About, error) {
	if !isText(origin, o) {
		return diskcache.About{}, errInseparable
	}
	p := &pieces{options: o, out: w}
	err := l.withText(origin.Files, p.read)
	return p.about, err
}

// pieces is the state of one reading.
type pieces struct {
	options datasets.ReadOptions
	out     *diskcache.Writer
	about   diskcache.About

	head      *datasets.Dataset // The head's rows, as the first piece has them.
	headLines int
	passed    int // The lines between the head and the current piece.
}

func (p *pieces) read(r io.Reader, name string) error {
	text := bufio.NewReader(r)
	start := &piece{text: text, left: headSize}
	head, _ := io.ReadAll(start) // The first piece repeats the error.
	p.headLines = start.lines

	readErr := start.err
	for first := true; first || readErr == nil; first = false {
		rest := &piece{text: text, left: pieceSize, err: readErr}
		data, summary, err := datasets.Read(io.MultiReader(bytes.NewReader(head), rest), name, p.options)
		_, _ = io.Copy(io.Discard, rest) // A reader that fails leaves some unread.
		readErr = rest.err
		if first {
			p.about.Summary = summary
		}
		_, unsure := errors.AsType[*datasets.LabelError](err)
		switch {
		case unsure:
			return errInseparable
		case first && readErr != nil && err != nil: // The whole file.
			return err
		case first && err != nil: // A graph that declares its size would seem truncated.
			return errInseparable
		case err != nil && summary.Format != datasets.LIBSVM && (start.quoted || rest.quoted):
			return errInseparable // The piece may end inside a quoted cell.
		case err != nil:
			return p.locate(err)
		case first:
			p.about.Width = width(data)
			if readErr == nil {
				err = p.keepHead(head, name, data)
			}
		default:
			data, err = p.afterHead(data, summary)
		}
		if err == nil {
			err = p.out.Append(data)
		}
		if err != nil {
			return err
		}
		p.passed += rest.lines
	}
	return nil
}

// piece reads a number of bytes of a text, and on to the end of the line.
type piece struct {
	text   *bufio.Reader
	left   int
	ended  bool
	err    error // What ended the whole text, if anything has.
	lines  int
	quoted bool // It has a quotation mark.
}

func (p *piece) Read(buffer []byte) (n int, err error) {
	if p.ended || p.err != nil {
		return 0, cmp.Or(p.err, io.EOF)
	}
	if p.left > 0 {
		n, p.err = p.text.Read(buffer[:min(len(buffer), p.left)])
		p.left -= n
	} else {
		for ; n < len(buffer) && !p.ended; n++ {
			if buffer[n], p.err = p.text.ReadByte(); p.err != nil {
				break
			}
			p.ended = buffer[n] == '\n'
		}
	}
	p.lines += bytes.Count(buffer[:n], []byte("\n"))
	p.quoted = p.quoted || bytes.IndexByte(buffer[:n], '"') >= 0
	return n, p.err
}

// locate gives a piece's fault its line in the file. One that has no line may not be the whole file's.
func (p *pieces) locate(err error) error {
	fault, ok := errors.AsType[*datasets.ParseError](err)
	if !ok || fault.Line == 0 || tooLarge(err) {
		return errInseparable
	}
	fault.Line = p.lineInFile(fault.Line)
	return fault
}

func (p *pieces) lineInFile(line int) int {
	if line > p.headLines {
		return line + p.passed
	}
	return line
}

// keepHead remembers the first piece's rows that come from the head. A graph's vertices are numbered
// as they appear, so its pieces would not agree.
func (p *pieces) keepHead(head []byte, name string, first *datasets.Dataset) error {
	if first.Vertices > 0 {
		return errInseparable
	}
	_, summary, err := datasets.Read(bytes.NewReader(head), name, p.options)
	if err != nil || summary.Skipped > 0 || summary.Rows > len(first.Labels) ||
		!slices.Equal(summary.Columns, p.about.Summary.Columns) {
		return errInseparable
	}
	p.head = sliceRows(first, 0, summary.Rows)
	return nil
}

// afterHead returns a later piece's own rows, if it was understood as the first was.
func (p *pieces) afterHead(data *datasets.Dataset, summary datasets.Summary) (*datasets.Dataset, error) {
	all, start := &p.about.Summary, len(p.head.Labels)
	if summary.Format != all.Format || summary.Skipped > 0 || !slices.Equal(summary.Notes, all.Notes) ||
		summary.Rows < start || !sameRows(p.head, sliceRows(data, 0, start)) {
		return nil, errInseparable
	}
	all.Rows += summary.Rows - start
	if all.ThirdLabelLine == 0 {
		all.ThirdLabelLine = p.lineInFile(summary.ThirdLabelLine)
	}
	p.about.Width = max(p.about.Width, width(data))
	return sliceRows(data, start, summary.Rows), nil
}

func sliceRows(data *datasets.Dataset, lo, hi int) *datasets.Dataset {
	return &datasets.Dataset{X: data.X.Slice(lo, hi), Labels: data.Labels[lo:hi]}
}

// sameRows compares labels and nonzeros, whatever the widths and the storage.
func sameRows(a, b *datasets.Dataset) bool {
	x, y := a.X.ToCSR(), b.X.ToCSR()
	for i := range a.Labels {
		xIndices, xValues := x.Row(i)
		yIndices, yValues := y.Row(i)
		if !slices.Equal(xIndices, yIndices) || !slices.Equal(xValues, yValues) {
			return false
		}
	}
	return slices.Equal(a.Labels, b.Labels)
}

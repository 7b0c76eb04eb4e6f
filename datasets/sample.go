package datasets

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// readHead consumes the lines from which the layout is guessed.
// Peek would not do, since the lines of a wide table can outgrow the reader's window.
func readHead(r *bufio.Reader) ([]byte, error) {
	const fewestRows, mostUnfilled = 4, 8_000_000
	var wide wideLines
	var head []byte
	for number, filled, unfilled := 1, 0, 0; len(head) < textfile.Window || filled < fewestRows; number++ {
		if unfilled > mostUnfilled && filled == 0 {
			return nil, &ParseError{Line: number, Err: errors.New("there is no row in the first 8 MB")}
		}
		if unfilled > mostUnfilled {
			break
		}
		line, err := r.ReadBytes('\n')
		head = append(head, line...)
		if err == nil || errors.Is(err, io.EOF) {
			err = cmp.Or(wide.fit(line), err)
		}
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, &ParseError{Line: number, Err: err}
		}
		if kind := (dialect{}).kind(line); kind == dataLine || kind == hashLine {
			filled++
		} else {
			unfilled += len(line)
		}
	}
	return head, nil
}

// headRow is a line of the head that is not blank.
type headRow struct {
	number int
	kind   lineKind
	text   []byte
	cells  []string
}

// headRows splits the head. A malformed line is left to fail as a row.
func (d dialect) headRows(head []byte) []headRow {
	c := chunk{text: bytes.Clone(head), firstLine: 1, joined: true}
	d.joinLines(c.text, false)
	var rows []headRow
	var cells [][]byte
	for number, line := range c.numberedLines {
		row := headRow{number: number, kind: d.kind(line), text: line}
		if cells, _ = d.split(cells[:0], line); row.kind == blankLine || len(cells) == 0 {
			continue
		}
		row.cells = toStrings(cells)
		rows = append(rows, row)
	}
	return rows
}

func toStrings(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for k, cell := range cells {
		texts[k] = string(cell)
	}
	return texts
}

// plainRows returns the rows that cannot be comments, or if there are none, those that need not be.
func plainRows(rows []headRow) []headRow {
	kind := hashLine
	if slices.ContainsFunc(rows, func(row headRow) bool { return row.kind == dataLine }) {
		kind = dataLine
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row headRow) bool { return row.kind != kind })
}

// sample is the cells of a file's first rows.
type sample [][]string

func cellsOf(rows []headRow) sample {
	s := make(sample, len(rows))
	for k, row := range rows {
		s[k] = row.cells
	}
	return s
}

// isEmpty reports whether no row has anything in a column.
func (s sample) isEmpty(k int) bool {
	return every(s, func(row []string) bool { return k >= len(row) || row[k] == "" })
}

// column returns a column's cells in the rows that reach it.
func (s sample) column(k int) []string {
	var cells []string
	for _, row := range s {
		if 0 <= k && k < len(row) {
			cells = append(cells, row[k])
		}
	}
	return cells
}

// withoutHashRows removes the rows that start with #, once they are known to be comments.
func (s sample) withoutHashRows() sample {
	return slices.DeleteFunc(s, func(row []string) bool { return (dialect{}).kind([]byte(row[0])) == hashLine })
}

// count returns how many items pass the test.
func count[T any](items []T, test func(T) bool) int {
	n := 0
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

// most reports whether more than half of the items pass the test.
func most[T any](items []T, test func(T) bool) bool { return 2*count(items, test) > len(items) }

// every reports whether all the items pass the test.
func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// distinct counts the different cells.
func distinct(cells []string) int { return len(slices.Compact(slices.Sorted(slices.Values(cells)))) }

package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// matrixMarketBanner also takes one %, as some archives write it, and other comments above it.
var matrixMarketBanner = regexp.MustCompile(`(?i)^\s*(?:[#%].*\n\s*)*?%+[ \t]*MatrixMarket[ \t]+(matrix|vector)`)

// matrixMarket reads a matrix as a graph. A square one is an adjacency matrix,
// and any other is a bipartite graph whose vertices are the rows and then the columns.
type matrixMarket struct {
	arcList
	array    bool   // Every value is listed, column by column, without its indices.
	symmetry string // Unless it is general, only the lower triangle is stored.

	rows, cols int // 0 before the size line.
	declared   int // The entries that the size line promises.
	seen       int
	row, col   int // Of an array's next value, from 0.
}

// readMatrixMarket makes an arc of each stored entry, or of each nonzero in an array.
func readMatrixMarket(r io.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	m := &matrixMarket{arcList: arcList{options: o, summary: summary}, symmetry: "general"}
	lastLine := 0
	err := eachLine(r, func(number int, line []byte) error {
		lastLine = number
		fields := looseFields(beforeComment(line))
		var err error
		switch {
		case m.rows == 0 && matrixMarketBanner.Match(line):
			err = m.readBanner(string(line))
		case len(fields) == 0:
		case m.rows == 0:
			err = m.readSize(fields)
		case m.seen == m.declared:
			err = fmt.Errorf("more entries than the %d that the size line declares", m.declared)
		default:
			return m.readEntry(number, fields)
		}
		if err != nil {
			return &ParseError{Line: number, Err: err}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if m.seen < m.declared {
		fault := fmt.Errorf("the file is truncated: %d of %d entries", m.seen, m.declared)
		return nil, &ParseError{Line: lastLine, Err: fault}
	}
	if m.rows != m.cols {
		summary.notef("the matrix is %d × %d, so it is read as a bipartite graph of rows and columns", m.rows, m.cols)
	}
	return m.finish(m.firstColumn() + m.cols)
}

// firstColumn returns the vertex of the first column.
func (m *matrixMarket) firstColumn() int {
	if m.rows == m.cols {
		return 0
	}
	return m.rows
}

// readBanner reads "%%MatrixMarket matrix LAYOUT FIELD SYMMETRY".
func (m *matrixMarket) readBanner(line string) error {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(line, "%")))[1:]
	choices := [][]string{
		{"matrix"},
		{"coordinate", "array"},
		{"pattern", "real", "double", "integer", "unsigned-integer", "complex"},
		{"general", "symmetric", "skew-symmetric", "hermitian"},
	}
	for k, word := range words[:min(len(words), len(choices))] {
		if err := suggest.OneOf("Matrix Market qualifier", word, choices[k]); err != nil {
			return err
		}
	}
	m.array = slices.Contains(words, "array")
	if len(words) >= len(choices) {
		m.symmetry = words[len(choices)-1]
	}
	if len(words) > 2 && words[2] != "pattern" {
		m.summary.notef("the matrix is read as a graph, without its values")
	}
	return nil
}

// readSize reads "rows columns entries", of which an array has only the first two.
func (m *matrixMarket) readSize(fields []string) error {
	want, form := 3, "rows columns entries"
	if m.array {
		want, form = 2, "rows columns"
	}
	fault := fmt.Errorf("%s is not a Matrix Market size line, %q", quote([]byte(strings.Join(fields, " "))), form)
	if len(fields) != want {
		return fault
	}
	var sizes [3]int
	for k, field := range fields {
		size, err := strconv.ParseInt(field, 10, 32)
		if err != nil || size < 0 || size == 0 && k < 2 {
			return fault
		}
		sizes[k] = int(size)
	}
	m.rows, m.cols, m.declared = sizes[0], sizes[1], sizes[2]
	if m.symmetry != "general" && m.rows != m.cols && m.array {
		return fmt.Errorf("a %s array must be square, not %d × %d", m.symmetry, m.rows, m.cols)
	}
	if m.array {
		m.row = m.topRow()
		m.declared = m.rows * m.cols
		if m.symmetry != "general" {
			side := m.rows - m.row
			m.declared = side * (side + 1) / 2
		}
	}
	return fitGraph(m.firstColumn()+m.cols, 0)
}

// topRow returns the first row that an array stores of its current column.
func (m *matrixMarket) topRow() int {
	switch m.symmetry {
	case "general":
		return 0
	case "skew-symmetric":
		return m.col + 1
	default:
		return m.col
	}
}

// readEntry adds the arc of one line, if it has one.
func (m *matrixMarket) readEntry(line int, fields []string) error {
	m.seen++
	row, col, values := m.row, m.col, fields
	if m.array {
		m.row++
		if m.row == m.rows {
			m.col++
			m.row = m.topRow()
		}
	} else {
		if len(fields) < 2 {
			return m.fault(line, errors.New("an entry needs a row and a column"))
		}
		i, rowOK := wholeNumber(fields[0])
		j, colOK := wholeNumber(fields[1])
		if !rowOK || !colOK || i < 1 || j < 1 || i > int64(m.rows) || j > int64(m.cols) {
			return m.fault(line, fmt.Errorf("entry %s is not within %d × %d, counted from 1",
				quote([]byte(fields[0]+" "+fields[1])), m.rows, m.cols))
		}
		row, col, values = int(i)-1, int(j)-1, fields[2:]
	}

	if len(values) > 2 { // A complex number has two.
		return m.fault(line, fmt.Errorf("%d fields, where a line has one entry", len(fields)))
	}
	isArc := !m.array
	for _, field := range values {
		value, ok := parseNumber([]byte(field))
		if !ok {
			return m.fault(line, notANumber("value", []byte(field)))
		}
		isArc = isArc || value != 0
	}
	if !isArc {
		return nil
	}
	return m.add(int32(row), int32(m.firstColumn()+col))
}

func beforeComment(line []byte) []byte {
	if k := bytes.IndexAny(line, "%#"); k >= 0 {
		return line[:k]
	}
	return line
}

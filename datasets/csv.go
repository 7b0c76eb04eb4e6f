package datasets

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// delimiters is in order of precedence: beside a tab or a semicolon, a comma is a decimal mark.
const delimiters = "\t;|,"

// spaces stands for a delimiter that is any run of spaces and tabs.
const spaces = ' '

// csvLayout is what the first lines of a file say about the rest.
type csvLayout struct {
	delimiter byte
	columns   int      // Cells in a row, the label and those left out included.
	names     []string // Nil without a header.
	label     int      // The label's column, from 0.
	ignored   []bool   // For each column, whether it is left out.
	advice    []string // For each column, what to add to the error for a bad cell.

	trailing     bool // Lines end in a delimiter.
	decimalComma bool // Numbers are written as 0,5, and a point is refused.
	wordLabels   bool // The classes are words.
}

// readCSV reads a table with a label in one column and a feature in each of the others.
func readCSV(r *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	head, err := readHead(r)
	if err != nil {
		return nil, err
	}
	layout, preamble, err := findLayout(head, o, summary)
	if err != nil {
		return nil, err
	}

	// The head's rows of data are put back before the rest.
	b := &builder{options: o, summary: summary}
	rest := io.MultiReader(bytes.NewReader(bytes.Join(head[preamble:], nil)), r)
	if err := scan(rest, preamble+1, layout.parseLine, b); err != nil {
		return nil, err
	}

	return b.finish(0, len(layout.used())-1)
}

// readHead consumes the lines from which the layout is guessed.
// Peek would not do, since the lines of a wide table can outgrow the reader's window.
func readHead(r *bufio.Reader) ([][]byte, error) {
	const fewestRows = 4
	var head [][]byte
	size, filled := 0, 0
	for size < textfile.Window || filled < fewestRows {
		line, err := r.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, &ParseError{Line: len(head) + 1, Err: err}
		}
		head = append(head, line)
		size += len(line)
		if !isBlankRow(line) {
			filled++
		}
		if errors.Is(err, io.EOF) {
			break
		}
	}
	return head, nil
}

// isBlankRow reports whether a line is a comment or has only empty cells.
func isBlankRow(line []byte) bool {
	line = bytes.TrimLeft(line, " \r\n"+delimiters)
	return len(line) == 0 || isComment(line)
}

// spreadsheetError matches what a spreadsheet writes for a formula that failed.
var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|(VALUE|REF|NUM|NULL)!|NAME\?)`)

// isComment does not take a row that starts with a spreadsheet's error for one, since it must not vanish.
func isComment(line []byte) bool { return line[0] == '#' && !spreadsheetError.Match(line) }

// split returns a line's cells, unquoted and trimmed.
func (l *csvLayout) split(line []byte) ([]string, error) {
	if l.delimiter == spaces {
		return splitAtSpaces(line)
	}
	reader := csv.NewReader(bytes.NewReader(bytes.TrimRight(line, " \r\n")))
	reader.Comma = rune(l.delimiter)
	// A tab is white space too, so trimming would swallow the empty cells between tabs.
	reader.TrimLeadingSpace = l.delimiter != '\t'
	cells, err := reader.Read()
	if parse, ok := errors.AsType[*csv.ParseError](err); ok {
		err = parse.Err // Its line number is always 1.
	}
	for k, cell := range cells {
		cells[k] = strings.TrimSpace(cell)
	}
	return cells, err
}

// splitAtSpaces returns the cells between runs of white space. A cell in quotes may hold spaces.
func splitAtSpaces(line []byte) ([]string, error) {
	var cells []string
	for start := skipSpace(line, 0); start < len(line); {
		end, quoted := start, false
		for ; end < len(line) && (quoted || !isSpace(line[end])); end++ {
			quoted = quoted != (line[end] == '"')
		}
		if quoted {
			return nil, csv.ErrQuote
		}
		cell := line[start:end]
		if cell[0] == '"' && cell[len(cell)-1] == '"' {
			cell = bytes.TrimSpace(cell[1 : len(cell)-1])
		}
		cells = append(cells, string(cell))
		start = skipSpace(line, end)
	}
	return cells, nil
}

// squeeze returns a line with one space between its cells. It overwrites the line, to spare a copy.
func squeeze(line []byte) []byte {
	squeezed := line[:0]
	for _, c := range bytes.TrimSpace(line) {
		if !isSpace(c) {
			squeezed = append(squeezed, c)
		} else if squeezed[len(squeezed)-1] != ' ' {
			squeezed = append(squeezed, ' ')
		}
	}
	return squeezed
}

// parseLine is the lineParser of a table. It runs on several goroutines, and does not change the layout.
func (l *csvLayout) parseLine(line []byte, c *chunk) error {
	if isBlankRow(line) {
		return nil
	}

	// Only a line with quotes pays for encoding/csv. Its cells are joined again by a byte that none can hold.
	separator := []byte{l.delimiter}
	switch {
	case bytes.IndexByte(line, '"') >= 0:
		cells, err := l.split(line)
		if err != nil {
			return err
		}
		line = []byte(strings.Join(cells, "\n"))
		separator = []byte("\n")
	case l.delimiter == spaces:
		line = squeeze(line)
	default:
		line = bytes.TrimRight(line, "\r\n")
	}
	cells := bytes.Count(line, separator) + 1
	if cells > l.columns && (l.trailing || l.delimiter == '\t') { // Delimiters at the end are padding.
		line = bytes.TrimRight(line, " "+string(separator))
		cells = bytes.Count(line, separator) + 1
	}
	if cells != l.columns {
		return fmt.Errorf("ragged row: %d cells where the first row has %d", cells, l.columns)
	}

	// Every cell but the label and those left out is a feature. Zeros are counted and not stored.
	var label float64
	var word string
	column, feature := -1, int32(0)
	for cell := range bytes.SplitSeq(line, separator) {
		column++
		if l.ignored[column] {
			continue
		}
		cell = bytes.TrimSpace(cell)
		if column == l.label && l.wordLabels && !isMissing(string(cell)) {
			word = string(cell)
			continue
		}
		value, err := l.parseCell(cell)
		if err != nil {
			return fmt.Errorf("column %d: %w%s", column+1, err, l.advice[column])
		}
		if column == l.label {
			label = value
			continue
		}
		if value != 0 {
			c.indices = append(c.indices, feature)
			c.values = append(c.values, value)
		}
		feature++
	}
	c.labels = append(c.labels, label)
	if l.wordLabels {
		c.words = append(c.words, word)
	}
	c.row.end = int(feature)
	return nil
}

// parseCell reads a number. It writes a point over a decimal comma in place, to spare a copy.
func (l *csvLayout) parseCell(cell []byte) (float64, error) {
	if len(cell) == 0 {
		return 0, errors.New("empty cell")
	}
	comma := bytes.IndexByte(cell, ',')
	// Where a point or a comma might separate thousands, a wrong guess would change the number, so it is refused.
	switch {
	case l.decimalComma && bytes.IndexByte(cell, '.') >= 0:
		return 0, fmt.Errorf("%s has a point in a file with decimal commas; save it without thousands separators",
			quote(cell))
	case comma >= 0 && l.delimiter == ',':
		return 0, fmt.Errorf("the comma in %s could mark decimals or thousands; "+
			"use a decimal point, or semicolons between cells", quote(cell))
	case comma >= 0:
		cell[comma] = '.'
	}
	value, ok := parseNumber(cell)
	if ok {
		return value, nil
	}
	if comma >= 0 {
		cell[comma] = ',' // The error shows the cell as it was written.
	}
	if value, ok := truthValue(string(cell)); ok {
		return value, nil
	}
	if isMissing(string(cell)) && !bytes.EqualFold(cell, []byte("nan")) {
		return 0, fmt.Errorf("cell %s is not a number but a missing value", quote(cell))
	}
	return 0, notANumber("cell", cell)
}

package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// This file guesses a table's layout from its first lines. A wrong guess must not lose a row in silence,
// so each line that is passed over gets a note, and a doubtful line is left to fail as a bad row.

// findLayout returns the layout and how many lines precede the data: titles, then perhaps a header.
func findLayout(head [][]byte, o ReadOptions, summary *Summary) (*csvLayout, int, error) {
	var filled []int // The positions in head of the lines that are not blank.
	for k, line := range head {
		if !isBlankRow(line) {
			filled = append(filled, k)
		}
	}
	if len(filled) == 0 {
		return nil, 0, summary.finish(nil)
	}
	l := &csvLayout{delimiter: '\t'}
	if o.Format != TSV {
		l.delimiter = commonDelimiter(head, filled)
	}

	// Pass over the titles. The line after them sets the number of columns.
	first := filled[0]
	for len(filled) > 1 && l.isTitle(head[first]) {
		summary.notef("line %d is taken as a title", first+1)
		filled = filled[1:]
		first = filled[0]
	}
	cells, err := l.split(head[first])
	if err != nil {
		return nil, 0, &ParseError{Line: first + 1, Err: err}
	}
	l.columns = len(cells)
	if l.columns < 2 {
		fault := errors.New("one column only: a row needs a label and features, " +
			"separated by commas, semicolons or tabs")
		return nil, 0, &ParseError{Line: first + 1, Err: fault}
	}

	// That line is a header or the first row. An empty last cell in a row is a missing value, unless tabs pad it.
	header := isHeader(cells, o.LabelColumn)
	l.trailing = l.columns > 2 && cells[l.columns-1] == "" && (header || l.delimiter == '\t')
	if l.trailing {
		l.columns--
	}
	if header {
		l.names = cells[:l.columns]
		l.rowNames = cells[0] == "" && l.columns > 2
		first++
	}
	if l.rowNames {
		l.label = 1
		summary.notef("the unnamed first column is taken as row names")
	}

	// If commas do not separate the cells, any in the rows mark decimals.
	l.decimalComma = bytes.ContainsRune(bytes.Join(head[first:], nil), ',') && l.delimiter != ','
	if err := l.findLabel(o.LabelColumn); err != nil {
		return nil, 0, err
	}
	if header {
		label := quote([]byte(l.names[l.label]))
		summary.notef("line %d is taken as a header, and column %s as the label", first, label)
	}
	return l, first, nil
}

// commonDelimiter returns the first delimiter that most lines have, so that a title's punctuation does not decide.
func commonDelimiter(head [][]byte, filled []int) byte {
	for _, delimiter := range []byte(delimiters) {
		count := 0
		for _, k := range filled {
			if bytes.IndexByte(bytes.TrimSpace(head[k]), delimiter) >= 0 {
				count++
			}
		}
		inMost := 2*count > len(filled)
		belowTitle := count == 1 && len(filled) == 2 && bytes.IndexByte(head[filled[1]], delimiter) >= 0
		if inMost || belowTitle {
			return delimiter
		}
	}
	return ','
}

// isTitle reports whether a line has text in its first cell and nothing else, or is Excel's "sep=" line.
func (l *csvLayout) isTitle(line []byte) bool {
	if bytes.HasPrefix(line, []byte("sep=")) {
		return true
	}
	cells, err := l.split(line)
	return err == nil && isText(cells[0]) && strings.Join(cells[1:], "") == ""
}

// isHeader wants all text, or a label's name beside numbered columns, as in "label,0,1,2".
// Other text among numbers is a bad row, which must not vanish.
func isHeader(cells []string, labelColumn string) bool {
	texts, numbers := 0, 0
	for _, cell := range cells {
		if isText(cell) {
			texts++
		} else if cell != "" {
			numbers++
		}
	}
	named := isText(labelColumn) && slices.Contains(cells, labelColumn)
	allText := texts > 0 && numbers == 0
	numbered := texts == 1 && numbers > 2 && countsUp(cells)
	return named || allText || numbered
}

// countsUp reports whether the cells that are not text are consecutive whole numbers that start at 1 or below.
// There must be at least one.
func countsUp(cells []string) bool {
	numbers := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" || isText(cell) })
	start, err := strconv.Atoi(numbers[0])
	for k, cell := range numbers {
		if err != nil || start > 1 || cell != strconv.Itoa(start+k) {
			return false
		}
	}
	return true
}

// missingValues are the spellings, in upper case, of a cell that has no value.
var missingValues = []string{"", "NA", "N/A", "NULL", "?"}

// isText reports whether a cell is a word: neither a number, with a point or a comma, nor a missing value.
func isText(cell string) bool {
	_, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return errors.Is(err, strconv.ErrSyntax) && !slices.Contains(missingValues, strings.ToUpper(cell))
}

// findLabel sets the label's column from a number, counted from 1, or else from a name in the header.
func (l *csvLayout) findLabel(column string) error {
	if column == "" {
		return nil
	}
	if number, err := strconv.Atoi(column); err == nil {
		l.label = number - 1
		if number < 1 || number > l.columns || l.rowNames && number == 1 {
			return fmt.Errorf("label column %d is not one of the data columns, which are numbered from 1 to %d",
				number, l.columns)
		}
		return nil
	}

	if l.names == nil {
		return fmt.Errorf("label column %q is named, but the file has no header", column)
	}
	l.label = slices.Index(l.names, column)
	if l.label < 0 {
		return suggest.Unknown("label column", column, l.names[:min(len(l.names), 50)])
	}
	if slices.Contains(l.names[l.label+1:], column) {
		return fmt.Errorf("two columns are named %q; give the label column's number", column)
	}
	return nil
}

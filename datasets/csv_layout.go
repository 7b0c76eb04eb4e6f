package datasets

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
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
	l := &csvLayout{delimiter: chooseDelimiter(head, filled, o, summary)}

	// Pass over the titles. The line after them is a header or the first row.
	for len(filled) > 1 && l.isTitle(head, filled) {
		summary.notef("line %d is taken as a title", filled[0]+1)
		filled = filled[1:]
	}
	first := filled[0]
	cells, err := l.split(head[first])
	if err != nil {
		return nil, 0, &ParseError{Line: first + 1, Err: err}
	}
	l.columns = len(cells)
	if l.columns < 2 {
		fault := errors.New("one column only: a row needs a label and features, " +
			"separated by commas, semicolons, tabs or spaces")
		return nil, 0, &ParseError{Line: first + 1, Err: fault}
	}
	rows := l.sample(head, filled[1:])
	header := hasHeader(cells, rows, first+1, o, summary)

	// An empty last cell in a row is a missing value, unless tabs pad it.
	isFull := func(row []string) bool { return len(row) == l.columns && row[len(row)-1] != "" }
	lastIsFilled := header && most(rows, isFull)
	l.trailing = l.columns > 2 && cells[l.columns-1] == "" && (header || l.delimiter == '\t') && !lastIsFilled
	if l.trailing {
		l.columns--
	}
	if header {
		l.names = cells[:l.columns]
		if rows.hasRowNames(l.columns) {
			l.names = slices.Insert(l.names, 0, "")
			l.columns++
		}
		first++
	} else {
		rows = slices.Insert(rows, 0, cells)
	}
	rows = slices.DeleteFunc(rows, func(row []string) bool { return len(row) < l.columns })

	if err := l.assignColumns(rows, o, summary); err != nil {
		return nil, 0, err
	}
	if header {
		summary.notef("line %d is taken as a header, and column %s as the label", first, l.title(l.label))
	}
	l.decimalComma = l.delimiter != ',' && slices.ContainsFunc(l.used(), func(column int) bool {
		return slices.ContainsFunc(rows, func(row []string) bool {
			return strings.Contains(row[column], ",") && !isText(row[column])
		})
	})
	return l, first, nil
}

// sample is the cells of a table's first rows.
type sample [][]string

// sample splits the head's lines at the given positions. One that is malformed is left to fail as a row.
func (l *csvLayout) sample(head [][]byte, positions []int) sample {
	var rows sample
	for _, k := range positions {
		if cells, err := l.split(head[k]); err == nil && len(cells) > 0 {
			rows = append(rows, cells)
		}
	}
	return rows
}

// column returns a column's cells in the rows that reach it.
func (s sample) column(k int) []string {
	var cells []string
	for _, row := range s {
		if k < len(row) {
			cells = append(cells, row[k])
		}
	}
	return cells
}

// hasRowNames reports whether the rows are as R writes them: one cell longer than the header, with a name in front.
func (s sample) hasRowNames(header int) bool {
	longer := most(s, func(row []string) bool { return len(row) == header+1 && row[header] != "" })
	return longer && distinct(s.column(0)) == len(s)
}

// most reports whether more than half of the items pass the test.
func most[T any](items []T, test func(T) bool) bool {
	count := 0
	for _, item := range items {
		if test(item) {
			count++
		}
	}
	return 2*count > len(items)
}

// every reports whether all the items pass the test.
func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// distinct counts the different cells.
func distinct(cells []string) int { return len(slices.Compact(slices.Sorted(slices.Values(cells)))) }

// chooseDelimiter goes by the format, and failing that by the lines. It corrects a format that was guessed.
func chooseDelimiter(head [][]byte, filled []int, o ReadOptions, summary *Summary) byte {
	switch o.Format {
	case TSV:
		return '\t'
	case Table:
		return spaces
	}
	delimiter := commonDelimiter(head, filled)
	if delimiter == '\t' && o.Format == "" && tabsAlign(head, filled) {
		summary.notef("runs of tabs and spaces are taken as one separator; --input-format tsv takes each tab as one")
		delimiter = spaces
	}
	if delimiter == spaces {
		summary.Format = Table
	}
	return delimiter
}

// tabsAlign reports whether tabs only line the cells up, so that two in a row do not enclose a missing value.
func tabsAlign(head [][]byte, filled []int) bool {
	byRuns := (&csvLayout{delimiter: spaces}).sample(head, filled)
	byTabs := (&csvLayout{delimiter: '\t'}).sample(head, filled)
	if len(byRuns) < len(filled) || len(byTabs) < len(filled) {
		return false
	}
	equallyEmpty := func(a, b string) bool { return (a == "") == (b == "") }
	differs, sameGaps, ragged := false, true, false
	for k, row := range byTabs {
		hasPhrase := slices.ContainsFunc(row, func(cell string) bool {
			words := strings.Fields(cell)
			return len(words) > 1 && slices.ContainsFunc(words, isText)
		})
		if len(byRuns[k]) != len(byRuns[0]) || hasPhrase && k > 0 {
			return false
		}
		differs = differs || len(row) < len(byRuns[k]) || !slices.Equal(row[:len(byRuns[k])], byRuns[k])
		ragged = ragged || len(row) != len(byTabs[0])
		sameGaps = sameGaps && slices.EqualFunc(row, byTabs[0], equallyEmpty)
	}
	return differs && (ragged || sameGaps)
}

// commonDelimiter returns the first delimiter that most lines have, so that a title's punctuation does not decide.
func commonDelimiter(head [][]byte, filled []int) byte {
	for _, delimiter := range []byte(delimiters + string(spaces)) {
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

// isTitle reports whether the first filled line is Excel's "sep=" line, or has text in its first cell alone.
// Where spaces separate the cells, a title is a line of words that does not fit the columns, or is above a header.
func (l *csvLayout) isTitle(head [][]byte, filled []int) bool {
	line := head[filled[0]]
	if bytes.HasPrefix(line, []byte("sep=")) {
		return true
	}
	cells, err := l.split(line)
	if err != nil || len(cells) == 0 || !isText(cells[0]) {
		return false
	}
	if strings.Join(cells[1:], "") == "" {
		return true
	}
	isName := func(cell string) bool { return isText(cell) && !isTruth(cell) }
	if l.delimiter != spaces || !most(cells, isName) {
		return false
	}
	below := l.sample(head, filled[1:min(len(filled), 5)])
	fits := slices.ContainsFunc(below, func(row []string) bool { return len(row) == len(cells) })
	aboveHeader := len(below) > 1 && every(below[0], isName) && !every(below[1], isName)
	return aboveHeader || !fits && !below.hasRowNames(len(cells))
}

// missingValues are the spellings, in upper case, of a cell that has no value.
var missingValues = []string{"", "NA", "N/A", "NULL", "?", "NAN", "<NA>"}

func isMissing(cell string) bool {
	return slices.ContainsFunc(missingValues, func(missing string) bool { return strings.EqualFold(cell, missing) }) ||
		strings.HasPrefix(cell, "#") && spreadsheetError.MatchString(cell)
}

// isText reports whether a cell is a word: neither a number, with a point or a comma, nor a missing value.
func isText(cell string) bool {
	_, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return errors.Is(err, strconv.ErrSyntax) && !isMissing(cell)
}

// truthValue reads True, False, yes or no, in any case, as 1 or 0.
func truthValue(cell string) (value float64, ok bool) {
	if strings.EqualFold(cell, "true") || strings.EqualFold(cell, "yes") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false") || strings.EqualFold(cell, "no")
}

func isTruth(cell string) bool {
	_, ok := truthValue(cell)
	return ok
}

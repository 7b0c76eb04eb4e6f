package datasets

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A table is a sheet with a label in one column, and a feature in each other that is not left out.
type table struct {
	*sheet
	label   int      // The label's column, from 0.
	ignored []bool   // For each column, whether it is left out.
	advice  []string // For each column, what to add to the error for a bad cell.

	padded      bool // Lines may end in delimiters.
	decimalMark byte // A point or a comma, or 0 if the first rows do not show which.
	wordLabels  bool // The classes are words.
}

// readCSV reads a table.
func readCSV(r *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	s, lines, err := openSheet(r, false, o, summary)
	if err != nil {
		return nil, err
	}
	if s.delimiter == spaces {
		summary.Format = Table
	}
	t, err := newTable(s, o, summary)
	if err != nil {
		return nil, err
	}
	b := &builder{options: o, summary: summary}
	if err := scan(lines, t.parseLine, b); err != nil {
		return nil, err
	}
	return b.finish(0, len(t.used())-1)
}

// newTable settles what each column holds.
func newTable(s *sheet, o ReadOptions, summary *Summary) (*table, error) {
	t := &table{sheet: s, padded: s.delimiter == '\t'}
	if t.columns == 0 {
		return t, nil // Any line that is not blank is malformed, and fails as a row.
	}
	if t.columns == 1 {
		fault := errors.New("one column only: a row needs a label and features, " +
			"separated by commas, semicolons, tabs or spaces")
		return nil, &ParseError{Line: t.firstLine, Err: fault}
	}

	// An empty last cell in a row is a missing value, unless the header has one too or tabs pad it.
	isFull := func(row []string) bool { return filled(row) == t.columns }
	if t.columns > 2 && t.names != nil && !isFull(t.names) && !most(t.rows, isFull) {
		t.padded, t.columns, t.names = true, t.columns-1, t.names[:t.columns-1]
	} else if t.columns > 2 && t.names == nil && t.padded && !isFull(t.rows[0]) {
		t.columns--
	}
	t.rows = slices.DeleteFunc(t.rows, func(row []string) bool { return len(row) < t.columns })

	if err := t.assignColumns(o, summary); err != nil {
		return nil, err
	}
	if t.names != nil {
		summary.notef("line %d is taken as a header, and column %s as the label", t.headerLine, t.title(t.label))
	}
	features := slices.DeleteFunc(t.used(), func(column int) bool { return column == t.label })
	summary.Header, summary.Columns = t.names, append([]int{t.label}, features...)
	t.findDecimalMark(summary)
	return t, nil
}

// thousands matches a number whose comma may as well separate thousands as mark decimals.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// findDecimalMark looks for a number that shows the mark beyond doubt.
func (t *table) findDecimalMark(summary *Summary) {
	doubtful := ""
	for _, column := range t.used() {
		for _, cell := range t.rows.column(column) {
			switch {
			case !strings.ContainsAny(cell, ".,") || !isNumber(cell):
			case strings.Contains(cell, "."):
				t.decimalMark = '.'
			case thousands.MatchString(cell) || strings.Count(cell, ",") > 1:
				doubtful = cell
			case t.delimiter != ',':
				t.decimalMark = ','
				return
			}
		}
	}
	if t.decimalMark == 0 && t.delimiter == ';' && doubtful != "" {
		summary.notef("the comma in %q is taken to mark decimals, as is usual beside semicolons", doubtful)
	}
}

// parseLine is the lineParser of a table. It runs on several goroutines, and does not change the table.
func (t *table) parseLine(line []byte, c *chunk) error {
	cells, err := t.cells(c.row.endLine, line, c)
	if cells == nil {
		return err
	}
	if len(cells) != t.columns && (!t.padded || !fits(cells, t.columns)) {
		return fmt.Errorf("ragged row: %d cells where the first row has %d", len(cells), t.columns)
	}

	// Every cell but the label and those left out is a feature. Zeros are counted and not stored.
	var label float64
	feature := int32(0)
	for column, cell := range cells[:t.columns] {
		if t.ignored[column] || column == t.label && t.wordLabels && !isMissing(string(cell)) {
			continue
		}
		value, err := t.parseCell(cell)
		if err != nil {
			return fmt.Errorf("column %d: %w%s", column+1, err, t.advice[column])
		}
		if column == t.label {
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
	if t.wordLabels {
		c.words = append(c.words, string(cells[t.label]))
	}
	c.row.end = int(feature)
	return nil
}

// parseCell reads a number. Where a point or a comma might separate thousands, a wrong guess would change it,
// so it is refused.
func (t *table) parseCell(cell []byte) (float64, error) {
	if value, ok := parseNumber(cell); ok {
		if t.decimalMark == ',' && bytes.IndexByte(cell, '.') >= 0 {
			return 0, fmt.Errorf("%s has a point in a file with decimal commas; save it without thousands separators",
				quote(cell))
		}
		return value, nil
	}
	if comma := bytes.IndexByte(cell, ','); comma >= 0 {
		cell[comma] = '.' // In place, to spare a copy.
		value, ok := parseNumber(cell)
		cell[comma] = ','
		if ok && t.marksDecimals(cell) {
			return value, nil
		}
		if len(bytes.Trim(cell, "0123456789+-.,eE")) == 0 {
			return 0, fmt.Errorf("a comma in %s could mark decimals or thousands; "+
				"save the file with decimal points and without thousands separators", quote(cell))
		}
	}
	if value, ok := truthValue(string(cell)); ok {
		return value, nil
	}
	if len(cell) == 0 {
		return 0, missingError{errors.New("empty cell")}
	}
	return 0, notANumber("cell", cell)
}

// marksDecimals reports whether the one comma in a number is known to be a decimal mark.
func (t *table) marksDecimals(cell []byte) bool {
	if t.decimalMark != 0 || t.delimiter == ',' {
		return t.decimalMark == ','
	}
	return t.delimiter == ';' || !thousands.Match(cell)
}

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
	label    int   // Its column, from 0, or -1 under NoLabel.
	features []int // Their columns.
	named    []int // The columns that are named like a label.
	padding  []int // The columns that are empty in the first rows, and so must be in all.

	advice      map[int]string // For a column of words, what to add to the error for a bad cell.
	decimalMark byte           // A point or a comma, or 0 if the first rows do not show which.
	wordLabels  bool           // The classes are words.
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
	var rival classSet // The values at the other end from a guessed label.
	if summary.LabelGuessed {
		b.visit = func(row entries) { rival.add(row.at(t.rival())) }
	}
	if err := scan(lines, t.parseLine, b); err != nil {
		return nil, err
	}
	if summary.LabelGuessed && summary.Rows > 0 {
		if err := t.confirmLabel(b.classes.count(), rival.count()); err != nil {
			return nil, err
		}
	}
	return b.finish(0, len(t.features))
}

// newTable settles what each column holds.
func newTable(s *sheet, o ReadOptions, summary *Summary) (*table, error) {
	t := &table{sheet: s, advice: map[int]string{}}
	for t.columns > 2 && t.name(t.columns-1) == "" && t.rows.isEmpty(t.columns-1) {
		t.columns--
	}
	t.names = t.names[:min(len(t.names), t.columns)]
	if t.columns == 1 {
		fault := errors.New("one column only: a row needs a label and features, " +
			"separated by commas, semicolons, tabs or spaces")
		return nil, &ParseError{Line: t.firstLine, Err: fault}
	}
	if t.columns == 0 {
		return t, nil // Any line that is not blank is malformed, and fails as a row.
	}
	t.rows = slices.DeleteFunc(t.rows, func(row []string) bool { return len(row) < t.columns })

	if t.names != nil {
		summary.notef("line %d is taken as a header", t.headerLine)
	}
	if err := t.assignColumns(o, summary); err != nil {
		return nil, err
	}
	summary.Header, summary.Width, summary.Columns = t.names, t.columns, append([]int{t.label}, t.features...)
	t.findDecimalMark(summary)
	return t, nil
}

// thousands matches a number whose comma may as well separate thousands as mark decimals.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// findDecimalMark looks for a number that shows the mark beyond doubt.
func (t *table) findDecimalMark(summary *Summary) {
	doubtful := ""
	for _, column := range summary.Columns {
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
	if len(cells) != t.columns && !fits(cells, t.columns) {
		return fmt.Errorf("ragged row: %d cells where the first row has %d", len(cells), t.columns)
	}
	for _, column := range t.padding {
		if len(cells[column]) > 0 {
			return fmt.Errorf("column %d has a value here, and none in the first rows", column+1)
		}
	}

	var label float64
	if t.label >= 0 && (!t.wordLabels || isMissing(string(cells[t.label]))) {
		if label, err = t.parseCell(cells[t.label]); err != nil {
			return fmt.Errorf("column %d: %w", t.label+1, err)
		}
	}
	for feature, column := range t.features {
		value, err := t.parseCell(cells[column])
		if err != nil {
			return fmt.Errorf("column %d: %w%s", column+1, err, t.advice[column])
		}
		if value != 0 {
			c.indices = append(c.indices, int32(feature))
			c.values = append(c.values, value)
		}
	}
	c.labels = append(c.labels, label)
	if t.wordLabels {
		c.words = append(c.words, string(cells[t.label]))
	}
	c.row.end = len(t.features)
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

package datasets

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/support/suggest"
)

// A sheet is delimited text, a table or an edge list, as its first lines show it.
// A wrong guess must not lose a row in silence, so each line that is passed over is in a note,
// and a doubtful line is left to fail as a bad row.
type sheet struct {
	dialect
	columns int      // Cells in a row, those left out included.
	names   []string // Nil without a header.
	rows    sample   // The first rows of data.

	preamble   []int // The lines of the titles and the header.
	headerLine int   // 0 without a header.
	firstLine  int   // Of the data. Above it, # always starts a comment.
	hashIsData bool  // The first column holds names, so #1001 may start a row.

	mayBeHeader bool // The first row reads as well either way.
}

// openSheet finds the layout of r, and returns it with all of r's lines.
func openSheet(r *bufio.Reader, graph bool, o ReadOptions, summary *Summary) (*sheet, *lineReader, error) {
	head, err := readHead(r)
	if err != nil {
		return nil, nil, err
	}
	s := newSheet(head, graph, o, summary)
	if s.mayBeHeader && s.names == nil && o.Header == "" {
		fault := errors.New("this could be a row, or a header of numbers; give --header yes or --header no")
		return nil, nil, &ParseError{Line: s.firstLine, Err: fault}
	}
	return s, &lineReader{r: io.MultiReader(bytes.NewReader(head), r), line: 1, join: s.joinLines}, nil
}

// newSheet finds the delimiter, the titles and the header. If the head has no rows, the sheet has no columns.
func newSheet(head []byte, graph bool, o ReadOptions, summary *Summary) *sheet {
	s := &sheet{dialect: chooseDialect(head, graph, o)}
	all := s.headRows(head)
	for k, row := range all {
		if len(row.cells) == 1 && row.kind == dataLine {
			all[k].cells = s.resplit(row.cells[0])
		}
	}
	rows := plainRows(all)
	if len(rows) == 0 {
		return s
	}
	for len(rows) > 1 && s.isTitle(rows, o) {
		summary.notef("line %d is taken as a title", rows[0].number)
		s.preamble = append(s.preamble, rows[0].number)
		rows = rows[1:]
	}

	at := slices.IndexFunc(all, func(row headRow) bool { return row.number == rows[0].number })
	at, isHeader := s.findStart(all, at, o, summary)
	s.columns, s.firstLine = len(all[at].cells), all[at].number
	if isHeader {
		s.names, s.headerLine = all[at].cells, all[at].number
		s.preamble = append(s.preamble, s.headerLine)
		at++
		if s.lacksFirstName(plainRows(all[at:])) {
			s.names = slices.Insert(s.names, 0, "")
			s.columns++
		}
	}
	for _, row := range all[at:] {
		if row.kind == dataLine || row.kind == hashLine && fits(row.cells, s.columns) {
			s.rows = append(s.rows, row.cells)
		}
	}
	return s
}

// resplit returns the cells of a line that lacks the delimiter. Edge lists are often joined from several sources,
// so there it may have another: any between whole numbers, and spaces in place of a tab.
func (s *sheet) resplit(line string) []string {
	if fields := looseFields([]byte(line)); s.graph && areWholeIDs(fields) {
		return fields
	}
	if fields := strings.Fields(line); s.graph && s.delimiter == '\t' && len(fields) > 1 {
		return fields
	}
	return []string{line}
}

// filled returns the number of cells up to the last one that is not empty.
func filled[Cell string | []byte](cells []Cell) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// fits reports whether the cells make a row of so many columns. Empty ones at the end may be padding.
func fits[Cell string | []byte](cells []Cell, columns int) bool {
	n := filled(cells)
	return 1 < n && n <= columns && columns <= len(cells)
}

// cells returns the cells of a line, or none if it holds no row. They last until the chunk's next line.
// It runs on several chunks at once, and does not change the sheet.
func (s *sheet) cells(number int, line []byte, c *chunk) ([][]byte, error) {
	kind := s.kind(line)
	if kind == blankLine || number <= s.firstLine && slices.Contains(s.preamble, number) {
		return nil, nil
	}
	cells, err := s.split(c.cells[:0], line)
	c.cells = cells
	switch {
	case kind == dataLine:
	case kind == hashLine && s.hashIsData && number >= s.firstLine && fits(cells, s.columns):
		c.oddities[hashRows].add(number, 1)
	default:
		c.oddities[comments].add(number, 1)
		return nil, nil
	}
	if c.joined && bytes.IndexByte(line, quotedBreak) >= 0 {
		c.oddities[joinedRows].add(number, 1)
	}
	return cells, err
}

// The kinds of line that a user should hear of, since they may have been meant otherwise.
const (
	comments = iota
	hashRows
	joinedRows
)

var oddityNotes = [...]string{
	comments:   "lines skipped as comments",
	hashRows:   "rows that start with # and are read as data",
	joinedRows: "rows with a line break inside quotes",
}

// oddities counts the lines of each such kind.
type oddities [len(oddityNotes)]tally

type tally struct{ lines, first int }

func (t *tally) add(first, lines int) {
	if t.lines == 0 {
		t.first = first
	}
	t.lines += lines
}

func (o *oddities) note(summary *Summary) {
	for kind, t := range o {
		if t.lines > 0 {
			summary.notef("%s: %d, the first on line %d", oddityNotes[kind], t.lines, t.first)
		}
	}
}

// name returns what the header calls a column, or "".
func (s *sheet) name(column int) string {
	if column < 0 || column >= len(s.names) {
		return ""
	}
	return s.names[column]
}

// title returns a column's name for a message, or its number if it has none.
func (s *sheet) title(column int) string {
	if s.name(column) == "" {
		return strconv.Itoa(column + 1)
	}
	return quote([]byte(s.names[column]))
}

// lastColumn stands for a table's last column that is not ignored.
const lastColumn = "last"

// chosenColumns returns the columns, from 0, that the options ignore and keep.
func (s *sheet) chosenColumns(o ReadOptions, summary *Summary) (ignored, kept []int, err error) {
	find := func(what string, names []string) (columns []int) {
		for _, name := range names {
			column, fault := s.findColumn(what, strings.TrimSpace(name), summary)
			columns, err = append(columns, column), cmp.Or(err, fault)
		}
		return columns
	}
	ignored, kept = find("ignored column", o.IgnoreColumns), find("kept column", o.KeepColumns)
	for _, column := range kept {
		if err == nil && slices.Contains(ignored, column) {
			err = fmt.Errorf("column %s is both kept and ignored", s.title(column))
		}
	}
	return ignored, kept, err
}

// findColumn returns the column, from 0, that an option gives by a number from 1, by name, or as the last.
func (s *sheet) findColumn(what, name string, summary *Summary) (int, error) {
	// A name in another case will do if none is exact, except that "last" does not mean a column "Last".
	matches := func(other string) bool { return other == name }
	if name != lastColumn && !slices.Contains(s.names, name) {
		matches = func(other string) bool { return Fold(other) == Fold(name) }
	}
	column := slices.IndexFunc(s.names, matches)
	number, err := strconv.Atoi(name)
	switch {
	case err == nil && number >= 1 && number <= s.columns:
		if column >= 0 && column != number-1 {
			summary.notef("%s %d is counted from 1, and is not the column of that name", what, number)
		}
		return number - 1, nil
	case count(s.names, matches) > 1:
		return 0, fmt.Errorf("two columns are named %q; give the %s's number", name, what)
	case name == lastColumn && column >= 0 && column != s.columns-1:
		return 0, fmt.Errorf("column %d is named %q and is not the last; give the %s's number", column+1, name, what)
	case column >= 0:
		return column, nil
	case name == lastColumn:
		return s.columns - 1, nil
	case err == nil:
		return 0, fmt.Errorf("%s %d is not one of the data columns, which are numbered from 1 to %d",
			what, number, s.columns)
	case s.names == nil:
		return 0, fmt.Errorf("%s %q is named, but the file has no header", what, name)
	default:
		return 0, suggest.Unknown(what, name, s.names[:min(len(s.names), 50)])
	}
}

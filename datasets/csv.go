package datasets

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// delimiters is in order of precedence: beside a tab or a semicolon, a comma is a decimal mark.
const delimiters = "\t;|,"

// csvLayout is what the first lines of a file say about the rest.
type csvLayout struct {
	delimiter byte
	columns   int
	names     []string // Nil without a header.
	label     int
	rowNames  bool // The first column is an unnamed index, as pandas and R write.

	trailing     bool // Lines end in a delimiter.
	decimalComma bool
}

func readCSV(r *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	// Lines of a wide table can outgrow the reader's window, so the head is read and put back.
	var head [][]byte
	for size, filled := 0, 0; size < textfile.Window || filled < 4; {
		line, err := r.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, &ParseError{Line: len(head) + 1, Err: err}
		}
		head, size = append(head, line), size+len(line)
		if !isBlankRow(line) {
			filled++
		}
		if err != nil {
			break
		}
	}
	layout, preamble, err := findLayout(head, o, summary)
	if err != nil {
		return nil, err
	}
	b := &builder{options: o, summary: summary}
	rest := io.MultiReader(bytes.NewReader(bytes.Join(head[preamble:], nil)), r)
	if err := scan(rest, preamble+1, layout.parseLine, b); err != nil {
		return nil, err
	}
	features := layout.columns - 1
	if layout.rowNames {
		features--
	}
	return b.finish(0, features)
}

func isBlankRow(line []byte) bool {
	line = bytes.TrimLeft(line, " \r\n"+delimiters)
	return len(line) == 0 || isComment(line)
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|(VALUE|REF|NUM|NULL)!|NAME\?)`)

// isComment does not take a row that starts with a spreadsheet's error for one, since it must not vanish.
func isComment(line []byte) bool { return line[0] == '#' && !spreadsheetError.Match(line) }

// findLayout returns the layout and how many lines precede the data: titles, then perhaps a header.
func findLayout(head [][]byte, o ReadOptions, summary *Summary) (*csvLayout, int, error) {
	var filled []int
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
		return nil, 0, &ParseError{Line: first + 1, Err: errors.New("one column only: a row needs a label and features, separated by commas, semicolons or tabs")}
	}
	header := isHeader(cells, o.LabelColumn)
	l.trailing = l.columns > 2 && cells[l.columns-1] == "" && (header || l.delimiter == '\t')
	if l.trailing {
		l.columns--
	}
	if header {
		l.names, l.rowNames = cells[:l.columns], cells[0] == "" && l.columns > 2
		first++
	}
	if l.rowNames {
		l.label = 1
		summary.notef("the unnamed first column is taken as row names")
	}
	l.decimalComma = bytes.ContainsRune(bytes.Join(head[first:], nil), ',') && l.delimiter != ','
	if err := l.findLabel(o.LabelColumn); err != nil {
		return nil, 0, err
	}
	if header {
		summary.notef("line %d is taken as a header, and column %s as the label", first, quote([]byte(l.names[l.label])))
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
		if 2*count > len(filled) || count == 1 && len(filled) == 2 && bytes.IndexByte(head[filled[1]], delimiter) >= 0 {
			return delimiter
		}
	}
	return ','
}

// isTitle reports whether a line has text in its first cell and nothing else.
func (l *csvLayout) isTitle(line []byte) bool {
	cells, err := l.split(line)
	return bytes.HasPrefix(line, []byte("sep=")) || err == nil && isText(cells[0]) && strings.Join(cells[1:], "") == ""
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
	return named || texts > 0 && (numbers == 0 || texts == 1 && numbers > 2 && countsUp(cells))
}

// countsUp reports whether the cells that are not text are consecutive whole numbers.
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

func isText(cell string) bool {
	_, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return errors.Is(err, strconv.ErrSyntax) && !slices.Contains([]string{"", "NA", "N/A", "NULL", "?"}, strings.ToUpper(cell))
}

func (l *csvLayout) findLabel(column string) error {
	if column == "" {
		return nil
	}
	if number, err := strconv.Atoi(column); err == nil {
		l.label = number - 1
		if number < 1 || number > l.columns || l.rowNames && number == 1 {
			return fmt.Errorf("label column %d is not one of the data columns, which are numbered from 1 to %d", number, l.columns)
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

// split returns a line's cells, unquoted and trimmed.
func (l *csvLayout) split(line []byte) ([]string, error) {
	reader := csv.NewReader(bytes.NewReader(bytes.TrimRight(line, " \r\n")))
	reader.Comma = rune(l.delimiter)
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

func (l *csvLayout) parseLine(line []byte, c *chunk) error {
	if isBlankRow(line) {
		return nil
	}
	separator := []byte{l.delimiter}
	if bytes.IndexByte(line, '"') >= 0 {
		cells, err := l.split(line)
		if err != nil {
			return err
		}
		line = []byte(strings.Join(cells, "\n"))
		separator = []byte("\n")
	} else {
		line = bytes.TrimRight(line, "\r\n")
	}
	cells := bytes.Count(line, separator) + 1
	if cells > l.columns && (l.trailing || l.delimiter == '\t') {
		line = bytes.TrimRight(line, " "+string(separator))
		cells = bytes.Count(line, separator) + 1
	}
	if cells != l.columns {
		return fmt.Errorf("ragged row: %d cells where the first row has %d", cells, l.columns)
	}

	var label float64
	column, feature := -1, int32(0)
	for cell := range bytes.SplitSeq(line, separator) {
		column++
		if column == 0 && l.rowNames {
			continue
		}
		value, err := l.parseCell(bytes.TrimSpace(cell))
		if err != nil {
			return fmt.Errorf("column %d: %w", column+1, err)
		}
		if column == l.label {
			label = value
			continue
		}
		if value != 0 {
			c.indices, c.values = append(c.indices, feature), append(c.values, value)
		}
		feature++
	}
	c.labels = append(c.labels, label)
	c.row.end = int(feature)
	return nil
}

func (l *csvLayout) parseCell(cell []byte) (float64, error) {
	if len(cell) == 0 {
		return 0, errors.New("empty cell")
	}
	comma := bytes.IndexByte(cell, ',')
	switch {
	case l.decimalComma && bytes.IndexByte(cell, '.') >= 0:
		return 0, fmt.Errorf("%s has a point in a file with decimal commas; save it without thousands separators", quote(cell))
	case comma >= 0 && l.delimiter == ',':
		return 0, fmt.Errorf("the comma in %s could mark decimals or thousands; use a decimal point, or semicolons between cells", quote(cell))
	case comma >= 0:
		cell[comma] = '.'
	}
	value, ok := parseNumber(cell)
	if ok {
		return value, nil
	}
	if comma >= 0 {
		cell[comma] = ','
	}
	return 0, notANumber("cell", cell)
}

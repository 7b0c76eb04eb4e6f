package datasets

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// eachLine calls visit with each line and its number, until it fails.
func eachLine(r io.Reader, visit func(number int, line []byte) error) error {
	lines := lineReader{r: r, line: 1}
	var c chunk
	for {
		readErr := lines.fill(&c)
		number := c.firstLine
		for line := range bytes.Lines(c.text) {
			if err := visit(number, bytes.TrimSpace(bytes.TrimPrefix(line, []byte(textfile.BOM)))); err != nil {
				return err
			}
			number++
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		}
		if readErr != nil {
			return &ParseError{Line: lines.line, Err: readErr}
		}
	}
}

// edgeReader reads "from to [weight ...]" lines, in which an id is any word.
type edgeReader struct {
	arcList
	vertices map[string]int32
	ids      []string
	columns  int
	numbered bool // The ids of the first lines are whole numbers, so all must be.
}

func readEdges(r *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	head, _ := r.Peek(textfile.Window) // A read error comes back with the next read.
	if bytes.HasPrefix(head, []byte("%%MatrixMarket")) {
		return nil, &ParseError{Line: 1, Err: errors.New("a Matrix Market file is not an edge list: remove its header and its size line")}
	}
	e := &edgeReader{arcList: arcList{options: o, summary: summary}, vertices: map[string]int32{}}
	preamble := e.findPreamble(head)
	err := eachLine(r, func(number int, line []byte) error {
		fields := edgeFields(line)
		if len(fields) == 0 {
			return nil
		}
		if number <= preamble {
			summary.notef("line %d is taken as a header", number)
			return nil
		}
		if err := e.check(fields); err != nil {
			return e.fault(number, err)
		}
		return e.add(e.vertex(fields[0]), e.vertex(fields[1]))
	})
	if err != nil {
		return nil, err
	}
	if e.columns > 2 {
		summary.notef("only the first two of %d columns are read", e.columns)
	}
	if e.numbered {
		e.sortVertices()
	}
	return e.finish(len(e.ids))
}

// edgeFields splits at commas, semicolons or tabs if the line has any, so that ids may hold spaces, and otherwise at spaces.
func edgeFields(line []byte) []string {
	if len(line) == 0 || isComment(line) || line[0] == '%' {
		return nil
	}
	text := string(line)
	for _, comment := range []string{" #", "\t#", " %", "\t%"} {
		text, _, _ = strings.Cut(text, comment)
	}
	var fields []string
	if k := strings.IndexAny(text, ",;"); k >= 0 {
		fields = strings.Split(text, text[k:k+1])
	} else if fields = strings.FieldsFunc(text, func(r rune) bool { return r == '\t' }); len(fields) < 2 || isDigit(text[0]) {
		fields = strings.Fields(text)
	}
	for k, field := range fields {
		fields[k] = strings.Trim(field, "\" \t")
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// wholeNumber also reads 7.0e+00, as NumPy writes ids by default.
func wholeNumber(field string) (int64, bool) {
	if number, err := strconv.ParseInt(field, 10, 64); err == nil {
		return number, true
	}
	value, ok := parseNumber([]byte(field))
	return int64(value), ok && value == math.Trunc(value) && math.Abs(value) < 1<<53
}

func isWhole(field string) bool {
	_, ok := wholeNumber(field)
	return ok
}

// findPreamble returns the number of the last title or header line. Above numeric ids
// that is any line of words; above other ids, only the usual column names.
func (e *edgeReader) findPreamble(head []byte) int {
	var rows [][]string
	var numbers []int
	number := 0
	for line := range bytes.Lines(head) {
		number++
		if fields := edgeFields(bytes.TrimSpace(line)); len(fields) > 0 {
			rows = append(rows, fields)
			numbers = append(numbers, number)
		}
	}
	isNumeric := func(fields []string) bool { return len(fields) > 1 && isWhole(fields[0]) && isWhole(fields[1]) }
	words := 0
	for words < min(2, len(rows)) && !isWhole(rows[words][0]) && (len(rows[words]) != 2 || !isWhole(rows[words][1])) {
		words++
	}
	numeric := 0
	for _, fields := range rows[words:] {
		if isNumeric(fields) {
			numeric++
		}
	}
	e.numbered = 2*numeric > len(rows)-words
	switch {
	case words == 0:
		return 0
	case e.numbered:
		return numbers[words-1]
	case len(rows[0]) > 1 && slices.Contains(
		[]string{"from to", "source target", "src dst", "source destination", "node1 node2"},
		strings.ToLower(rows[0][0]+" "+rows[0][1])):
		return numbers[0]
	default:
		return 0
	}
}

func (e *edgeReader) check(fields []string) error {
	switch {
	case len(fields) < 2 || fields[0] == "" || fields[1] == "":
		return errors.New("an arc needs two vertex ids")
	case e.columns > 0 && len(fields) != e.columns:
		return fmt.Errorf("ragged row: %d fields where the first arc has %d", len(fields), e.columns)
	case len(fields) > 4 || strings.Contains(fields[1], ":") && isWhole(fields[0]):
		return errors.New(`not an edge list: a line is "from to", with at most a weight and a time after it`)
	case e.numbered && (!isWhole(fields[0]) || !isWhole(fields[1])):
		return fmt.Errorf("%s is not two whole numbers, as the other arcs are", quote([]byte(fields[0]+" "+fields[1])))
	}
	e.columns = len(fields)
	return nil
}

func (e *edgeReader) vertex(id string) int32 {
	if e.numbered && (id[0] == '0' || strings.ContainsAny(id, "+-.eE")) {
		number, _ := wholeNumber(id)
		id = strconv.FormatInt(number, 10) // 007 is 7.
	}
	v, ok := e.vertices[id]
	if !ok {
		v = int32(len(e.ids))
		e.vertices[id], e.ids = v, append(e.ids, id)
	}
	return v
}

// sortVertices renumbers the vertices by ascending id.
func (e *edgeReader) sortVertices() {
	numbers := make([]int64, len(e.ids))
	order := make([]int32, len(e.ids))
	for v, id := range e.ids {
		numbers[v], _ = strconv.ParseInt(id, 10, 64)
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(numbers[a], numbers[b]) })
	rank := make([]int32, len(order))
	for position, v := range order {
		rank[v] = int32(position)
	}
	for k, arc := range e.arcs {
		e.arcs[k] = Arc{rank[arc.From], rank[arc.To]}
	}
}

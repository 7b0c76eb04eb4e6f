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

// eachLine calls visit with each line, trimmed, and its number from 1, until it fails.
// The line's bytes are reused after the call.
func eachLine(r io.Reader, visit func(number int, line []byte) error) error {
	lines := lineReader{r: r, line: 1}
	var c chunk
	for {
		// The lines that came before a read error are visited first.
		readErr := lines.fill(&c)
		number := c.firstLine
		for line := range bytes.Lines(c.text) {
			line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte(textfile.BOM)))
			if err := visit(number, line); err != nil {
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
	vertices map[string]int32 // Each id's number, in order of first appearance.
	ids      []string         // The inverse of vertices.
	columns  int              // Fields in the first arc; 0 before it.
	numbered bool             // The ids of the first lines are whole numbers, so all must be.
}

// readEdges reads an edge list. Vertices are numbered from 0 without gaps:
// by ascending id if the ids are numbers, and otherwise as they appear.
func readEdges(r *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	head, _ := r.Peek(textfile.Window) // A read error comes back with the next read.
	if bytes.HasPrefix(head, []byte("%%MatrixMarket")) {
		fault := errors.New("a Matrix Market file is not an edge list: remove its header and its size line")
		return nil, &ParseError{Line: 1, Err: fault}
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

// edgeFields returns a trimmed line's fields without quotes, or nil for a comment.
func edgeFields(line []byte) []string {
	if len(line) == 0 || isComment(line) || line[0] == '%' {
		return nil
	}
	text := string(line)
	// A mark starts a comment only after white space, so an id may contain one.
	for _, comment := range []string{" #", "\t#", " %", "\t%"} {
		text, _, _ = strings.Cut(text, comment)
	}
	fields := splitArc(text)
	for k, field := range fields {
		fields[k] = strings.Trim(field, "\" \t")
	}
	// A delimiter at the end of the line makes no field.
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// splitArc splits at commas, semicolons or tabs if the line has any, so that ids may hold spaces,
// and otherwise at spaces. A line that starts with a digit may mix tabs and spaces.
func splitArc(text string) []string {
	if k := strings.IndexAny(text, ",;"); k >= 0 {
		return strings.Split(text, text[k:k+1])
	}
	fields := strings.FieldsFunc(text, func(r rune) bool { return r == '\t' })
	if len(fields) < 2 || isDigit(text[0]) {
		return strings.Fields(text)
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

// usualHeaders are the pairs of column names, in lower case, that are not taken for vertex ids.
var usualHeaders = []string{"from to", "source target", "src dst", "source destination", "node1 node2"}

// findPreamble returns the number of the last title or header line, or 0, and sets e.numbered.
// Above numeric ids that is any line of words; above other ids, only the usual column names.
func (e *edgeReader) findPreamble(head []byte) int {
	var rows [][]string
	var numbers []int // Each row's line.
	number := 0
	for line := range bytes.Lines(head) {
		number++
		if fields := edgeFields(bytes.TrimSpace(line)); len(fields) > 0 {
			rows = append(rows, fields)
			numbers = append(numbers, number)
		}
	}

	// At most two rows of words can lead: a title and a header.
	isWords := func(fields []string) bool {
		return !isWhole(fields[0]) && (len(fields) != 2 || !isWhole(fields[1]))
	}
	words := 0
	for words < min(2, len(rows)) && isWords(rows[words]) {
		words++
	}

	// The majority of the other rows decides whether ids are numbers.
	numeric := 0
	for _, fields := range rows[words:] {
		if len(fields) > 1 && isWhole(fields[0]) && isWhole(fields[1]) {
			numeric++
		}
	}
	e.numbered = 2*numeric > len(rows)-words

	switch {
	case words == 0:
		return 0
	case e.numbered:
		return numbers[words-1]
	case len(rows[0]) > 1 && slices.Contains(usualHeaders, strings.ToLower(rows[0][0]+" "+rows[0][1])):
		return numbers[0]
	default:
		return 0
	}
}

// check says why a line is not an arc. The first good line fixes the number of columns.
func (e *edgeReader) check(fields []string) error {
	switch {
	case len(fields) < 2 || fields[0] == "" || fields[1] == "":
		return errors.New("an arc needs two vertex ids")
	case e.columns > 0 && len(fields) != e.columns:
		return fmt.Errorf("ragged row: %d fields where the first arc has %d", len(fields), e.columns)
		// A whole number and then a colon is a row of LIBSVM text.
	case len(fields) > 4 || strings.Contains(fields[1], ":") && isWhole(fields[0]):
		return errors.New(`not an edge list: a line is "from to", with at most a weight and a time after it`)
	case e.numbered && (!isWhole(fields[0]) || !isWhole(fields[1])):
		return fmt.Errorf("%s is not two whole numbers, as the other arcs are", quote([]byte(fields[0]+" "+fields[1])))
	}
	e.columns = len(fields)
	return nil
}

// vertex returns an id's number, and gives a new id the next one.
func (e *edgeReader) vertex(id string) int32 {
	// One number has many spellings. An id of plain digits without a leading zero is already the usual one.
	if e.numbered && (id[0] == '0' || strings.ContainsAny(id, "+-.eE")) {
		number, _ := wholeNumber(id)
		id = strconv.FormatInt(number, 10) // 007 is 7.
	}
	v, ok := e.vertices[id]
	if !ok {
		v = int32(len(e.ids))
		e.vertices[id] = v
		e.ids = append(e.ids, id)
	}
	return v
}

// sortVertices renumbers the vertices by ascending id, so that their numbers do not depend on the order of the arcs.
// It changes the arcs alone: vertices and ids keep the old numbers.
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

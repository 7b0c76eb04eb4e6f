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
	vertices map[vertexID]int32 // Each id's number, in order of first appearance.
	ids      []vertexID         // The inverse of vertices.
	columns  int                // Fields in the first arc; 0 before it.
	numbered bool               // The ids of the first lines are whole numbers, so all must be.
	rowNames bool               // The first field is a row's name, as pandas and R write.
	konect   string             // The kind of graph that a KONECT banner declares, or "".
}

// vertexID names a vertex. Its side is 1 in the second column of a bipartite graph, and otherwise 0.
type vertexID struct {
	side int
	name string
}

// readEdges reads an edge list. Vertices are numbered from 0 without gaps:
// by ascending id if the ids are numbers, and otherwise as they appear.
func readEdges(r *bufio.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	head, _ := r.Peek(textfile.Window) // A read error comes back with the next read.
	e := &edgeReader{arcList: arcList{options: o, summary: summary}, vertices: map[vertexID]int32{}}
	e.konect = konectKind(head)
	secondSide := 0
	if e.konect == "bip" {
		secondSide = 1
		summary.notef("the graph is bipartite, so each column has its own vertices")
	}
	preamble := e.findPreamble(head)
	err := eachLine(r, func(number int, line []byte) error {
		fields := edgeFields(line)
		if len(fields) == 0 {
			return nil
		}
		if number <= preamble {
			summary.notef("line %d is taken as a header; --header no reads it as an arc", number)
			return nil
		}
		if e.rowNames {
			fields = fields[1:]
		}
		if err := e.check(fields); err != nil {
			return e.fault(number, err)
		}
		return e.add(e.vertex(0, fields[0]), e.vertex(secondSide, fields[1]))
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

// check says why a line is not an arc. The first good line fixes the number of columns.
func (e *edgeReader) check(fields []string) error {
	switch {
	case len(fields) < 2 || fields[0] == "" || fields[1] == "":
		return errors.New("an arc needs two vertex ids")
		// KONECT lets an arc go without its weight or time.
	case e.konect == "" && e.columns > 0 && len(fields) != e.columns:
		return fmt.Errorf("ragged row: %d fields where the first arc has %d", len(fields), e.columns)
		// A whole number and then a colon is a row of LIBSVM text.
	case len(fields) > 4 || strings.Contains(fields[1], ":") && isWhole(fields[0]):
		return errors.New(`not an edge list: a line is "from to", with at most a weight and a time after it`)
	case e.numbered && (!isWhole(fields[0]) || !isWhole(fields[1])):
		return fmt.Errorf("%s is not two whole numbers, as the other arcs are", quote([]byte(fields[0]+" "+fields[1])))
	}
	e.columns = max(e.columns, len(fields))
	return nil
}

// vertex returns an id's number, and gives a new id the next one.
func (e *edgeReader) vertex(side int, id string) int32 {
	// One number has many spellings. An id of plain digits without a leading zero is already the usual one.
	if e.numbered && (id[0] == '0' || strings.ContainsAny(id, "+-.eE")) {
		number, _ := wholeNumber(id)
		id = strconv.FormatInt(number, 10) // 007 is 7.
	}
	key := vertexID{side, id}
	v, ok := e.vertices[key]
	if !ok {
		v = int32(len(e.ids))
		e.vertices[key] = v
		e.ids = append(e.ids, key)
	}
	return v
}

// sortVertices renumbers the vertices by side and ascending id, so that the order of the arcs does not matter.
// It changes the arcs alone: vertices and ids keep the old numbers.
func (e *edgeReader) sortVertices() {
	numbers := make([]int64, len(e.ids))
	order := make([]int32, len(e.ids))
	for v, id := range e.ids {
		numbers[v], _ = strconv.ParseInt(id.name, 10, 64)
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(e.ids[a].side, e.ids[b].side), cmp.Compare(numbers[a], numbers[b]))
	})

	rank := make([]int32, len(order))
	for position, v := range order {
		rank[v] = int32(position)
	}
	for k, arc := range e.arcs {
		e.arcs[k] = Arc{rank[arc.From], rank[arc.To]}
	}
}

package datasets

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/machine"
)

// edgeReader reads "from to [weight ...]" lines, in which an id is any word.
type edgeReader struct {
	arcList
	*sheet
	ends     [2]int // The columns of an arc's vertices.
	chosen   bool   // The header or the options gave them, so there may be any number of others.
	numbered bool   // The ids of the first lines are whole numbers, so all must be.
	aligned  bool   // A run of tabs is one delimiter.
	konect   string // The kind of graph that a KONECT banner declares, or "".
	width    int    // Cells in the first arc; 0 before it.

	vertices [2]map[string]int32 // For each side, each id's number, in order of first appearance.
	ids      []vertexID          // The inverse of vertices.

	nameBytes, fitted int // The memory that those take, and how much of it is known to fit.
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
	e := &edgeReader{
		arcList: arcList{options: o, summary: summary}, konect: konectKind(head), vertices: [2]map[string]int32{{}, {}},
	}
	secondSide := 0
	if e.konect == "bip" {
		secondSide = 1
		summary.notef("the graph is bipartite, so each column has its own vertices")
	}
	s, lines, err := openSheet(r, true, o, summary)
	if err != nil {
		return nil, err
	}
	e.sheet = s
	if err := e.findEnds(); err != nil {
		return nil, err
	}

	var c chunk
	err = lines.each(&c, func(number int, line []byte) error {
		cells, err := e.cells(number, line, &c)
		if cells == nil && err == nil {
			return nil
		}
		var from, to []byte
		if err == nil {
			from, to, err = e.parseArc(cells)
		}
		if err != nil {
			return e.fault(number, err)
		}
		if err := e.fitNames(); err != nil {
			return &ParseError{Line: number, Err: err}
		}
		return e.add(e.vertex(0, from), e.vertex(secondSide, to))
	})
	if err != nil {
		return nil, err
	}

	c.oddities.note(summary)
	if e.width > 2 {
		summary.notef("only columns %s and %s of %d are read; to choose the ends of an arc, use --keep-columns A,B",
			e.title(e.ends[0]), e.title(e.ends[1]), e.width)
	}
	if e.numbered {
		e.sortVertices()
	}
	return e.finish(len(e.ids))
}

// parseArc returns the ids in a line's cells, or says why it is not an arc. The first good line fixes the width.
func (e *edgeReader) parseArc(cells [][]byte) (from, to []byte, err error) {
	if len(cells) == 1 {
		line := string(cells[0])
		cells = cells[:0]
		for _, cell := range e.resplit(line) {
			cells = append(cells, []byte(cell))
		}
	}
	if e.aligned {
		cells = slices.DeleteFunc(cells, func(cell []byte) bool { return len(cell) == 0 })
	}
	width := filled(cells)
	if width <= e.ends[1] || len(cells[e.ends[0]]) == 0 || len(cells[e.ends[1]]) == 0 {
		return nil, nil, missingError{errors.New("an arc needs two vertex ids")}
	}
	if fits(cells, len(e.names)) {
		width = len(e.names)
	}
	from, to = cells[e.ends[0]], cells[e.ends[1]]
	switch {
	// KONECT lets an arc go without its weight or time.
	case e.konect == "" && e.width > 0 && !fits(cells, e.width):
		return nil, nil, fmt.Errorf("ragged row: %d fields where the first arc has %d", width, e.width)
	// A whole number and then a colon is a row of LIBSVM text.
	case !e.chosen && (width > 4 || bytes.IndexByte(to, ':') >= 0 && isWhole(string(from))):
		return nil, nil, errors.New(`not an edge list: a line is "from to", with at most a weight and a time ` +
			`after it; if two of its columns are the ends of an arc, use --keep-columns A,B`)
	case e.numbered && (!isWhole(string(from)) || !isWhole(string(to))):
		pair := quote(fmt.Appendf(nil, "%s %s", from, to))
		err = fmt.Errorf("%s is not two whole numbers, as the other arcs are", pair)
		if isMissing(string(from)) || isMissing(string(to)) {
			err = missingError{err}
		}
		return nil, nil, err
	}
	if e.width == 0 || e.konect != "" {
		e.width = max(e.width, width)
	}
	return from, to, nil
}

// vertex returns an id's number, and gives a new id the next one.
func (e *edgeReader) vertex(side int, id []byte) int32 {
	// One number has many spellings. An id of plain digits without a leading zero is already the usual one.
	if e.numbered && (id[0] == '0' || slices.ContainsFunc(id, func(c byte) bool { return !isDigit(c) })) {
		number, _ := wholeNumber(string(id))
		id = strconv.AppendInt(nil, number, 10) // 007 is 7.
	}
	v, ok := e.vertices[side][string(id)]
	if !ok {
		v = int32(len(e.ids))
		name := string(id)
		e.vertices[side][name] = v
		e.ids = append(e.ids, vertexID{side, name})
		e.nameBytes += bytesPerName + len(name)
	}
	return v
}

// bytesPerName covers a vertex's entries in vertices and ids, while those grow.
const bytesPerName = 120

// fitNames refuses ids that are too many or too long, before they have filled the memory.
func (e *edgeReader) fitNames() error {
	const checkEvery = 1 << 20
	if e.nameBytes < e.fitted+checkEvery {
		return nil
	}
	e.fitted = e.nameBytes
	return machine.Fit("the graph up to this line", float64(e.nameBytes))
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

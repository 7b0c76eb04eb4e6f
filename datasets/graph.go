package datasets

import (
	"fmt"

	"github.com/vrbench/vrbench/internal/machine"
)

// Arc is a directed edge between vertices numbered from 0.
type Arc struct{ From, To int32 }

// FromArcs lays a graph out for vertex cover. The features are the vertices and then
// one slack per arc. Row k has +1 at both ends of arc k, -1 at its slack, and label 1.
// An arc must join two different vertices.
func FromArcs(vertices int, arcs []Arc) (*Dataset, error) {
	if err := fitGraph(vertices, len(arcs)); err != nil {
		return nil, err
	}
	m := &Matrix{
		rows: len(arcs), cols: vertices + len(arcs), offsets: make([]int64, len(arcs)+1),
		indices: make([]int32, 0, 3*len(arcs)), values: make([]float64, 0, 3*len(arcs)),
	}
	labels := make([]float64, len(arcs))
	for k, arc := range arcs {
		// A row's indices must ascend, so the arc's direction is not kept.
		lo, hi := min(arc.From, arc.To), max(arc.From, arc.To)
		if lo < 0 || lo == hi || int(hi) >= vertices {
			return nil, fmt.Errorf("arc %d→%d does not join two of %d vertices", arc.From, arc.To, vertices)
		}
		m.indices = append(m.indices, lo, hi, int32(vertices+k))
		m.values = append(m.values, 1, 1, -1)
		m.offsets[k+1] = int64(len(m.values))
		labels[k] = 1
	}
	return &Dataset{X: m, Labels: labels, Vertices: vertices}, nil
}

// bytesPerArc covers an Arc, its row's three entries, its offset and its label.
const bytesPerArc = 60

// fitGraph refuses a graph whose features would be too many to index, or to solve for in memory.
func fitGraph(vertices, arcs int) error {
	if vertices < 0 || arcs < 0 || vertices > MaxDim-arcs {
		return fmt.Errorf("%d vertices and %d arcs: their sum must be between 0 and %d", vertices, arcs, MaxDim)
	}
	what := fmt.Sprintf("a graph of %d vertices and %d arcs", vertices, arcs)
	return machine.Fit(what, bytesPerArc*float64(arcs)+vectorsPerSolve*8*float64(vertices+arcs))
}

// arcList gathers a graph's arcs for any of the graph readers.
// It does for them what builder does for tables: it applies Keep and SkipBadRows, and fills in the summary.
type arcList struct {
	options    ReadOptions
	summary    *Summary
	arcs       []Arc
	selfLoops  int
	firstFault *ParseError
}

// add takes the file's next arc. A self-loop is dropped, and does not count as a row.
func (a *arcList) add(from, to int32) error {
	if from == to {
		a.selfLoops++
		return nil
	}
	if a.options.Keep == nil || a.options.Keep(a.summary.Rows) {
		a.arcs = append(a.arcs, Arc{from, to})
	}
	a.summary.Rows++

	// A graph that is too large is refused on the way, before it has filled the memory.
	const checkEvery = 1 << 20
	if a.summary.Rows%checkEvery == 0 {
		return fitGraph(0, len(a.arcs))
	}
	return nil
}

// fault returns the error for a bad line, or nil if bad lines are to be skipped.
func (a *arcList) fault(line int, err error) error {
	fault := &ParseError{Line: line, Err: err}
	if !a.options.SkipBadRows {
		return adviseSkipping(fault)
	}
	a.summary.Skipped++
	if a.firstFault == nil {
		a.firstFault = fault
	}
	return nil
}

// finish lays out the kept arcs, and notes what was left out.
func (a *arcList) finish(vertices int) (*Dataset, error) {
	if a.summary.Rows == 0 && a.selfLoops > 0 {
		return nil, fmt.Errorf("all %d arcs are self-loops", a.selfLoops)
	}
	if err := a.summary.finish(a.firstFault); err != nil {
		return nil, err
	}
	if a.selfLoops > 0 {
		a.summary.notef("dropped %d self-loops", a.selfLoops)
	}
	return FromArcs(vertices, a.arcs)
}

package metric

import (
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
)

// A Term is a metric of a cell, at a target.
type Term struct {
	Cell   *Cell
	Metric spec.Metric
	To     spec.Target
}

// Pairs returns the cells whose measured times are divided to give one term, or the ratio of two.
// It reads no sample. The list may have repeats.
func (e *Experiment) Pairs(terms ...Term) (pairs [][2]spec.Cell) {
	add := func(a, b *Cell) {
		if a != b && adjoinable(a, b) {
			pairs = append(pairs, [2]spec.Cell{a.Cell, b.Cell})
		}
	}
	for _, t := range terms {
		if t.Metric.Timed() && t.Metric.Scaling() {
			for _, base := range e.Inputs(t.Cell, t.Metric, spec.Target{}) {
				add(t.Cell, base)
			}
		}
	}
	if len(terms) < 2 || !terms[0].Metric.Timed() || !terms[1].Metric.Timed() {
		return pairs
	}
	a, b := terms[0].Cell, terms[1].Cell
	switch base := e.bridge(a, b); {
	case terms[0].Metric.Scaling() && a.Threads != b.Threads: // Each has its base already.
	case base != nil:
		add(a, base)
		add(b, base)
	default:
		add(a, b)
	}
	return pairs
}

// adjoinable reports whether two cells can be in one block, which has one problem and one count of threads above 1.
func adjoinable(a, b *Cell) bool {
	return a.Mode == spec.Measured && b.Mode == spec.Measured && a.Skipped == "" && b.Skipped == "" &&
		spec.Problem(a.Cell) == spec.Problem(b.Cell) && (a.Threads == b.Threads || min(a.Threads, b.Threads) == 1)
}

// bridge returns the one-thread cell through which to relate two that only their threads keep from sharing a block.
// It is nil for any others.
func (e *Experiment) bridge(a, b *Cell) *Cell {
	if a.Threads > b.Threads {
		a, b = b, a
	}
	if base := e.Serial(a); !adjoinable(a, b) && adjoinable(a, base) && adjoinable(b, base) {
		return base
	}
	return nil
}

// Shown returns the cells that a selection has of a variant on a data set. Work that two sweeps share is there once.
func (e *Experiment) Shown(p spec.Selection, data, variant string) (all []*Cell) {
	type work struct {
		spec.Cell
		series string
	}
	seen := map[work]bool{}
	for _, sweep := range p.Sweeps {
		for _, c := range e.picked(spec.Quantity{Sweep: sweep, Data: data, Variant: variant}, p.Threads) {
			key := work{Cell: spec.WithoutSweep(c.Cell)}
			if len(p.Sweeps) > 1 && c.Record != nil {
				key.series = c.Record.Series()
			}
			if !seen[key] {
				all, seen[key] = append(all, c), true
			}
		}
	}
	return all
}

// ShownOn returns those of all its variants.
func (e *Experiment) ShownOn(p spec.Selection, data string) (cells []*Cell) {
	for _, variant := range p.Variants {
		cells = append(cells, e.Shown(p, data, variant)...)
	}
	return cells
}

// picked returns a curve's cells on the picked threads, or all if none are.
// It takes the most threads that ran in place of a count that the machine or the sweep lacks.
func (e *Experiment) picked(curve spec.Quantity, picks []spec.Pick) []*Cell {
	cells := e.Select(curve.Sweep, curve.Data, curve.Variant)
	if len(picks) == 0 || len(cells) == 0 {
		return cells
	}
	var counts []int
	for _, curve.Threads = range picks {
		if !e.Find(curve).Tried() {
			curve.Threads = 0 // The zero pick is the greatest.
		}
		counts = append(counts, e.Find(curve).Threads)
	}
	return slices.DeleteFunc(cells, func(c *Cell) bool { return !slices.Contains(counts, c.Threads) })
}

// Term returns the one that a quantity picks.
func (e *Experiment) Term(q spec.Quantity) Term { return Term{e.Find(q), q.Metric, q.To} }

// Quantity returns the picks that lead to the term.
func (t Term) Quantity() spec.Quantity {
	q := t.Cell.Quantity()
	q.Metric, q.To = t.Metric, t.To
	return q
}

package iterate

import (
	"unsafe"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// A Part is an iterate's coordinates in one range, for the one thread that owns them.
// Its methods are those of Iterate, on a batch of rows. A row is given as the span of its entries in the range.
type Part interface {
	// Margins needs kernel.SpansAhead more spans than margins, which it prefetches.
	Margins(spans []kernel.Span, margins []float64)

	// Steps takes each row's slope already multiplied by eta. Learns is nil if ḡ does not change.
	Steps(spans []kernel.Span, eta float64, alphas, learns []float64)

	Learn(spans []kernel.Span, weights []float64)
}

// Divisible is an iterate whose coordinates threads can divide among them.
type Divisible interface {
	Iterate

	// Part returns the coordinates from lo to hi-1.
	Part(lo, hi int) Part
}

// sparsePart needs no range, since a step touches only the entries that it is given.
type sparsePart struct{ *Sparse }

// Part implements Divisible.
func (s *Sparse) Part(int, int) Part { return sparsePart{s} }

func (s sparsePart) Margins(spans []kernel.Span, margins []float64) {
	indices, values := s.p.Entries()
	kernel.CellDots(s.cells, indices, values, spans, margins)
}

func (s sparsePart) Steps(spans []kernel.Span, eta float64, alphas, learns []float64) {
	if eta == s.base && s.p.Reg.Uniform() && s.p.Reg.L1() == 0 {
		indices, values := s.p.Entries()
		if learns == nil {
			kernel.CellSteps(s.cells, indices, values, spans, alphas)
		} else {
			kernel.CellStepsLearn(s.cells, indices, values, spans, alphas, learns)
		}
		return
	}
	for k, span := range spans {
		indices, values := s.p.In(span)
		switch {
		case s.p.Reg.L1() > 0:
			s.prox(indices, values, eta, alphas[k], 0)
		case eta == s.base:
			kernel.CellStepBox(s.cells, indices, values, alphas[k], s.p.Reg.Box())
		default:
			kernel.CellStepScaled(s.cells, indices, values, alphas[k], eta/s.base, s.p.Reg.Box())
		}
		if learns != nil {
			kernel.CellLearn(s.cells, indices, values, learns[k])
		}
	}
}

func (s sparsePart) Learn(spans []kernel.Span, weights []float64) {
	indices, values := s.p.Entries()
	kernel.CellLearns(s.cells, indices, values, spans, weights)
}

// flatPart is a range of an x that is a plain vector.
type flatPart struct {
	flat
	lo, hi int
}

func (f *flatPart) Margins(spans []kernel.Span, margins []float64) {
	if !f.p.Dense {
		indices, values := f.p.Entries()
		kernel.SparseDots(f.X, indices, values, spans, margins)
		return
	}
	const ahead, head = 2, 256
	for k := range margins {
		_, soon := f.p.In(spans[k+ahead])
		kernel.PrefetchRow(nil, unsafe.SliceData(soon), min(len(soon), head))
		_, values := f.p.In(spans[k])
		margins[k] = kernel.Dot(f.X[f.lo:f.hi], values)
	}
}

// add adds a multiple of each span to a whole vector.
func (f *flatPart) add(v []float64, spans []kernel.Span, weights []float64) {
	if !f.p.Dense {
		indices, values := f.p.Entries()
		kernel.SparseAxpys(v, indices, values, spans, weights)
		return
	}
	for k, span := range spans {
		_, values := f.p.In(span)
		kernel.Combine(v[f.lo:f.hi], 1, values, weights[k])
	}
}

type densePart struct {
	flatPart
	mean []float64
}

// Part implements Divisible.
func (d *Dense) Part(lo, hi int) Part { return &densePart{flatPart{d.flat, lo, hi}, d.Mean} }

func (d *densePart) Steps(spans []kernel.Span, eta float64, alphas, learns []float64) {
	p, keep := d.p, 1-eta*d.p.Reg.Smoothness()
	x, mean := d.X[d.lo:d.hi], d.mean[d.lo:d.hi]
	for k, span := range spans {
		indices, values := p.In(span)
		switch {
		case p.Reg.L1() > 0:
			d.prox(indices, values, eta, alphas[k])
		case !p.Reg.Uniform():
			p.Reg.Descend(d.lo, d.X[:d.hi], d.mean, eta, indices, values, alphas[k])
		case p.Dense:
			kernel.Combine3(x, keep, mean, -eta, values, -alphas[k])
		default:
			kernel.Combine(x, keep, mean, -eta)
			kernel.SparseAxpy(d.X, indices, values, -alphas[k])
		}
		if learns != nil {
			d.Learn(spans[k:k+1], learns[k:k+1])
		}
	}
}

func (d *densePart) Learn(spans []kernel.Span, weights []float64) { d.add(d.mean, spans, weights) }

type dualPart struct{ flatPart }

// Part implements Divisible.
func (d *flatDual) Part(lo, hi int) Part { return &dualPart{flatPart{d.flat, lo, hi}} }

// Steps changes the signs of alphas.
func (d *dualPart) Steps(spans []kernel.Span, _ float64, alphas, _ []float64) {
	kernel.Scale(alphas, -1)
	d.add(d.X, spans, alphas)
}

func (*dualPart) Learn([]kernel.Span, []float64) {}

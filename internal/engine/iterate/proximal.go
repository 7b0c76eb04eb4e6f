package iterate

import (
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// This file has the steps under an L1 term of weight w. Each goes against the loss's gradient, and then applies
// the proximal map of the whole regulariser:
//
//	x ← soft(x − η(slope·a + ḡ), ηw) / (1 + ηλ)
//
// The sparse step does so on its row's support, with ḡ, w and λ divided by pⱼ (Pedregosa, Leblond and
// Lacoste-Julien 2017).

// prox is Sparse.Step under an L1 term, along some entries of a row. Alpha is η times the slope.
func (s *Sparse) prox(indices []int32, values []float64, eta, alpha, learn float64) {
	l1 := s.p.Reg.L1()
	switch {
	case s.access.AtomicX:
		kernel.CellProxCAS(s.cells, indices, values, alpha, eta/s.base, l1)
	case eta != s.base:
		kernel.CellProxScaled(s.cells, indices, values, alpha, eta/s.base, l1)
	case learn == 0 || s.access.AtomicMean:
		kernel.CellProx(s.cells, indices, values, alpha, l1)
	default:
		kernel.CellProxLearn(s.cells, indices, values, alpha, learn, l1)
		return
	}
	if learn != 0 {
		s.learn(indices, values, learn)
	}
}

// denseProx has the constants of one dense step: x ← soft(keep·x + onMean·ḡ + onRow·a, threshold).
type denseProx struct{ keep, onMean, onRow, threshold float64 }

func newDenseProx(reg *objective.Regulariser, eta, alpha float64) denseProx {
	keep := 1 / (1 + eta*reg.Smoothness())
	return denseProx{keep, -keep * eta, -keep * alpha, keep * eta * reg.L1()}
}

// prox moves x as Dense.Step does, under an L1 term. Alpha is η times the slope.
func (d *Dense) prox(i int, eta, alpha float64) {
	p, c := d.p, newDenseProx(&d.p.Reg, eta, alpha)

	// A term that is absent gets a factor of 0, and a vector that is loaded anyway.
	mean, row := d.Mean, d.X
	if d.meanless {
		mean, c.onMean = d.X, 0
	}
	switch {
	case p.Dense:
		row = p.Full(i)
	case d.access.AtomicX: // A sparse row is added first, so that the sweep's threshold comes last.
		p.AddCAS(i, d.X, -alpha)
		c.onRow = 0
	default:
		p.Add(i, d.X, -alpha)
		c.onRow = 0
	}

	switch {
	case d.access.AtomicX:
		kernel.ProxCAS(d.X, c.keep, mean, c.onMean, row, c.onRow, c.threshold)
	case d.sweep != nil:
		d.sweep.Over(d.X, func(lo, hi int) {
			kernel.Prox(d.X[lo:hi], c.keep, mean[lo:hi], c.onMean, row[lo:hi], c.onRow, c.threshold)
		})
	default:
		kernel.Prox(d.X, c.keep, mean, c.onMean, row, c.onRow, c.threshold)
	}
}

// prox is Dense.prox on the part's coordinates.
func (d *densePart) prox(indices []int32, values []float64, eta, alpha float64) {
	c := newDenseProx(&d.p.Reg, eta, alpha)
	x := d.X[d.lo:d.hi]
	if !d.p.Dense {
		kernel.SparseAxpy(d.X, indices, values, -alpha)
		values, c.onRow = x, 0
	}
	kernel.Prox(x, c.keep, d.mean[d.lo:d.hi], c.onMean, values, c.onRow, c.threshold)
}

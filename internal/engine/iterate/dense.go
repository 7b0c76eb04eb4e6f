package iterate

import (
	"unsafe"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/machine"
)

// flat is x as a plain vector.
type flat struct {
	X []float64

	p      *objective.Problem
	access Access
}

// Vector returns zeros that start on a cache line and share none with their neighbours.
func Vector(n int) []float64 { return aligned(n, machine.Alloc) }

// Zeros is Vector for a long one, which threads clear together.
func Zeros(n int, split Split) []float64 {
	v := aligned(n, machine.Uncleared)
	split(n, func(lo, hi int) { clear(v[lo:hi]) })
	return v
}

func aligned(n int, alloc func(int) []float64) []float64 {
	const line = kernel.LineWords
	v := alloc(n + 3*line)
	skip := line - int(uintptr(unsafe.Pointer(&v[0]))/8%line)
	return v[skip : skip+n : skip+n]
}

func (f *flat) Margin(i int) float64 { return f.p.Dot(i, f.X) }
func (f *flat) Get(x []float64)      { copy(x, f.X) }
func (f *flat) Set(x []float64)      { copy(f.X, x) }

// Dense is the textbook update, which writes every coordinate: x ← x − η(slope·a + ḡ + c + r∘x), projected.
type Dense struct {
	flat

	// Mean is ḡ + c.
	Mean []float64

	meanless bool
	sweep    *Sweep // Nil unless other threads write x at the same time, with plain stores.
}

// NewDense returns x = 0. A meanless iterate promises that ḡ stays 0, which spares SGD the reading of it.
func NewDense(p *objective.Problem, access Access, meanless bool) *Dense {
	d := &Dense{flat: flat{X: Vector(p.Cols), p: p, access: access}, Mean: Vector(p.Cols), meanless: meanless}
	if !p.Reg.Uniform() {
		for j := range d.Mean {
			d.Mean[j] = p.Reg.Linear(j)
		}
	}
	return d
}

// WithSweep returns the same iterate for one thread, which goes over x in its own order.
// The regulariser must be uniform.
func (d *Dense) WithSweep(s *Sweep) *Dense {
	own := *d
	own.sweep = s
	return &own
}

// Step implements Iterate.
func (d *Dense) Step(i int, eta, slope, learn float64) {
	p, alpha := d.p, eta*slope
	switch {
	case p.Reg.L1() > 0:
		d.prox(i, eta, alpha)
	case d.access.AtomicX:
		indices, values := p.Matrix.Row(i)
		if d.meanless && p.Reg.Uniform() {
			kernel.ScaleRowCAS(d.X, 1-eta*p.Reg.Smoothness(), indices, values, alpha)
		} else {
			p.Reg.DescendCAS(d.X, d.Mean, eta, indices, values, alpha)
		}
	case !p.Reg.Uniform():
		indices, values := p.Matrix.Row(i)
		p.Reg.Descend(0, d.X, d.Mean, eta, indices, values, alpha)
	default:
		if d.sweep != nil {
			d.sweep.Over(d.X, func(lo, hi int) { d.descend(i, lo, hi, eta, alpha) })
		} else {
			d.descend(i, 0, len(d.X), eta, alpha)
		}
		if !p.Dense {
			p.Add(i, d.X, -alpha)
		}
	}
	if learn != 0 {
		d.Learn(i, learn)
	}
}

// descend applies a step's dense terms to a range of x. It reads no vector that the method does not need.
func (d *Dense) descend(i, lo, hi int, eta, alpha float64) {
	x, keep := d.X[lo:hi], 1-eta*d.p.Reg.Smoothness()
	switch {
	case d.p.Dense && d.meanless:
		kernel.Combine(x, keep, d.p.Full(i)[lo:hi], -alpha)
	case d.p.Dense:
		kernel.Combine3(x, keep, d.Mean[lo:hi], -eta, d.p.Full(i)[lo:hi], -alpha)
	case d.meanless:
		kernel.Scale(x, keep)
	default:
		kernel.Combine(x, keep, d.Mean[lo:hi], -eta)
	}
}

// Learn implements Iterate.
func (d *Dense) Learn(i int, weight float64) {
	if d.access.AtomicMean {
		d.p.AddCAS(i, d.Mean, weight)
	} else {
		d.p.Add(i, d.Mean, weight)
	}
}

// AddMean implements Iterate.
func (d *Dense) AddMean(first int, change []float64) {
	kernel.Combine(d.Mean[first:][:len(change)], 1, change, 1)
}

// GetMean implements Iterate.
func (d *Dense) GetMean(mean []float64) {
	for j, v := range d.Mean {
		mean[j] = v - d.p.Reg.Linear(j)
	}
}

// View implements Iterate.
func (d *Dense) View() View { return View{X: d.X, Mean: d.Mean, Stride: 1} }

package ascent

import (
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/machine"
)

// A catalyst is the outer loop of Lin, Mairal and Harchaoui (2015), with one pass for each centre y.
type catalyst struct {
	*engine.Momentum
	m *Method
	x []float64
}

// accelerate starts Catalyst with y at the present x, which so stays as it is. It does nothing if λ is large.
func (m *Method) accelerate() {
	var squares float64
	for _, w := range m.workers {
		squares += w.squares * m.magnified
	}
	n := float64(m.p.N)
	ridge := InnerRidge * m.p.MaxCurvature() * squares / (n * n)
	if ridge <= m.ridge {
		return
	}
	x, kept := machine.Uncleared[float64](len(m.workers[0].u)), m.ridge/ridge
	m.copyX(x)
	m.each(func(w *worker) {
		kernel.Combine(w.u, kept, x, 1-kept)
		copy(w.base, w.u)
	})
	m.ridge, m.first = ridge, 0
	m.outer = newCatalyst(m, x)
}

// newCatalyst starts with y at x, which it keeps.
func newCatalyst(m *Method, x []float64) *catalyst {
	c := &catalyst{engine.NewMomentum(len(x), len(m.workers), m.overFeatures), m, x}
	c.ForCatalyst(m.p.Reg.Convexity() / m.ridge)
	copy(c.Centre, x)
	c.Start()
	return c
}

// copyX writes x in the order and the scale of u.
func (m *Method) copyX(x []float64) {
	threshold := m.threshold()
	m.overFeatures(func(thread, lo, hi int) {
		copy(x[lo:hi], m.workers[thread].u[lo:hi])
		for k := lo; threshold > 0 && k < hi; k++ {
			x[k] = kernel.Soft(x[k], threshold)
		}
	})
}

// advance moves y on after a pass, and u with it.
func (c *catalyst) advance() {
	m := c.m
	m.copyX(c.x)
	c.Recentre(c.x, func(int, int) {})
	m.each(func(w *worker) {
		kernel.Combine(w.u, 1, c.Shift, 1-m.p.Reg.Convexity()/m.ridge)
		copy(w.base, w.u)
	})
}

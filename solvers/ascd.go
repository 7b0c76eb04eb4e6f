package solvers

import (
	"github.com/vrbench/vrbench/internal/kernel"
	"github.com/vrbench/vrbench/internal/objective"
)

// ascd is Algorithm 2 of Mania et al.: xⱼ ← xⱼ − η·d·∇ⱼf(x) for a random coordinate j.
// A pass is d steps. It keeps the rows' margins and a transposed copy of the data,
// so that a step costs the column's nonzeros.
var ascd = Method{
	Name:     "ascd",
	Summary:  "asynchronous stochastic coordinate descent",
	Sampling: Permutation,
	layout:   coordinate,
	update:   Sparse,
	New: func(e *Engine) Algorithm {
		return &coordinates{columns: objective.NewRows(e.p.Matrix.Transpose()), margins: make([]float64, e.p.N), x: e.threads[0].x.View().X}
	},
	Step: func(s Scale) float64 {
		p, d := s.p, float64(s.p.Cols)
		diagonal := make([]float64, p.Cols)
		for i := range p.Count {
			p.Each(i, func(j int, v float64) { diagonal[j] += v * v })
		}
		var largest float64
		for j, sum := range diagonal {
			largest = max(largest, p.MaxBend()*sum/float64(p.N)+p.Ridge[j])
		}
		// A coordinate alone is stable up to 2 over its curvature. Delays count as for rows.
		return 1 / (d*largest/1.5 + 2*float64(s.Options.Threads-1)*s.meanSmoothness())
	},
}

type coordinates struct {
	columns    objective.Rows
	x, margins []float64
}

func (c *coordinates) Epoch(e *Engine) { e.Steps(len(c.x)) }

func (c *coordinates) Read(t *Thread, j int) float64 {
	rows, values := c.columns.Sparse(j)
	var sum float64
	for k, i := range rows {
		sum += values[k] * t.p.Slope(int(i), kernel.Load(&c.margins[i]))
	}
	return sum/float64(t.p.N) + t.p.LinearAt(j) + t.p.Ridge[j]*kernel.Load(&c.x[j])
}

func (c *coordinates) Write(t *Thread, j int, derivative float64) {
	moved := kernel.MoveCAS(&c.x[j], -t.eta*float64(len(c.x))*derivative, t.p.Box)
	switch {
	case moved == 0:
	case t.access.AtomicX:
		c.columns.AddCAS(j, c.margins, moved)
	default:
		c.columns.Add(j, c.margins, moved)
	}
}

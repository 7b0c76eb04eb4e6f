package iterate

import (
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Coordinates is the iterate of a method that moves one coordinate at a time. It keeps the rows'
// margins and a transposed copy of the data, so that a step costs only its column's nonzeros.
type Coordinates struct {
	flat
	noMean
	columns objective.Rows
	margins []float64
}

// NewCoordinates returns x = 0.
func NewCoordinates(p *objective.Problem, access Access) *Coordinates {
	return &Coordinates{
		flat:    flat{X: Vector(p.Cols), p: p, access: access},
		columns: objective.NewRows(p.Matrix.Transpose()),
		margins: make([]float64, p.N),
	}
}

// Column returns the rows that have feature j.
func (c *Coordinates) Column(j int) []int32 {
	rows, _ := c.columns.Sparse(j)
	return rows
}

// Partial returns the derivative of f in coordinate j.
func (c *Coordinates) Partial(j int) float64 {
	p := c.p
	rows, values := c.columns.Sparse(j)
	var sum float64
	for k, i := range rows {
		sum += values[k] * p.Slope(int(i), kernel.Load(&c.margins[i]))
	}
	return sum/float64(p.N) + p.Reg.Linear(j) + p.Reg.Curvature(j)*kernel.Load(&c.X[j])
}

// Move adds delta to coordinate j, as far as the box allows, and brings the margins up to date.
func (c *Coordinates) Move(j int, delta float64) {
	moved := kernel.MoveCAS(&c.X[j], delta, c.p.Reg.Box())
	switch {
	case moved == 0:
	case c.access.AtomicX:
		c.columns.AddCAS(j, c.margins, moved)
	default:
		c.columns.Add(j, c.margins, moved)
	}
}

// Step implements Iterate, but a step along a row would leave the margins behind.
func (c *Coordinates) Step(int, float64, float64, float64) {
	panic("solvers: a method that samples coordinates moves x by Thread.Move")
}

// Set implements Iterate.
func (c *Coordinates) Set(x []float64) {
	c.flat.Set(x)
	for i := range c.margins {
		c.margins[i] = c.Margin(i)
	}
}

// View implements Iterate.
func (c *Coordinates) View() View { return View{X: c.X, Stride: 1} }

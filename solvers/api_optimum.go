package solvers

import (
	"context"
	"math"
)

// Optimum is a problem's minimum, with a proof of its accuracy.
type Optimum struct {
	Value float64 `json:"value"`

	// Bound is the most by which Value can exceed the true minimum, rounding included.
	Bound float64 `json:"bound"`
}

// Optimum finds the minimum, on all idle CPUs, and certifies it through the gradient there.
// The certificate shares no code with the solver that finds the point, beyond the loss and the kernels.
func (p *Problem) Optimum(ctx context.Context) (Optimum, error) {
	c, err := p.certify(ctx)
	const rounding = 0x1p-51
	return Optimum{Value: c.Value, Bound: c.Bound + rounding*math.Abs(c.Value)}, err
}

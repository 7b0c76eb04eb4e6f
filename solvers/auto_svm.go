package solvers

import (
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Dual ascent with shrinking, on one thread. Auto picks it for the hinge losses, and it is not registered as a solver
// of its own. Work on some of the rows counts as their share of a pass.
var shrinkingMethod = Method{
	Name:       "dual ascent with shrinking",
	passes:     func(e *engine.Engine, _ []float64) engine.PassMethod { return shrinking{e.P.NewDualAscent(e.Share)} },
	Kind:       wholePasses,
	Mean:       NoMean,
	Serial:     true,
	Overshoots: true,
	compact:    true,
}

type shrinking struct{ *objective.DualAscent }

func (a shrinking) X() []float64 { return a.DualAscent.X }

// Iterate reports a change even after the last iteration, which may have made one before it ended.
func (a shrinking) Iterate() bool {
	a.DualAscent.Iterate()
	return true
}

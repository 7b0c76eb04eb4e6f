package solvers

import (
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/ascent"
)

// Dual ascent as package ascent arranges it. Auto picks it, and it is not registered as a solver of its own.
// Work on some of the rows or features counts as their share of a pass.
var ascentMethod = Method{
	Name:       "dual ascent",
	passes:     func(e *engine.Engine, _ []float64) engine.PassMethod { return ascent.New(e) },
	Kind:       wholePasses,
	Mean:       NoMean,
	Proximal:   true,
	Overshoots: true,
}

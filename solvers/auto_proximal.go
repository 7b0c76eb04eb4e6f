package solvers

import (
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Proximal Newton: the method that stands behind the certified optimum, on one thread and on a run's clock.
// Auto picks it under an L1 term, and it is not registered as a solver of its own.
// Work on some of the features counts as their share of a pass.
var proximalNewtonMethod = Method{
	Name:     "proximal Newton",
	passes:   newProximalNewton,
	Kind:     wholePasses,
	Mean:     NoMean,
	Serial:   true,
	Proximal: true,
	compact:  true,
}

type proximalNewton struct{ *objective.Newton }

func newProximalNewton(e *engine.Engine, from []float64) engine.PassMethod {
	if from != nil {
		from = e.Narrow(from)
	}
	return proximalNewton{e.P.NewNewton(from, e.Share)}
}

func (a proximalNewton) X() []float64 { return a.Newton.X }

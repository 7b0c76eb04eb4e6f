package solvers

import (
	"math"

	"github.com/vrbench/vrbench/internal/objective"
)

// svrg is SVRG (Johnson and Zhang) as a schedule: all αᵢ move at the start of each epoch. On threads it is
// Reddi's asynchronous SVRG (lazy), Zhao and Li's AsySVRG (dense, racy) or Mania's KroMagnon (sparse, cas).
var svrg = Method{
	Name:      "svrg",
	Summary:   "SVRG; on several threads also AsySVRG and KroMagnon",
	Epoch:     1,
	Sampling:  Permutation,
	lazy:      true,
	replicas:  fixedMean,
	snapshots: true,
	New: func(e *Engine) Algorithm {
		return newFramework(e, schedule{epoch: e.epochSteps(), groups: everyRow(e, e.epochSteps())})
	},
	Step: func(s Scale) float64 {
		return min(s.step(1, 0.5), 0.8*stepLimit(s.p, s.Options))
	},
}

// StepLimit returns the η above which the options are known to diverge, or +Inf if none is known.
func StepLimit(problem *Problem, o Options) float64 { return stepLimit(problem.p, o) }

// stepLimit is finite for the lazy update, whose regulariser λ/pⱼ overshoots on the rarest feature.
func stepLimit(p *objective.Problem, o Options) float64 {
	if o.Update != Lazy {
		return math.Inf(1)
	}
	rarest := int32(p.N)
	for _, count := range p.Matrix.ColumnCounts() {
		if count > 0 {
			rarest = min(rarest, count)
		}
	}
	return 0.5 * float64(rarest) / float64(p.N) / p.MaxRidge
}

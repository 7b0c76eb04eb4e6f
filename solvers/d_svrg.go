package solvers

import (
	"cmp"

	"github.com/vrbench/vrbench/internal/kernel"
)

// dSVRG is Algorithm 4 of De and Goldstein: a full gradient, τ local SVRG steps, and an
// average of x. By default τ is twice the worker's shard.
var dSVRG = Method{
	Name:     "d-svrg",
	Summary:  "distributed SVRG, synchronous",
	Sampling: Uniform,
	periodic: true,
	Step:     func(s Scale) float64 { return s.localStep(cmp.Or(float64(s.Options.Period), 2*s.shardRows())) },
	distributed: &distributed{
		vectors: 1,
		serve: func(s *server) {
			for more := true; more; more = s.endRound() {
				s.sum(nil)
				copy(s.x, s.sum(nil))
			}
		},
		work: func(w *worker) {
			for more := true; more; more = w.link.Check() {
				w.fullGradient()
				for range cmp.Or(w.options.Period, 2*w.size) {
					i, slope := w.draw(2)
					w.Step(i, w.options.Step, slope-w.table[i], 0)
				}
				kernel.Combine(w.payload, 0, w.X, w.weight)
				w.sum()
				copy(w.X, w.payload)
			}
		},
	},
}

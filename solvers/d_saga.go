package solvers

import (
	"cmp"
	"slices"

	"github.com/vrbench/vrbench/internal/cluster"
)

// dSAGA is Algorithm 5 of De and Goldstein: τ local SAGA steps between messages, by default
// a shard's worth but at most 1000.
//
// As printed it does not converge, because a change of ḡ is scaled by 1/n on the worker
// and by 1/p again on the server. Here the server adds, unscaled, the worker's own
// change since it last received. x keeps the weighted change of Algorithm 3.
var dSAGA = Method{
	Name:       "d-saga",
	Summary:    "distributed SAGA, asynchronous",
	Sampling:   Uniform,
	periodic:   true,
	overshoots: true,
	Step:       func(s Scale) float64 { return s.localStep(float64(sagaPeriod(s.Options, s.Rows))) },
	distributed: &distributed{
		vectors: 2,
		table:   true,
		serve: func(s *server) {
			copy(s.state[s.d:], s.sum(nil))
			serveChanges(s)
		},
		work: func(w *worker) {
			d, perRow := len(w.X), 1/float64(w.p.N)
			w.fullGradient()
			oldX, received := make([]float64, d), slices.Clone(w.Mean)
			for more := true; more; copy(received, w.Mean) {
				for range sagaPeriod(w.options, w.p.N) {
					i, slope := w.draw(1)
					change := w.swap(i, slope)
					w.Step(i, w.options.Step, change, change*perRow)
				}
				putChange(w.payload[:d], w.X, oldX, w.weight)
				putChange(w.payload[d:], w.Mean, received, 1)
				more = w.exchange() != cluster.Stop
				w.adopt()
			}
		},
	},
}

func sagaPeriod(o Options, rows int) int { return cmp.Or(o.Period, min(1000, rows/o.Workers)) }

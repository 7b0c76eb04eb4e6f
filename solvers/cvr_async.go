package solvers

import (
	"slices"

	"github.com/vrbench/vrbench/internal/cluster"
)

// cvrAsync is Algorithm 3 of De and Goldstein: after each local epoch a worker sends how its
// x and its table's mean have changed, so that the server holds the mean of every worker's latest.
//
// That must be so from the start. The paper's zero "old" values beside an initialised
// server never converge; here they are each worker's own after the opening epoch of SGD.
var cvrAsync = Method{
	Name:       "cvr-async",
	Summary:    "CentralVR-Async",
	Sampling:   Permutation,
	overshoots: true,
	Step:       cvrSync.Step,
	distributed: &distributed{
		vectors: 2,
		table:   true,
		serve: func(s *server) {
			if copy(s.state, s.sum(nil)); s.endRound() {
				serveChanges(s)
			}
		},
		work: func(w *worker) {
			d := len(w.X)
			tableMean := make([]float64, d)
			w.centralEpoch(tableMean, true)
			oldX, oldMean := slices.Clone(w.X), slices.Clone(tableMean)
			w.average(tableMean)
			for more := w.link.Check(); more; w.adopt() {
				w.centralEpoch(tableMean, false)
				putChange(w.payload[:d], w.X, oldX, w.weight)
				putChange(w.payload[d:], tableMean, oldMean, w.weight)
				more = w.exchange() != cluster.Stop
			}
		},
	},
}

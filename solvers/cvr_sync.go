package solvers

import "github.com/vrbench/vrbench/internal/kernel"

// cvrSync is Algorithm 2 of De and Goldstein: each worker runs an epoch of CentralVR on its
// shard, and then x and ḡ are averaged, with shards weighed by their size.
var cvrSync = Method{
	Name:     "cvr-sync",
	Summary:  "CentralVR-Sync",
	Sampling: Permutation,
	Step:     func(s Scale) float64 { return s.localStep(s.shardRows()) },
	distributed: &distributed{
		vectors: 2,
		table:   true,
		serve: func(s *server) {
			for more := true; more; more = s.endRound() {
				copy(s.state, s.sum(nil))
			}
		},
		work: func(w *worker) {
			tableMean := make([]float64, len(w.X))
			for first := true; first || w.link.Check(); first = false {
				w.centralEpoch(tableMean, first)
				w.average(tableMean)
			}
		},
	},
}

// centralEpoch keeps tableMean equal to the mean of the shard's stored gradients. The first epoch is plain SGD.
func (w *worker) centralEpoch(tableMean []float64, first bool) {
	for range w.size {
		i, slope := w.draw(1)
		change := w.swap(i, slope)
		w.p.Add(i, tableMean, change/float64(w.size))
		if !first {
			slope = change
		}
		w.Step(i, w.options.Step, slope, 0)
	}
}

// average sets x and ḡ to the weighted means, over all workers, of x and tableMean.
func (w *worker) average(tableMean []float64) {
	copy(w.payload, w.X)
	copy(w.payload[len(w.X):], tableMean)
	kernel.Scale(w.payload, w.weight)
	w.sum()
	w.adopt()
}

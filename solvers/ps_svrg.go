package solvers

import (
	"math"

	"github.com/vrbench/vrbench/internal/cluster"
	"github.com/vrbench/vrbench/internal/kernel"
)

// psSVRG is Reddi's asynchronous SVRG on a parameter server: every step is one
// message with a worker's gradient, answered with the new x.
var psSVRG = Method{
	Name:     "ps-svrg",
	Summary:  "parameter-server SVRG",
	Sampling: Uniform,
	Epoch:    2,
	Step: func(s Scale) float64 {
		return 1 / (1/s.step(2, 1) + 1.5*float64(s.Options.Workers-1)*s.meanSmoothness())
	},
	distributed: &distributed{vectors: 1, serve: serveSVRG, work: workSVRG},
}

func serveSVRG(s *server) {
	eta, mean, workers := s.options.Step, s.state[s.d:], s.options.Workers
	steps := max(workers, int(math.Round(s.options.Epoch*float64(s.n))))
	for more := true; more; more = s.endRound() {
		copy(mean, s.sum(nil))
		for left := steps; left > 0; left-- {
			worker, gradient := s.receive()
			kernel.Combine3(s.x, 1-eta*s.monitor.p.MaxRidge, mean, -eta, gradient, -eta)
			copy(gradient, s.x)
			if left <= workers { // These are the steps already under way.
				s.link.Reply(worker, cluster.EndEpoch)
			} else if s.link.Reply(worker, cluster.Continue); !s.proceed() {
				return
			}
		}
		s.sum(s.x) // The next snapshot.
	}
}

func workSVRG(w *worker) {
	// Workers send equally often, so one with more rows must count for more.
	share := w.weight * float64(w.options.Workers)
	for more := true; more; more = w.link.Check() {
		w.fullGradient()
		for tag := cluster.Continue; tag != cluster.EndEpoch; copy(w.X, w.payload) {
			i, slope := w.draw(2)
			clear(w.payload)
			w.p.Add(i, w.payload, share*(slope-w.table[i]))
			if tag = w.exchange(); tag == cluster.Stop {
				return
			}
		}
		clear(w.payload)
		w.sum()
		copy(w.X, w.payload)
	}
}

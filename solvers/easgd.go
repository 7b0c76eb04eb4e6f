package solvers

import (
	"cmp"
	"math"

	"github.com/vrbench/vrbench/internal/cluster"
	"github.com/vrbench/vrbench/internal/kernel"
)

// easgd is elastic averaging SGD (Zhang, Choromanska and LeCun): every τ local steps, by default 16,
// a worker and the centre each move toward the other by α = 0.9/p times their difference.
// With momentum δ the local steps are Nesterov's.
var easgd = Method{
	Name:        "easgd",
	Summary:     "elastic averaging SGD, with or without momentum",
	Sampling:    Uniform,
	Inexact:     true,
	meanless:    true,
	periodic:    true,
	momentum:    true,
	decays:      []Decay{SqrtDecay},
	Step:        func(s Scale) float64 { return (1 - s.Options.Momentum) * s.step(4, 4) },
	distributed: &distributed{vectors: 1, serve: serveElastic, work: workElastic},
}

func serveElastic(s *server) {
	alpha := 0.9 / float64(s.options.Workers)
	for more := true; more; more = s.proceed() {
		worker, pull := s.receive()
		kernel.Combine(pull, alpha, s.x, -alpha)
		kernel.Combine(s.x, 1, pull, 1)
		s.link.Reply(worker, cluster.Continue)
	}
}

// workElastic keeps the look-ahead point x + δ·v in the worker's iterate, and x beside it.
func workElastic(w *worker) {
	o, x := w.options, make([]float64, len(w.X))
	for taken := 0; ; {
		for range cmp.Or(o.Period, 16) {
			eta := o.Step
			if o.Decay == SqrtDecay {
				eta /= math.Sqrt(1 + float64(taken)/(o.DecayScale*float64(w.size)))
			}
			i, slope := w.draw(1)
			w.Step(i, eta, slope, 0)
			if taken++; o.Momentum > 0 {
				copy(w.payload, w.X)
				kernel.Combine(w.X, 1+o.Momentum, x, -o.Momentum)
				copy(x, w.payload)
			}
		}
		if o.Momentum == 0 {
			copy(w.payload, w.X)
		}
		if w.exchange() == cluster.Stop {
			return
		}
		kernel.Combine(w.X, 1, w.payload, -1)
		kernel.Combine(x, 1, w.payload, -1)
	}
}

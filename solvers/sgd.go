package solvers

import "math"

// sgd is x ← x − η·∇fᵢ(x). On threads it is Hogwild! (Niu et al.; Algorithm 1 of Mania et al.).
var sgd = Method{
	Name:     "sgd",
	Summary:  "stochastic gradient descent; on several threads Hogwild!",
	Sampling: Permutation,
	Inexact:  true,
	meanless: true,
	decays:   []Decay{SqrtDecay, EpochDecay},
	New: func(e *Engine) Algorithm {
		o := e.options
		s := &stochastic{eta: o.Step}
		if o.Decay == SqrtDecay {
			s.perStep = float64(o.Threads) / (o.DecayScale * float64(e.Rows()))
		}
		return s
	},
	Step: func(s Scale) float64 { return s.step(4, 4) },
}

type stochastic struct {
	eta float64

	// perStep turns a thread's own step count into t/σ. A shared counter would add contention that SGD does not have.
	perStep float64
}

func (s *stochastic) Epoch(e *Engine) {
	e.Steps(e.Rows())
	if e.options.Decay == EpochDecay {
		s.eta *= e.options.DecayFactor
		e.SetStep(s.eta)
	}
}

func (s *stochastic) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (s *stochastic) Write(t *Thread, i int, slope float64) {
	if s.perStep != 0 {
		t.eta = s.eta / math.Sqrt(1+float64(t.taken)*s.perStep)
	}
	t.Step(i, slope, 0)
}

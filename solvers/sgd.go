package solvers

import "math"

// Stochastic gradient descent. On threads it is Hogwild! (Niu et al. 2011; Mania et al. 2015, Algorithm 1).
//
//	x ← x − η(sᵢ(x)·aᵢ + λx)
//
// The step is constant, or η·√(σ/(t+σ)) at step t as in Reddi et al.,
// or shrinks by a factor in each epoch as in Zhao and Li.
var sgdMethod = Method{
	Name:       "sgd",
	Summary:    "stochastic gradient descent; on several threads Hogwild!",
	New:        newSGD,
	Step:       func(s Scale) float64 { return s.step(4, 4) },
	Sampling:   Permutation,
	Importance: true,
	Parameters: []Parameter{
		{Name: "decay", Usage: "how the step shrinks", Words: []string{"constant", "sqrt", "epoch"}},
		decayScale,
		{Name: "decay_factor", Usage: "its factor in an epoch", Needs: "decay epoch", Default: 0.9, Min: 1e-9, Max: 1},
	},
	Mean:     NoMean,
	Proximal: true,
	Inexact:  true,
	ownRow:   true,
}

var decayScale = Parameter{
	Name: "decay_scale", Usage: "σ, in passes", Needs: "decay sqrt", Default: 1, Min: 1e-9, Max: 1e12,
}

type sgd struct {
	eta float64

	// perStep turns a thread's own step count into t/σ, or is 0 if the step does not decay so.
	// A shared counter would add contention that SGD does not have.
	perStep float64
}

func newSGD(e *Engine) Algorithm {
	o := e.Options()
	s := &sgd{eta: o.Step}
	if o.Word("decay") == "sqrt" {
		s.perStep = float64(o.Threads) / (o.Parameter("decay_scale") * float64(e.Rows()))
	}
	if o.Stretch != nil && o.Word("decay") == "epoch" { // In mid-run the step has shrunk, which a sparse one pays for.
		e.SetStep(s.eta * o.Parameter("decay_factor"))
	}
	return s
}

func (s *sgd) Epoch(e *Engine) {
	e.Steps(e.Rows())
	if o := e.Options(); o.Word("decay") == "epoch" {
		s.eta *= o.Parameter("decay_factor")
		e.SetStep(s.eta)
	}
}

func (s *sgd) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (s *sgd) Write(t *Thread, i int, slope float64) {
	if s.perStep != 0 {
		t.SetEta(s.eta / math.Sqrt(1+float64(t.Taken())*s.perStep))
	}
	t.Step(i, slope, 0)
}

// Command sarah is vrbench with SARAH+ (Nguyen, Liu, Scheinberg and Takáč 2017), a method with vectors and
// a parameter of its own. An epoch starts with v ← ∇f(x) and x ← x − ηv. Then, while ‖v‖² > γ‖v₀‖²,
//
//	v ← v + ∇fᵢ(x) − ∇fᵢ(the previous x)
//	x ← x − ηv
//
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"os"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.Register(method)
	os.Exit(vrbench.Main())
}

var method = solvers.Method{
	Name:    "sarah",
	Summary: "SARAH+, whose estimate of the gradient is recursive",
	New:     newSARAH,
	Step:    func(s solvers.Scale) float64 { return 1 / (2 * s.Smoothness) },
	Epoch:   2,
	Parameters: []solvers.Parameter{
		{Name: "gamma", Usage: "end an epoch once ‖v‖² has fallen to this share of its start", Default: 0.125, Max: 1},
	},

	// Its step is not one that the engine knows, so it moves x itself. That needs x as a plain vector.
	Updates:       []solvers.Update{solvers.Dense},
	Unconstrained: true,
	Serial:        true,
}

// sarah holds v, the estimate of the gradient, and the iterate before the present one.
type sarah struct {
	v, previous   []float64
	next          []float64 // Room for an epoch's first iterate.
	lambda, gamma float64
}

func newSARAH(e *solvers.Engine) solvers.Algorithm {
	d := e.Features()
	return &sarah{
		v: make([]float64, d), previous: make([]float64, d), next: make([]float64, d),
		lambda: e.Lambda(), gamma: e.Options().Parameter("gamma"),
	}
}

// Epoch takes one step along the full gradient, and then recursive ones until v is small or the epoch is over.
func (s *sarah) Epoch(e *solvers.Engine) {
	// v ← ∇f(x) = ḡ + λx, and x ← x − ηv.
	e.Refresh()
	if e.Ended() {
		return
	}
	e.CopyX(s.previous)
	e.CopyMean(s.v)
	floats.AddScaled(s.v, s.lambda, s.previous)
	floats.AddScaledTo(s.next, s.previous, -e.Options().Step, s.v)
	e.SetX(s.next)

	// The paper looks at ‖v‖ after every step. A few steps at a time spare the engine its bookkeeping.
	const stepsAtOnce = 16
	enough := s.gamma * floats.Dot(s.v, s.v)
	for left := e.EpochSteps(); left > 0 && floats.Dot(s.v, s.v) > enough && !e.Ended(); left -= stepsAtOnce {
		e.Steps(min(left, stepsAtOnce))
	}
}

// Read returns how row i's slope has changed since the previous iterate, which takes two gradients.
func (s *sarah) Read(t *solvers.Thread, i int) float64 {
	t.CountGradients(1)
	row := t.Row(i)
	return t.Slope(i) - row.Slope(row.Dot(s.previous))
}

// Write adds the change of the loss's and the regulariser's gradient to v, and steps along v.
func (s *sarah) Write(t *solvers.Thread, i int, slopeChange float64) {
	x, eta := t.X(), t.Eta()
	t.Row(i).AddTo(s.v, slopeChange)
	for j := range x {
		s.v[j] += s.lambda * (x[j] - s.previous[j])
		s.previous[j] = x[j]
		x[j] -= eta * s.v[j]
	}
}

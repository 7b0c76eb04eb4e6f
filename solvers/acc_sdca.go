package solvers

import (
	"github.com/vrbench/vrbench/internal/engine/ascent"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// Accelerated SDCA: Catalyst (see acc_momentum.go) around SDCA, with one pass for each centre y. It keeps
//
//	x = (κy − (1/n) Σ s̃ᵢ·aᵢ)/(λ + κ),
//
// so its steps are SDCA's with λ + κ for λ, and x moves with the centre.
//
// If the rows are nearly independent, as wide text's are, plain SDCA is fast at any λ and Catalyst would
// slow it. So κ is 0 until the passes gain too little.
var accSDCAMethod = Method{
	Name:       "acc-sdca",
	Summary:    "dual coordinate ascent that turns to Catalyst once it slows",
	New:        newAccSDCA,
	Sampling:   Permutation,
	Importance: true,
	Kind:       DualSteps,
	Mean:       NoMean,
	Updates:    []Update{Sparse},
	Replicas:   true,
	Splits:     true,
	Overshoots: true,
	compact:    true,
	ownRow:     true,
}

type accSDCA struct {
	*sdca
	changes []changeSum // By thread.
	earlier [2]float64  // Their totals in the two passes before, the older first.

	plain bool // λ has turned out to be so large that κ stays 0.
	kappa float64
	outer *catalyst // Nil while κ is 0.
}

// changeSum is the sum of the squared changes of slope in a pass, which falls as the gap does.
type changeSum struct {
	squares float64
	_       threads.Pad
}

func newAccSDCA(e *Engine) Algorithm {
	return &accSDCA{sdca: newSDCA(e), changes: make([]changeSum, e.Options().Threads)}
}

func (a *accSDCA) Write(t *Thread, i int, margin float64) {
	change := a.step(t, i, margin)
	a.changes[t.Index()].squares += change * change
}

func (a *accSDCA) Epoch(e *Engine) {
	switch c := a.outer; {
	case c != nil:
		pull := a.kappa / (e.Lambda() + a.kappa)
		c.advance(e, func(lo, hi int) { kernel.Combine(c.x[lo:hi], 1, c.Shift[lo:hi], pull) })
	case !a.plain && a.slowed():
		a.accelerate(e)
	}
	e.Steps(e.Rows())
}

// slowed reports whether the last two passes have failed to halve the changes, on average.
func (a *accSDCA) slowed() bool {
	var change float64
	for k := range a.changes {
		change += a.changes[k].squares
		a.changes[k].squares = 0
	}
	before := a.earlier[0]
	a.earlier = [2]float64{a.earlier[1], change}
	return before > 0 && change > before/4
}

// accelerate starts Catalyst with y at the present x, which so stays as it is. It does nothing if λ is large.
func (a *accSDCA) accelerate(e *Engine) {
	var leverage float64
	for i := range a.rows {
		leverage += a.rows[i].leverage
	}
	n, lambda := float64(e.Rows()), e.Lambda()
	ridge := ascent.InnerRidge * a.maxCurvature * leverage / (n * n)
	if ridge <= lambda {
		a.plain = true
		return
	}
	a.kappa = ridge - lambda
	a.outer = newCatalyst(e, lambda/ridge)
	e.CopyX(a.outer.Centre)
	a.outer.Start()
	e.SetStep(1 / (ridge * n))
}

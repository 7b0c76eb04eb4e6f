package solvers

import (
	"math"

	"github.com/vrbench/vrbench/internal/iterate"
	"github.com/vrbench/vrbench/internal/kernel"
)

// sdca is stochastic dual coordinate ascent (Shalev-Shwartz and Zhang). It keeps
// x = −(1/λn) Σ sᵢaᵢ, and a step sets sᵢ to the slope of row i at the x that results.
var sdca = Method{
	Name:     "sdca",
	Summary:  "dual coordinate ascent, which has no step size",
	Sampling: Permutation,
	layout:   dual,
	update:   Sparse,
	replicas: true,
	New: func(e *Engine) Algorithm {
		e.stored = e.Rows()
		e.SetStep(1 / (e.p.MinRidge * float64(e.Rows())))
		a := &ascent{rows: make([]dualRow, e.Rows()), damping: 1}
		// Each of τ steps under way may be correcting the same residual, as replicas do.
		if delay := e.options.Threads - 1; delay > 1 && e.replicas == nil {
			s := newScale(e.p, e.options, e.smoothness())
			a.damping += 2 * float64(delay) * s.meanSmoothness() / s.Smoothness
		}
		return a
	},
}

type ascent struct {
	rows    []dualRow
	damping float64
}

type dualRow struct {
	// leverage is how far the row's margin falls when its slope rises by 1. It is 0 until the first visit.
	leverage float64

	// logit is the margin at which the logistic loss has the stored slope, which spares a logarithm.
	logit float64
}

func (a *ascent) Epoch(e *Engine) { e.Steps(e.Rows()) }

func (a *ascent) Read(t *Thread, i int) float64 { return t.x.Margin(i) }

func (a *ascent) Write(t *Thread, i int, margin float64) {
	row, label := a.rows[i], t.p.Labels[i]
	if row.leverage == 0 {
		const far = 40 // The slope there is 0 to rounding.
		row = dualRow{leverage: a.damping * t.eta * t.x.(iterate.Dual).Leverage(i), logit: far * label}
	}
	old := t.table[i]
	var slope float64
	if t.p.Logistic {
		slope, row.logit = solveLogistic(margin, label, old, row)
	} else {
		slope = (margin - label + row.leverage*old) / (1 + row.leverage)
	}
	a.rows[i] = row
	t.Step(i, slope-t.Store(i, slope), 0)
}

// solveLogistic finds the margin z at which z = margin − leverage·(slope(z) − old), by Newton's method within
// a bracket. It starts at the last solution, where the slope is known, so most calls take one exponential.
func solveLogistic(margin, label, old float64, row dualRow) (slope, z float64) {
	const (
		maxIterations = 60
		tolerance     = 0.1 // Of the slope's change.
	)
	q, z, slope := row.leverage, row.logit, old
	lo, hi := min(z, margin), max(z, margin)
	residual, bend := z-margin, math.Abs(old)*(1-math.Abs(old))
	for range maxIterations {
		if z -= residual / (1 + q*bend); z < lo || z > hi {
			z = (lo + hi) / 2
		}
		slope = kernel.LogisticSlope(z, label)
		residual, bend = z-margin+q*(slope-old), math.Abs(slope)*(1-math.Abs(slope))
		if size := math.Abs(residual); !(size*bend > tolerance*math.Abs(slope-old)*(1+q*bend)+1e-17) && !(size > 1) {
			break
		}
		if residual > 0 {
			hi = z
		} else {
			lo = z
		}
	}
	return slope, z
}

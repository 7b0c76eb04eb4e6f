package solvers

import (
	"math"
	"unsafe"

	"github.com/vrbench/vrbench/internal/iterate"
	"github.com/vrbench/vrbench/internal/kernel"
)

// sdca is stochastic dual coordinate ascent (Shalev-Shwartz and Zhang). It keeps
// x = −(1/λn) Σ sᵢaᵢ, and a step sets sᵢ to the slope of row i at the x that results.
var sdca = Method{
	Name:       "sdca",
	Summary:    "dual coordinate ascent, which has no step size",
	Sampling:   Permutation,
	layout:     dual,
	update:     Sparse,
	replicas:   dualSum,
	overshoots: true,
	New: func(e *Engine) Algorithm {
		e.stored = e.Rows()
		e.SetStep(1 / (e.p.MinRidge * float64(e.Rows())))
		a := &ascent{rows: unsafe.Slice((*dualRow)(unsafe.Pointer(&e.threads[0].table[0])), e.Rows()), damping: 1}
		for i, label := range e.p.Labels {
			const far = 40 // The slope there is 0 to rounding.
			a.rows[i] = dualRow{label: label, logit: far * label}
		}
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

// dualRow is a row's place in the table, which has all that a step reads of it in one cache line.
type dualRow struct {
	slope, label float64
	// leverage is how far the row's margin falls when its slope rises by 1. It is 0 until the first visit.
	leverage float64

	// logit is the margin at which the logistic loss has the stored slope, which spares a logarithm.
	logit float64
}

const dualWords = int(unsafe.Sizeof(dualRow{}) / 8)

func (a *ascent) Epoch(e *Engine) { e.Steps(e.Rows()) }

func (a *ascent) Read(t *Thread, i int) float64 { return t.x.Margin(i) }

// Write races on purpose with another thread that has drawn the same row, which only makes the step inexact.
//
//go:norace
func (a *ascent) Write(t *Thread, i int, margin float64) {
	row := &a.rows[i]
	if row.leverage == 0 {
		row.leverage = a.damping * t.eta * t.x.(iterate.Dual).Leverage(i)
	}
	var slope float64
	if t.p.Logistic {
		slope, row.logit = solveLogistic(margin, *row)
	} else {
		slope = (margin - row.label + row.leverage*row.slope) / (1 + row.leverage)
	}
	t.Step(i, slope-t.swap(&row.slope, slope), 0)
}

// solveLogistic finds the margin z at which z = margin − leverage·(slope(z) − old), by Newton's method within
// a bracket. It starts at the last solution, where the slope is known, so most calls take one exponential.
func solveLogistic(margin float64, row dualRow) (slope, z float64) {
	const (
		maxIterations = 60
		tolerance     = 0.1 // Of the slope's change.
	)
	q, z, old := row.leverage, row.logit, row.slope
	bendAt := func(slope float64) float64 { return -row.label * slope * (1 + row.label*slope) }
	// The residual has opposite signs at z and at beyond. The first step falls between them.
	residual, beyond := z-margin, margin
	next := z - residual*(1/(1+q*bendAt(old)))
	for range maxIterations {
		slope = kernel.LogisticSlope(next, row.label)
		miss, bend := next-margin+q*(slope-old), bendAt(slope)
		if size := math.Abs(miss); !(size*bend > tolerance*math.Abs(slope-old)*(1+q*bend)+1e-17) && !(size > 1) {
			return slope, next
		}
		if miss*residual < 0 {
			beyond = z
		}
		z, residual = next, miss
		if next -= miss / (1 + q*bend); (next-z)*(next-beyond) > 0 {
			next = (z + beyond) / 2
		}
	}
	return slope, z
}

package solvers

import (
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// Stochastic dual coordinate ascent (Shalev-Shwartz and Zhang 2013). It keeps x = −(1/λn) Σ s̃ᵢ·aᵢ.
// A step gives row i the slope that the row will have at the x which results:
//
//	find s with s = sᵢ(x − (s − s̃ᵢ)·aᵢ/(λn))
//	x  ← x − (s − s̃ᵢ)·aᵢ/(λn)
//	s̃ᵢ ← s
//
// Without damping, it is PASSCoDe (Hsieh, Yu and Dhillon 2015): Atomic under compare-and-swap, and Wild under
// racy writes, whose lost writes move its fixed point.
var sdcaMethod = Method{
	Name:       "sdca",
	Summary:    "dual coordinate ascent, which has no step size",
	New:        func(e *Engine) Algorithm { return newSDCA(e) },
	Sampling:   Permutation,
	Importance: true,
	Parameters: []Parameter{
		{Name: "damping", Usage: "whether steps are shortened from three threads on", Words: []string{"auto", "none"}},
	},
	Kind:       DualSteps,
	Mean:       NoMean,
	Updates:    []Update{Sparse},
	Replicas:   true,
	Splits:     true,
	Overshoots: true,
	ownRow:     true,
}

type sdca struct {
	rows []dualRow
	// damping overstates each row's leverage, and so shortens its step.
	damping float64

	logistic, squared, svm bool
	dual                   objective.SVMDual
	maxCurvature           float64
}

// dualRow has all that a step reads of its row, besides the entries, in one cache line.
type dualRow struct {
	slope, label float64
	// leverage is Thread.Leverage, which without replicas is ‖aᵢ‖². It is 0 until the first visit.
	leverage float64

	// logit is the margin at which the logistic loss has the stored slope, which spares a logarithm.
	logit float64
}

func newSDCA(e *Engine) *sdca {
	e.SetStored(e.Rows())
	e.SetStep(1 / (e.Lambda() * float64(e.Rows())))
	a := &sdca{
		rows: steps.NewTable[dualRow](e.core), damping: 1,
		logistic: e.Loss() == Logistic, squared: e.Loss() == Squared, maxCurvature: e.core.P.MaxCurvature(),
	}
	a.dual, a.svm = e.core.P.SVMDual()
	for i := range a.rows {
		const far = 40 // The logistic slope there is 0 to rounding.
		label := e.Row(i).Label()
		a.rows[i] = dualRow{label: label, logit: far * label}
	}
	// Each of the steps under way may be correcting the same residual. Other policies allow for that.
	o := e.Options()
	if delay := o.Threads - 1; delay > 1 && o.Writes.sharesX() && o.Word("damping") != "none" {
		s := e.Scale()
		a.damping += 2 * float64(delay) * s.MeanSmoothness() / s.Smoothness
	}
	return a
}

func (a *sdca) Epoch(e *Engine) { e.Steps(e.Rows()) }

func (a *sdca) Read(t *Thread, i int) float64 { return t.Margin(i) }

func (a *sdca) Write(t *Thread, i int, margin float64) { a.step(t, i, margin) }

// step returns the change of the row's slope.
// It races on purpose with another thread that has drawn the same row, which only makes the step inexact.
//
//go:norace
func (a *sdca) step(t *Thread, i int, margin float64) float64 {
	row := &a.rows[i]
	if row.leverage == 0 {
		row.leverage = t.leverage(i)
	}
	q := a.damping * t.Eta() * row.leverage // How far the row's margin falls when its slope rises by 1.
	var slope float64
	switch {
	case a.logistic:
		slope, row.logit = kernel.SolveLogistic(margin, q, row.label, row.slope, row.logit)
	case a.squared:
		slope = (margin - row.label + q*row.slope) / (1 + q)
	case a.svm:
		slope = -row.label * a.dual.Ascend(-row.label*row.slope, row.label*margin, q)
	default: // Exact where the loss has its greatest curvature, and elsewhere on the safe side.
		slope = row.slope + (t.Row(i).Slope(margin)-row.slope)/(1+q*a.maxCurvature)
	}
	change := slope - t.swap(&row.slope, slope)
	t.Step(i, change, 0)
	return change
}

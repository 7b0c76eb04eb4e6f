package objective

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// SquaredHinge is max(0, 1 − b·m)².
var SquaredHinge = &Custom{
	Name: "squared-hinge", TwoClasses: true, MaxCurvature: 2,
	Value: func(margin, label float64) float64 {
		shortfall := max(0, 1-label*margin)
		return shortfall * shortfall
	},
	Slope: func(margin, label float64) float64 { return -2 * label * max(0, 1-label*margin) },
	Curvature: func(margin, label float64) float64 {
		if label*margin < 1 {
			return 2
		}
		return 0
	},
}

// Hinge is max(0, 1 − b·m). It is not smooth, so only dual methods may take it: Slope is a subgradient,
// and MaxCurvature only sets a scale.
var Hinge = &Custom{
	Name: "hinge", TwoClasses: true, MaxCurvature: 1,
	Value: func(margin, label float64) float64 { return max(0, 1-label*margin) },
	Slope: func(margin, label float64) float64 {
		if label*margin < 1 {
			return -label
		}
		return 0
	},
	Curvature: func(_, _ float64) float64 { return 0 },
}

// An SVMDual describes the dual of either hinge loss, in which row i has the slope −bᵢαᵢ:
//
//	D(α) = (1/n) Σ (αᵢ − Softness·αᵢ²/2) − (λ/2)‖x(α)‖²,  x(α) = (1/λn) Σ αᵢbᵢ·aᵢ,  0 ≤ αᵢ ≤ Most.
type SVMDual struct{ Softness, Most float64 }

// SVMDual reports false for any other loss.
func (p *Problem) SVMDual() (SVMDual, bool) {
	if p.Custom == Hinge {
		return SVMDual{0, 1}, true
	}
	return SVMDual{0.5, math.Inf(1)}, p.Custom == SquaredHinge
}

// Ascend returns the best α for a row, given its present one, its b·m, and how far that rises for each unit of α.
func (d SVMDual) Ascend(alpha, agreement, leverage float64) float64 {
	next := alpha + (1-agreement-d.Softness*alpha)/(leverage+d.Softness)
	if !(next > 0) {
		return 0
	}
	return min(next, d.Most)
}

// DualValue returns D at some slopes, which is at most the minimum of f.
func (e *Evaluator) DualValue(slopes []float64) float64 {
	p, n := e.p, float64(e.p.N)
	d, _ := p.SVMDual()
	sum := make([]float64, p.Cols)
	e.accumulate(sum, func(_, lo, hi int, into []float64) {
		for i := lo; i < hi; i++ {
			if slopes[i] != 0 {
				p.Add(i, into, slopes[i]/n)
			}
		}
	})
	var gain compensated
	for i, slope := range slopes {
		alpha := -p.Labels[i] * slope
		if !(alpha >= 0 && alpha <= d.Most) {
			return math.Inf(-1)
		}
		gain.add(alpha - d.Softness*alpha*alpha/2)
	}
	return gain.value()/n - kernel.Dot(sum, sum)/(2*p.Reg.least)
}

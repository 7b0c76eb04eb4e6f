package objective

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// Batch is a number of rows whose margins and slopes stay in the first cache.
const Batch = 256

// Slopes is Slope for the rows from first on.
func (p *Problem) Slopes(first int, margins, slopes []float64) {
	labels, slopes := p.Labels[first:][:len(margins)], slopes[:len(margins)]
	if !p.Logistic {
		for k, margin := range margins {
			slopes[k] = p.SlopeFor(labels[k], margin)
		}
		return
	}
	for k, margin := range margins {
		slopes[k] = labels[k] * margin
	}
	kernel.Exps(slopes)
	for k, exp := range slopes {
		slopes[k] = -labels[k] / (1 + exp)
	}
}

// Curvatures replaces their margins by their Curvature.
func (p *Problem) Curvatures(first int, margins, slopes []float64) {
	for k, slope := range slopes[:len(margins)] {
		if p.Logistic {
			margins[k] = math.Abs(slope) - slope*slope
		} else {
			margins[k] = p.Curvature(first+k, margins[k], slope)
		}
	}
}

// addLosses adds those of the rows from first on to a sum. It needs room for as many numbers.
func (p *Problem) addLosses(sum *compensated, first int, margins, room []float64) {
	if !p.Logistic {
		for k, margin := range margins {
			sum.add(p.Loss(first+k, margin))
		}
		return
	}
	labels, exps := p.Labels[first:][:len(margins)], room[:len(margins)]
	for k, margin := range margins {
		exps[k] = -math.Abs(margin)
	}
	kernel.Exps(exps)

	// A few rows share one logarithm, that of the product of their 1 + e⁻ᶻ. Keeping it less 1 keeps small losses exact.
	const few = 8
	for lo := 0; lo < len(exps); lo += few {
		var product, wrong float64
		for k := lo; k < min(lo+few, len(exps)); k++ {
			product += exps[k] + product*exps[k]
			wrong += math.Abs(margins[k]) - labels[k]*margins[k]
		}
		sum.add(wrong/2 + math.Log1p(product))
	}
}

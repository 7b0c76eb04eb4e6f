package objective

import (
	"fmt"
	"math"

	"github.com/vrbench/vrbench/datasets"
)

// Custom is a loss that is given by its functions. It converts from solvers.SmoothLoss, which explains its fields.
type Custom struct {
	Name         string
	Value        func(margin, label float64) float64
	Slope        func(margin, label float64) float64
	Curvature    func(margin, label float64) float64
	MaxCurvature float64
	TwoClasses   bool
}

// NewCustom returns the L2-regularised problem with that loss.
// It does not call Check. If the loss has TwoClasses, the labels become +1 and −1.
func NewCustom(data *datasets.Dataset, loss *Custom, lambda float64, group Group) (*Problem, error) {
	p, err := NewSquared(data, lambda, group)
	if err != nil {
		return nil, err
	}
	p.Custom = loss
	if loss.TwoClasses {
		if err := p.sign(loss.Name); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// Check tries the loss on a grid of margins. The certificate of an optimum rests on the slope being
// the value's derivative, and on convexity, so a slip in either would make every gap wrong.
func (c *Custom) Check() error {
	const width = 1.0 / 64
	for _, label := range []float64{-1, 1} {
		for margin := -8.01; margin < 8; margin += width {
			if err := c.checkBetween(margin, margin+width, label); err != nil {
				return fmt.Errorf("loss %s, at margin %.4g and label %v: %w", c.Name, margin, label, err)
			}
		}
	}
	return nil
}

// checkBetween tests what holds between any two margins for a convex loss of bounded curvature.
// Each condition is written so that NaN fails it.
func (c *Custom) checkBetween(lo, hi, label float64) error {
	value := c.Value(lo, label)
	first := c.Slope(lo, label)
	second := c.Slope(hi, label)
	secant := (c.Value(hi, label) - value) / (hi - lo)
	curvature := c.Curvature(lo, label)
	slack := 1e-9 * (1 + math.Abs(value) + math.Abs(first)) // For rounding.

	// A convex function's secant lies between its slopes at the two ends.
	nonNegative := value >= 0
	convex := first-slack <= secant && secant <= second+slack
	smooth := second-first <= c.MaxCurvature*(hi-lo)+slack
	bounded := curvature >= 0 && curvature <= c.MaxCurvature+slack
	switch {
	case !nonNegative:
		return fmt.Errorf("its value is %v, and must not be negative", value)
	case !convex:
		return fmt.Errorf("its slope is %.4g but its value changes by %.4g, so it is not convex or Slope is wrong",
			first, secant)
	case !smooth:
		return fmt.Errorf("its slope rises by %.4g a unit, which is more than MaxCurvature", (second-first)/(hi-lo))
	case !bounded:
		return fmt.Errorf("its curvature is %v, and must be between 0 and MaxCurvature", curvature)
	}
	return nil
}

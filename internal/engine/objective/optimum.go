package objective

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// ErrScale is the error for data on which float64 overflows.
var ErrScale = errors.New("the data's values are too large to compute with; normalise the rows or rescale them")

// A Certificate is a point with its value, and a proof of quality: by strong convexity the
// value exceeds the true minimum by at most Bound = Σ gⱼ²/(2rⱼ), where g is the least subgradient.
type Certificate struct {
	X            []float64
	Value, Bound float64
}

// Certificate returns that of a point of the box, given f and its gradient there.
func (p *Problem) Certificate(x []float64, value float64, gradient []float64) Certificate {
	if p.Reg.Uniform() && p.Reg.l1 == 0 {
		return Certificate{X: x, Value: value, Bound: kernel.Dot(gradient, gradient) / (2 * p.Reg.least)}
	}
	var bound float64
	for j, g := range gradient {
		g = p.Reg.Steepest(x[j], g)
		bound += g * g / (2 * p.Reg.Curvature(j))
	}
	return Certificate{X: x, Value: value, Bound: bound}
}

// DualBound bounds the error of f(x) by the duality gap at any slopes s̃, under the logistic or the squared loss.
// Near the end of dual ascent at a small λ, that is far below what the gradient shows. It overwrites room.
//
// The gap is the rows' divergences between s̃ and their true slopes, plus the bound of a gradient made from s̃.
// The logistic divergence is Kullback and Leibler's, which χ² exceeds.
func (e *Evaluator) DualBound(x, slopes, room []float64) float64 {
	p, n := e.p, float64(e.p.N)
	if p.Custom != nil {
		return math.Inf(1)
	}
	divergences := make([]float64, e.parts)
	e.accumulate(room, func(part, lo, hi int, into []float64) {
		var sum float64
		for i := lo; i < hi; i++ {
			slope := p.Slope(i, p.Dot(i, x))
			off, size := slopes[i]-slope, -p.Labels[i]*slopes[i]
			switch {
			case !p.Logistic:
				sum += off * off / (2 * p.MaxCurvature())
			case size < 0 || size > 1:
				sum = math.Inf(1)
			case off != 0:
				sum += off * off / (math.Abs(slope) * (1 - math.Abs(slope)))
			}
			p.Add(i, into, slopes[i]/n)
		}
		divergences[part] = sum / n
	})
	p.Reg.addGradient(room, 0, x)
	return floats.Sum(divergences) + p.Certificate(x, 0, room).Bound
}

// Check returns ErrScale unless the value and the bound are finite.
func (c Certificate) Check() error {
	if sum := c.Value + c.Bound; math.IsInf(sum, 0) || math.IsNaN(sum) {
		return ErrScale
	}
	return nil
}

// Rounding returns the bound that is lost in the rounding of the value, given f(0).
// A residual is the difference of two larger numbers, so a close fit has more rounding than its size suggests.
func (c Certificate) Rounding(start float64) float64 {
	return 0x1p-51 * math.Sqrt(start) * math.Sqrt(math.Abs(c.Value))
}

// Certify minimises f by [Newton], from a point of the box or from 0 if that is nil. It is slow and sure,
// and without an L1 term works on a group.
// It ends where it stalls, and the caller decides whether the bound is small enough.
// The error is ErrScale if the problem overflows at the start, or that of ctx.
func (p *Problem) Certify(ctx context.Context, from []float64) (Certificate, error) {
	const (
		exact      = 1e-17 // A bound below this share of the value is lost in its rounding.
		mostIdle   = 5     // Iterations without progress after which rounding has won.
		patience   = 1e4   // In passes.
		mostPasses = 3e5
	)
	var passes float64
	s := newNewton(NewEvaluator(p), from, func(share float64, work func()) bool {
		work()
		passes += share
		return ctx.Err() == nil && passes < mostPasses
	})
	if err := s.Check(); err != nil {
		return Certificate{}, err
	}

	// The bound says nothing until the value is nearly right, and the value nothing after that.
	bound, value := Stall{Gain: 0.5, Patience: patience}, Stall{Gain: 1e-6, Patience: patience}
	idle, least := 0, s.Bound
	for idle < mostIdle && s.Bound > exact*s.Value {
		boundStalled, valueStalled := bound.Observe(s.Bound, passes), value.Observe(s.Value, passes)
		before := s.Value
		if boundStalled && valueStalled || !s.Iterate() {
			break
		}
		idle++
		if s.Bound < least/2 || s.Value < before-1e-13*math.Abs(before) {
			idle = 0
		}
		least = min(least, s.Bound)
	}
	return s.Certificate, ctx.Err()
}

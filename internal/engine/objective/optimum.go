package objective

import (
	"context"
	"errors"
	"math"
)

// ErrScale is the error for data on which float64 overflows.
var ErrScale = errors.New("the data's values are too large to compute with; normalise the rows or rescale them")

// A Certificate is a point with its value, and a proof of quality: by strong convexity the
// value exceeds the true minimum by at most Bound = Σ gⱼ²/(2rⱼ), where g is the projected gradient.
type Certificate struct {
	X            []float64
	Value, Bound float64
}

// Certificate returns that of a point of the box, given f and its gradient there.
func (p *Problem) Certificate(x []float64, value float64, gradient []float64) Certificate {
	var bound float64
	for j, g := range gradient {
		if !p.Reg.Blocked(x[j], g) {
			bound += g * g / (2 * p.Reg.Curvature(j))
		}
	}
	return Certificate{X: x, Value: value, Bound: bound}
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

// Certify minimises f by projected Newton-CG, from a point of the box or from 0 if that is nil. It is slow and sure,
// and works on a group. The caller decides whether the bound is small enough.
// The error is ErrScale if the problem overflows at the start, or that of ctx.
func (p *Problem) Certify(ctx context.Context, from []float64) (Certificate, error) {
	const (
		maxIterations = 300
		patience      = 5     // Iterations without progress after which rounding has won.
		exact         = 1e-17 // A bound below this share of the value is lost in its rounding.
	)
	s := newNewton(p)
	copy(s.x, from)
	value := s.evaluator.Evaluate(s.x, s.gradient, s.curvatures)
	bound := s.bound()
	start := bound
	if err := (Certificate{Value: value, Bound: bound}).Check(); err != nil {
		return Certificate{}, err
	}

	stalled := 0   // Iterations in a row without progress.
	least := bound // The best bound so far.
	for iteration := 0; iteration < maxIterations && stalled < patience && bound > exact*value; iteration++ {
		// The direction is solved for more exactly as the gradient shrinks.
		tolerance := min(0.1, math.Pow(bound/start, 0.25))
		if err := s.solve(ctx, tolerance); err != nil {
			return Certificate{}, err
		}
		next, moved := s.lineSearch(value)
		if !moved {
			break
		}

		// Progress is a halved bound, or a fall in value beyond rounding.
		bound = s.bound()
		if bound < least/2 || next < value-1e-13*math.Abs(value) {
			stalled = 0
		} else {
			stalled++
		}
		value = next
		least = min(least, bound)
	}
	return Certificate{X: s.x, Value: value, Bound: bound}, nil
}

// newton is the state of Certify. The gradient and the curvatures, one for each row, are those at x.
type newton struct {
	*Problem
	evaluator *Evaluator

	x, gradient, curvatures, direction []float64

	// Of the conjugate-gradient solve. The inverse diagonal is 0 on coordinates held at the box.
	inverse, residual, search, product []float64
}

// newNewton starts at x = 0, which it does not evaluate.
func newNewton(p *Problem) *newton {
	vector := func() []float64 { return make([]float64, p.Cols) }
	return &newton{
		Problem: p, evaluator: NewEvaluator(p), curvatures: make([]float64, p.Count),
		x: vector(), gradient: vector(), direction: vector(),
		inverse: vector(), residual: vector(), search: vector(), product: vector(),
	}
}

func (s *newton) bound() float64 { return s.Certificate(s.x, 0, s.gradient).Bound }

// solve sets the Newton direction on the free coordinates, to a relative tolerance, by diagonally preconditioned CG.
// It fails only if ctx ends. If CG stops short, the direction is the one reached so far.
func (s *newton) solve(ctx context.Context, tolerance float64) error {
	const maxIterations = 1000
	n := float64(s.N)

	// Invert the Hessian's diagonal, and start from a direction of 0.
	s.evaluator.accumulate(s.inverse, func(_, lo, hi int, into []float64) {
		for i := lo; i < hi; i++ {
			s.Each(i, func(j int, v float64) { into[j] += s.curvatures[i] * v * v / n })
		}
	})
	var size float64 // The residual's squared norm under the preconditioner.
	for j, g := range s.gradient {
		s.inverse[j] = 1 / (s.inverse[j] + s.Reg.Curvature(j))
		if s.Reg.Blocked(s.x[j], g) {
			s.inverse[j] = 0
		}
		s.direction[j] = 0
		s.residual[j] = -g
		s.search[j] = -g * s.inverse[j]
		size += g * g * s.inverse[j]
	}

	enough := size * tolerance * tolerance
	for iteration := 0; iteration < maxIterations && size > enough; iteration++ {
		if err := ctx.Err(); err != nil {
			return err
		}

		// Multiply the search vector by the Hessian, which is never formed.
		s.evaluator.accumulate(s.product, func(_, lo, hi int, into []float64) {
			for i := lo; i < hi; i++ {
				s.Add(i, into, s.curvatures[i]*s.Dot(i, s.search)/n)
			}
		})
		var curvature float64
		for j, v := range s.search {
			s.product[j] += s.Reg.Curvature(j) * v
			curvature += v * s.product[j]
		}
		if !(curvature > 0) || math.IsInf(curvature, 0) { // NaN stops it too.
			break
		}

		// Go to the minimum along the search vector, and make the next one conjugate to it.
		length := size / curvature
		var next float64
		for j, v := range s.search {
			s.direction[j] += length * v
			s.residual[j] -= length * s.product[j]
			next += s.residual[j] * s.residual[j] * s.inverse[j]
		}
		for j, r := range s.residual {
			s.search[j] = r*s.inverse[j] + next/size*s.search[j]
		}
		size = next
	}
	return nil
}

// lineSearch moves x along the projected direction and returns the new value. It halves the step until
// Armijo's condition holds. If none does, it reports false and leaves x, but curvatures is then no longer that of x.
func (s *newton) lineSearch(value float64) (float64, bool) {
	const (
		shortest = 1e-12
		armijo   = 1e-4  // The share of the predicted decrease that a step must achieve.
		rounding = 1e-15 // Of f, relative to it.
	)
	trial, trialGradient := s.search, s.product // Both are free between solves.
	for length := 1.0; length > shortest; length /= 2 {
		var predicted float64
		for j, x := range s.x {
			trial[j] = s.Reg.Box().Clamp(x + length*s.direction[j])
			predicted += s.gradient[j] * (trial[j] - x)
		}
		// Close to the optimum the decrease is below the rounding of f, while the gradient still improves.
		next := s.evaluator.Evaluate(trial, trialGradient, s.curvatures)
		if next <= value+armijo*min(predicted, 0)+rounding*math.Abs(value) {
			s.x, s.search = trial, s.x
			s.gradient, s.product = trialGradient, s.gradient
			return next, true
		}
	}
	return value, false
}

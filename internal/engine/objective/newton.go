package objective

import "math"

// Newton is Newton's method for any problem, from any point. An iteration minimises a quadratic model of f roughly,
// and searches along the way there. Within a box it is projected Newton-CG, which holds the coordinates that are
// Blocked. Under an L1 term the model keeps that term; see [lasso].
type Newton struct {
	Certificate // Of the present point.

	p         *Problem
	evaluator *Evaluator
	pass      Pass
	start     float64 // The first bound.

	// The gradient and the curvatures, one for each row, are those at X.
	gradient, curvatures, direction []float64

	// Of the conjugate-gradient solve. The inverse diagonal is 0 on the coordinates that are held.
	inverse, residual, search, product []float64

	lasso *lasso // Nil without an L1 term.
}

// A Pass calls work, which goes over that share of the data's entries. It reports false if the method must stop.
type Pass func(share float64, work func()) bool

// NewNewton starts at a point, or at 0 if that is nil. It works on the caller's goroutine alone.
func (p *Problem) NewNewton(from []float64, pass Pass) *Newton {
	return newNewton(&Evaluator{p: p, parts: 1, partials: make([][]float64, 1)}, from, pass)
}

func newNewton(evaluator *Evaluator, from []float64, pass Pass) *Newton {
	p := evaluator.p
	vector := func() []float64 { return make([]float64, p.Cols) }
	s := &Newton{
		p: p, evaluator: evaluator, pass: pass, curvatures: make([]float64, p.Count),
		gradient: vector(), direction: vector(),
		inverse: vector(), residual: vector(), search: vector(), product: vector(),
	}
	s.X = vector()
	copy(s.X, from)
	pass(1, func() {
		s.Certificate = p.Certificate(s.X, evaluator.Evaluate(s.X, s.gradient, s.curvatures), s.gradient)
	})
	s.start = s.Bound
	if p.Reg.l1 > 0 {
		s.lasso = newLasso(p, pass)
	}
	return s
}

// Iterate takes one step. If it reports false, the point is as it was and there is no going on.
func (s *Newton) Iterate() bool {
	if s.lasso != nil {
		return s.lasso.solve(s.X, s.gradient, s.curvatures, s.direction) && s.lineSearch()
	}
	// The direction is solved for more exactly as the gradient shrinks.
	return s.solve(min(0.1, math.Pow(s.Bound/s.start, 0.25))) && s.lineSearch()
}

// sum is a pass that sets out to what work adds up for the rows.
func (s *Newton) sum(out []float64, work func(i int, into []float64)) bool {
	return s.pass(1, func() {
		s.evaluator.accumulate(out, func(_, lo, hi int, into []float64) {
			for i := lo; i < hi; i++ {
				work(i, into)
			}
		})
	})
}

// solve sets the Newton direction on the free coordinates, to a relative tolerance, by diagonally preconditioned CG.
// If CG stops short, the direction is the one reached so far.
func (s *Newton) solve(tolerance float64) bool {
	const maxIterations = 1000
	p, n := s.p, float64(s.p.N)

	// Invert the Hessian's diagonal, and start from a direction of 0.
	if !s.sum(s.inverse, func(i int, into []float64) {
		p.Each(i, func(j int, v float64) { into[j] += s.curvatures[i] * v * v / n })
	}) {
		return false
	}
	var size float64 // The residual's squared norm under the preconditioner.
	for j, g := range s.gradient {
		s.inverse[j] = 1 / (s.inverse[j] + p.Reg.Curvature(j))
		if p.Reg.Blocked(s.X[j], g) {
			s.inverse[j] = 0
		}
		s.direction[j] = 0
		s.residual[j] = -g
		s.search[j] = -g * s.inverse[j]
		size += g * g * s.inverse[j]
	}

	enough := size * tolerance * tolerance
	for iteration := 0; iteration < maxIterations && size > enough; iteration++ {
		// Multiply the search vector by the Hessian, which is never formed.
		if !s.sum(s.product, func(i int, into []float64) { p.Add(i, into, s.curvatures[i]*p.Dot(i, s.search)/n) }) {
			return false
		}
		var curvature float64
		for j, v := range s.search {
			s.product[j] += p.Reg.Curvature(j) * v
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
	return true
}

// lineSearch moves X along the projected direction. It halves the step until Armijo's condition holds.
// If none does, it reports false and leaves X, but curvatures is then no longer that of X.
func (s *Newton) lineSearch() bool {
	const (
		shortest = 1e-12
		armijo   = 1e-4  // The share of the predicted decrease that a step must achieve.
		rounding = 1e-15 // Of f, relative to it.
	)
	reg := &s.p.Reg
	trial, trialGradient := s.search, s.product // Both are free between solves.
	for length := 1.0; length > shortest; length /= 2 {
		var predicted, next float64
		for j, x := range s.X {
			trial[j] = reg.box.Clamp(x + length*s.direction[j])
			predicted += s.gradient[j]*(trial[j]-x) + reg.l1*(math.Abs(trial[j])-math.Abs(x))
		}
		if !s.pass(1, func() { next = s.evaluator.Evaluate(trial, trialGradient, s.curvatures) }) {
			return false
		}
		// Close to the optimum the decrease is below the rounding of f, while the gradient still improves.
		if next <= s.Value+armijo*min(predicted, 0)+rounding*math.Abs(s.Value) {
			s.search, s.product = s.X, s.gradient
			s.Certificate, s.gradient = s.p.Certificate(trial, next, trialGradient), trialGradient
			return true
		}
	}
	return false
}

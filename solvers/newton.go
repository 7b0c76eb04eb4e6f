package solvers

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Truncated Newton, or Newton-CG. With the loss's second derivative bᵢ at each row's margin, or its curvature,
// the Hessian is H = (1/n) Σ bᵢ·aᵢaᵢᵀ + λI. An iteration is
//
//	solve H·p = −∇f(x) roughly, by preconditioned conjugate gradients
//	x ← x + t·p, for the t that about minimises f
//
// As long as the quadratic model of f still holds at x + p, the next iteration only improves p.
// So under squared loss this is plain conjugate gradients.
//
// H is never formed. A product with it is one pass, in which a row is read once for both aᵢ·v and the sum.
// The margins are kept, and those along p are summed from the products, so the search for t reads no row.
var newtonMethod = Method{
	Name:          "newton",
	Summary:       "preconditioned Newton-CG, which passes over all rows at once",
	passes:        newNewton,
	Kind:          wholePasses,
	Mean:          NoMean,
	Unconstrained: true,
	Revision:      1,
	compact:       true,
}

type newton struct {
	e *engine.Engine
	p *objective.Problem

	// For each row. A rate is the change of the margin along a vector.
	margins, slopes, curvatures []float64
	directionRates, searchRates []float64

	// For each feature. The model is that at the origin.
	// The search vector and the residual are those of conjugate gradients.
	x, origin, direction, search, residual, scaled []float64

	// partials has each thread's sum over its rows. They are 0 between passes.
	partials [][]float64
	sums     [][2]float64 // By thread.

	preconditioner *preconditioner
	cg             conjugateGradients
	length         float64 // The last iteration's t, by which the margins are still to move.
}

func newNewton(e *engine.Engine, from []float64) engine.PassMethod {
	p, threads := e.P, e.Threads
	perRow := func() []float64 { return make([]float64, p.N) }
	perFeature := func() []float64 { return iterate.Vector(p.Cols) }
	a := &newton{
		e: e, p: p,
		margins: perRow(), slopes: perRow(), curvatures: perRow(), directionRates: perRow(), searchRates: perRow(),
		x: perFeature(), origin: perFeature(), direction: perFeature(),
		search: perFeature(), residual: perFeature(),
		scaled: perFeature(), sums: make([][2]float64, threads), preconditioner: newPreconditioner(e),
	}
	for range threads {
		a.partials = append(a.partials, perFeature())
	}
	if from != nil {
		copy(a.x, e.Narrow(from))
		a.e.Pass(func(_, lo, hi int) {
			for i := lo; i < hi; i++ {
				a.margins[i] = p.Dot(i, a.x)
			}
		})
	}
	a.derivatives(0)
	return a
}

func (a *newton) X() []float64 { return a.x }

func (a *newton) Iterate() bool {
	if a.cg.iterations == 0 && !a.gradient() {
		return false
	}
	a.improveDirection()
	if !(a.cg.decrease > 0) { // The gradient is lost in rounding, or the budget is used.
		a.cg, a.length = conjugateGradients{}, 0
		return false
	}
	a.length = 1
	if !a.modelHolds() {
		a.length = a.lineSearch(-2 * a.cg.decrease)
		a.cg = conjugateGradients{}
	}
	a.e.OverFeatures(func(_, lo, hi int) {
		kernel.Combine3(a.x[lo:hi], 0, a.origin[lo:hi], 1, a.direction[lo:hi], a.length)
	})
	return true
}

// conjugateGradients is how far the solving of one quadratic model has come.
type conjugateGradients struct {
	iterations int
	size       float64 // The residual's squared norm under the preconditioner.
	decrease   float64 // Of the model, in all.
	gain       float64 // Its decrease in one of the last few iterations.
}

// modelHolds reports whether conjugate gradients should go on. Starting again from a new model loses all that they have
// learnt of H. It pays once the model's error is more than what is left to gain on it, and so never for squared loss.
func (a *newton) modelHolds() bool {
	const (
		rounding  = 1e-24 // Of the decrease. Below it the residual has drifted from the true gradient.
		fewest    = 4     // Iterations that are worth keeping.
		tolerated = 0.1   // The model's error, over what is left.
	)
	p, left := a.p, float64(a.cg.iterations)*a.cg.gain
	switch {
	case a.preconditioner.exact || !(left > rounding*a.cg.decrease):
		return false
	case !p.Logistic && p.Custom == nil:
		return true
	case a.cg.iterations < fewest:
		return false
	}
	// Errors δᵢ in the slopes move the model's minimum by at most (1/2n) Σ δᵢ²/bᵢ.
	a.e.OverRows(func(thread, lo, hi int) {
		var sum float64
		for i := lo; i < hi; i++ {
			rate := a.directionRates[i]
			margin := a.margins[i] + rate
			slope := p.Slope(i, margin)
			if off := slope - a.slopes[i] - a.curvatures[i]*rate; off != 0 {
				sum += off * off / max(a.curvatures[i], p.Curvature(i, margin, slope))
			}
		}
		a.sums[thread][0] = sum
	})
	sum, _ := a.total()
	return sum/float64(2*p.N) < tolerated*left
}

// gradient sets the residual to −∇f(x), and renews the preconditioner. It reports false if the run is over.
func (a *newton) gradient() bool {
	p := a.p
	passed := a.e.Pass(func(thread, lo, hi int) {
		kernel.Combine(a.margins[lo:hi], 1, a.directionRates[lo:hi], a.length)
		clear(a.directionRates[lo:hi])
		p.AddAll(lo, hi, a.slopes, a.partials[thread])
		a.preconditioner.survey(thread, lo, hi, a.curvatures)
	})
	if !passed {
		return false
	}
	a.e.OverFeatures(func(_, lo, hi int) {
		kernel.Combine(a.residual[lo:hi], 0, a.x[lo:hi], -p.Reg.Smoothness())
		a.collect(a.residual, -1, lo, hi)
		clear(a.direction[lo:hi])
		copy(a.origin[lo:hi], a.x[lo:hi])
	})
	a.preconditioner.renew()
	return true
}

// collect adds a multiple of the mean over all rows, which the threads have summed in parts, to a range of v.
func (a *newton) collect(v []float64, factor float64, lo, hi int) {
	for _, partial := range a.partials {
		kernel.Combine(v[lo:hi], 1, partial[lo:hi], factor/float64(a.p.N))
		clear(partial[lo:hi])
	}
}

// total adds up the threads' sums, in a fixed order.
func (a *newton) total() (first, second float64) {
	for _, sums := range a.sums {
		first += sums[0]
		second += sums[1]
	}
	return first, second
}

// improveDirection takes some iterations of conjugate gradients. On a new model it stops by Nash's rule: once an
// iteration has gained little against the mean of all so far. After that it adds a small share to those taken.
func (a *newton) improveDirection() {
	const forcing = 0.35
	cg := &a.cg
	if taken := cg.iterations; taken > 0 {
		for range 1 + taken/16 {
			if a.iterate() == 0 {
				break
			}
		}
		return
	}
	for {
		gain := a.iterate()
		if float64(cg.iterations)*gain <= forcing*cg.decrease || a.preconditioner.exact {
			return
		}
	}
}

// iterate is one iteration of conjugate gradients. It returns the model's decrease, which is 0 if the run is over.
func (a *newton) iterate() float64 {
	// Make the search vector conjugate to the last.
	cg := &a.cg
	size, keep := a.preconditioner.solve(a.scaled, a.residual), 0.0
	if cg.iterations > 0 {
		keep = size / cg.size
	}
	a.e.OverFeatures(func(_, lo, hi int) { kernel.Combine(a.search[lo:hi], keep, a.scaled[lo:hi], 1) })

	// Go to the model's minimum along it.
	curvature, passed := a.multiply()
	length := size / curvature
	gain := length * size / 2
	if !passed || !(gain > 0) || math.IsInf(gain, 0) { // NaN stops it too.
		cg.gain = 0
		return 0
	}
	a.e.OverFeatures(func(_, lo, hi int) {
		kernel.Combine(a.direction[lo:hi], 1, a.search[lo:hi], length)
		kernel.Combine(a.residual[lo:hi], 1, a.scaled[lo:hi], -length)
	})
	a.e.OverRows(func(_, lo, hi int) { kernel.Combine(a.directionRates[lo:hi], 1, a.searchRates[lo:hi], length) })

	cg.iterations++
	cg.size = size
	cg.decrease += gain
	cg.gain += (gain - cg.gain) * min(1, 8/float64(cg.iterations))
	return gain
}

// multiply sets scaled to H times the search vector, and returns the curvature along it.
// The result is false if the run is over.
func (a *newton) multiply() (float64, bool) {
	passed := a.e.Pass(func(thread, lo, hi int) {
		a.p.HessianProduct(lo, hi, a.curvatures, a.search, a.searchRates, a.partials[thread])
	})
	a.e.OverFeatures(func(thread, lo, hi int) {
		search, product := a.search[lo:hi], a.scaled[lo:hi]
		kernel.Combine(product, 0, search, a.p.Reg.Smoothness())
		a.collect(a.scaled, 1, lo, hi)
		a.sums[thread][0] = kernel.Dot(search, product)
	})
	curvature, _ := a.total()
	return curvature, passed
}

// lineSearch returns a t near the minimum of f(x + t·p), given its derivative at 0, and leaves the rows' slopes and
// curvatures at their values there. It is Newton's method within a bracket.
// From x = 0 a logistic loss wants t well above 1.
func (a *newton) lineSearch(atZero float64) float64 {
	const maxIterations, tolerance = 60, 0.1 // The tolerance is on t, and relative.
	a.e.OverFeatures(func(thread, lo, hi int) {
		direction := a.direction[lo:hi]
		a.sums[thread] = [2]float64{kernel.Dot(direction, a.origin[lo:hi]), kernel.Dot(direction, direction)}
	})
	alongX, squaredNorm := a.total()

	t, below, above := 1.0, 0.0, math.Inf(1)
	for iteration := 1; ; iteration++ {
		slope, curvature := a.derivatives(t)
		slope += a.p.Reg.Smoothness() * (alongX + t*squaredNorm)
		curvature += a.p.Reg.Smoothness() * squaredNorm
		near := math.Abs(slope) <= min(tolerance*t*curvature, -atZero/2)
		if near || iteration == maxIterations {
			return t
		}

		if slope < 0 {
			below = t
		} else {
			above = t
		}
		t = min(t-slope/curvature, 4*t)
		if !(t > below && t < above) {
			t = min((below+above)/2, 4*max(below, 1))
		}
	}
}

// derivatives sets each row's slope and curvature at x + t·p,
// and returns the first two derivatives of the mean loss in t.
func (a *newton) derivatives(t float64) (slope, curvature float64) {
	p := a.p
	a.e.OverRows(func(thread, lo, hi int) {
		var first, second float64
		for ; lo < hi; lo += objective.Batch {
			end := min(lo+objective.Batch, hi)
			rates, slopes, curvatures := a.directionRates[lo:end], a.slopes[lo:end], a.curvatures[lo:end]
			margins := curvatures // Until those are known.
			kernel.Combine3(margins, 0, a.margins[lo:end], 1, rates, t)
			p.Slopes(lo, margins, slopes)
			p.Curvatures(lo, margins, slopes)
			first += kernel.Dot(slopes, rates)
			for k, rate := range rates {
				second += curvatures[k] * rate * rate
			}
		}
		a.sums[thread] = [2]float64{first, second}
	})
	slope, curvature = a.total()
	return slope / float64(p.N), curvature / float64(p.N)
}

package objective

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// A Regulariser is the part of f that no row enters. It is a sum over the coordinates of
//
//	cⱼxⱼ + rⱼxⱼ²/2 + w|xⱼ|,  for xⱼ in a box.
//
// Only a Uniform one has the L1 term.
type Regulariser struct {
	ridge  []float64 // r.
	linear []float64 // c, or nil for zeros.
	l1     float64   // w.
	box    kernel.Box

	least, greatest float64 // The extremes of r.
}

// plainRidge returns (λ/2)‖x‖² on d coordinates.
func plainRidge(lambda float64, d int) Regulariser {
	return Regulariser{
		ridge: slices.Repeat([]float64{lambda}, d), least: lambda, greatest: lambda,
		box: kernel.Box{Lo: math.Inf(-1), Hi: math.Inf(1)},
	}
}

// coverCost returns that of vertex cover on so many arcs. Its first coordinates are the vertices.
// They alone have a cost, and their ridge is the weaker.
func coverCost(vertices, arcs, d int) Regulariser {
	n := float64(arcs)
	r := plainRidge(2/n, d)
	r.box, r.linear, r.least = kernel.Box{Lo: 0, Hi: 1}, make([]float64, d), 1/(coverPenalty*n)
	for v := range min(vertices, d) {
		r.linear[v], r.ridge[v] = 1/n, r.least
	}
	return r
}

// stiffened returns the regulariser with (κ/2)‖x‖² added.
func (r Regulariser) stiffened(kappa float64) Regulariser {
	r.ridge = slices.Clone(r.ridge)
	floats.AddConst(kappa, r.ridge)
	r.least += kappa
	r.greatest += kappa
	return r
}

// Uniform reports whether it is (λ/2)‖x‖² + w‖x‖₁ and no more, and so the same in every coordinate.
// Then λ is both its Convexity and its Smoothness.
func (r *Regulariser) Uniform() bool { return r.linear == nil }

// Convexity returns the least curvature along a coordinate, which is a modulus of strong convexity of f.
func (r *Regulariser) Convexity() float64 { return r.least }

// Smoothness returns the greatest curvature along a coordinate.
func (r *Regulariser) Smoothness() float64 { return r.greatest }

// Curvature returns rⱼ.
func (r *Regulariser) Curvature(j int) float64 { return r.ridge[j] }

// Linear returns cⱼ.
func (r *Regulariser) Linear(j int) float64 {
	if r.linear == nil {
		return 0
	}
	return r.linear[j]
}

// L1 returns w.
func (r *Regulariser) L1() float64 { return r.l1 }

// Box returns the bounds on every coordinate.
func (r *Regulariser) Box() kernel.Box { return r.box }

// Value returns coordinate j's term at a point of the box.
func (r *Regulariser) Value(j int, x float64) float64 {
	return x*(r.Linear(j)+r.ridge[j]*x/2) + r.l1*math.Abs(x)
}

// addValue adds the terms of the coordinates from first on to a sum.
func (r *Regulariser) addValue(sum *compensated, first int, x []float64) {
	const few = 128 // Their plain sum has next to no rounding.
	if !r.Uniform() {
		for k, v := range x {
			sum.add(r.Value(first+k, v))
		}
		return
	}
	for part := range slices.Chunk(x, few) {
		sum.add(r.least / 2 * kernel.Dot(part, part))
		if r.l1 > 0 {
			sum.add(r.l1 * floats.Norm(part, 1))
		}
	}
}

// addGradient adds their Gradient.
func (r *Regulariser) addGradient(gradient []float64, first int, x []float64) {
	if r.Uniform() {
		kernel.Combine(gradient, 1, x, r.least)
		return
	}
	for k, v := range x {
		gradient[k] += r.Gradient(first+k, v)
	}
}

// Gradient returns that term's derivative, without the L1 term's.
func (r *Regulariser) Gradient(j int, x float64) float64 { return r.Linear(j) + r.ridge[j]*x }

// Blocked reports whether a coordinate lies on the box, and descent on f would take it outside.
func (r *Regulariser) Blocked(x, gradient float64) bool {
	return x <= r.box.Lo && gradient > 0 || x >= r.box.Hi && gradient < 0
}

// Steepest returns the subgradient of f in a coordinate that is nearest to 0, given the gradient without the L1 term.
// At the optimum it is 0.
func (r *Regulariser) Steepest(x, gradient float64) float64 {
	switch {
	case r.Blocked(x, gradient):
		return 0
	case x == 0:
		return kernel.Soft(gradient, r.l1)
	default:
		return gradient + math.Copysign(r.l1, x)
	}
}

// Prox returns the constants of a proximal step of size eta in coordinate j, which takes v to
// the point of the box nearest to kernel.Soft(v − shift, eta·w)·shrink.
func (r *Regulariser) Prox(j int, eta float64) (shift, shrink float64) {
	return eta * r.Linear(j), 1 / (1 + eta*r.ridge[j])
}

// Descend takes an explicit step on the coordinates of x from first on: x ← x − eta·(r∘x + mean) − alpha·row,
// projected on the box. The mean must include c. Nil indices mean that values is a dense row.
func (r *Regulariser) Descend(
	first int, x, mean []float64, eta float64, indices []int32, values []float64, alpha float64,
) {
	kernel.DescendRow(first, x, r.ridge, mean, eta, r.box, indices, values, alpha)
}

// DescendCAS is Descend on all of x, with one atomic update per coordinate.
func (r *Regulariser) DescendCAS(x, mean []float64, eta float64, indices []int32, values []float64, alpha float64) {
	kernel.DescendRowCAS(x, r.ridge, mean, eta, r.box, indices, values, alpha)
}

package theory

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// problem is the finite sum as the proofs see it, with the regulariser inside each term fᵢ,
// together with the state that every analysed algorithm has.
type problem struct {
	*objective.Problem
	evaluator *objective.Evaluator
	minimiser []float64 // x*.
	minimum   float64   // f*.

	x                []float64
	rng              *rand.Rand
	steps, refreshed int64 // Visits to rows, in steps and outside them.
}

// count books steps, and visits to rows outside steps.
func (p *problem) count(steps, refreshed int) {
	p.steps += int64(steps)
	p.refreshed += int64(refreshed)
}

// gap returns f(x) − f*, which rounding must not make negative.
func (p *problem) gap(x []float64) float64 {
	return max(p.evaluator.Evaluate(x, nil, nil)-p.minimum, 0)
}

// squaredDistance returns ‖x − x*‖².
func (p *problem) squaredDistance(x []float64) float64 {
	distance := floats.Distance(x, p.minimiser, 2)
	return distance * distance
}

// gradient returns ∇fᵢ(x).
func (p *problem) gradient(i int, x []float64) []float64 {
	gradient := floats.ScaleTo(make([]float64, len(x)), p.Reg.Convexity(), x)
	p.Add(i, gradient, p.Slope(i, p.Dot(i, x)))
	return gradient
}

// divergence returns fᵢ(x) − fᵢ(x*) − ∇fᵢ(x*)·(x − x*).
func (p *problem) divergence(i int, x []float64) float64 {
	margin, best := p.Dot(i, x), p.Dot(i, p.minimiser)
	ofLoss := p.Loss(i, margin) - p.Loss(i, best) - p.Slope(i, best)*(margin-best)
	return max(ofLoss, 0) + p.Reg.Convexity()/2*p.squaredDistance(x)
}

// table has a point αᵢ for each row, the gradients ∇fᵢ(αᵢ), and their mean. Rows may share a point, so a
// point is replaced and never changed.
type table struct {
	p                 *problem
	points, gradients [][]float64
	mean              []float64
}

// newTable puts every point at 0.
func newTable(p *problem) *table {
	origin := make([]float64, p.Cols)
	t := &table{p: p, mean: make([]float64, p.Cols)}
	for i := range p.N {
		t.points = append(t.points, origin)
		t.gradients = append(t.gradients, p.gradient(i, origin))
		floats.AddScaled(t.mean, 1/float64(p.N), t.gradients[i])
	}
	return t
}

// move sets αᵢ to a point, which the table keeps.
func (t *table) move(i int, point []float64) {
	perRow := 1 / float64(t.p.N)
	floats.AddScaled(t.mean, -perRow, t.gradients[i])
	t.points[i], t.gradients[i] = point, t.p.gradient(i, point)
	floats.AddScaled(t.mean, perRow, t.gradients[i])
}

// direction returns ∇fᵢ(x) − ∇fᵢ(αᵢ) + (1/n) Σ ∇fⱼ(αⱼ).
func (t *table) direction(i int, x []float64) []float64 {
	direction := t.p.gradient(i, x)
	floats.Sub(direction, t.gradients[i])
	floats.Add(direction, t.mean)
	return direction
}

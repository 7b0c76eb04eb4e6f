// Command lbfgs is vrbench with L-BFGS (Liu and Nocedal 1989), a method that works in whole passes over the rows.
// The threads share each pass. An iteration turns the gradient by the last few changes of x and of the gradient,
// and halves its step until f falls enough.
//
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.Register(method)
	os.Exit(vrbench.Main())
}

var method = solvers.Method{
	Name:      "lbfgs",
	Summary:   "limited-memory BFGS, with a backtracking line search",
	NewPasses: newLBFGS,
	Parameters: []solvers.Parameter{
		{Name: "memory", Usage: "how many iterations it remembers", Default: 10, Min: 1, Max: 1000, Integer: true},
	},
}

type lbfgs struct {
	passes    *solvers.Passes
	at, trial point
	sums      []point // By thread: the losses and gradients of its rows.
	direction []float64
	history   []change // The oldest first.
	memory    int
}

// A point has f and its gradient at x.
type point struct {
	value       float64
	x, gradient []float64
	_           [128]byte // It keeps the threads' sums off each other's cache lines.
}

// A change is that of x and of the gradient in one iteration, with their product.
type change struct {
	x, gradient []float64
	curvature   float64
}

func newLBFGS(p *solvers.Passes) solvers.PassAlgorithm {
	vector := func() []float64 { return make([]float64, p.Features()) }
	l := &lbfgs{
		passes: p, at: point{x: vector(), gradient: vector()}, trial: point{x: vector(), gradient: vector()},
		direction: vector(), memory: int(p.Options().Parameter("memory")),
	}
	for range p.Options().Threads {
		l.sums = append(l.sums, point{gradient: vector()})
	}
	l.evaluate(&l.at)
	return l
}

func (l *lbfgs) X() []float64 { return l.at.x }

// evaluate fills in a point's value and gradient, in one pass. It reports false if the run is over.
func (l *lbfgs) evaluate(at *point) bool {
	perRow, lambda := 1/float64(l.passes.Rows()), l.passes.Lambda()
	passed := l.passes.OverRows(func(thread, _ int, row solvers.Row) {
		margin, sum := row.Dot(at.x), &l.sums[thread]
		sum.value += row.Loss(margin)
		row.AddTo(sum.gradient, row.Slope(margin))
	})
	l.passes.OverFeatures(func(_, lo, hi int) {
		floats.ScaleTo(at.gradient[lo:hi], lambda, at.x[lo:hi])
		for k := range l.sums {
			floats.AddScaled(at.gradient[lo:hi], perRow, l.sums[k].gradient[lo:hi])
			clear(l.sums[k].gradient[lo:hi])
		}
	})
	at.value = lambda / 2 * floats.Dot(at.x, at.x)
	for k := range l.sums {
		at.value += perRow * l.sums[k].value
		l.sums[k].value = 0
	}
	return passed
}

func (l *lbfgs) Iterate() bool {
	const armijo, rounding = 1e-4, 1e-14
	l.turnGradient()
	descent := floats.Dot(l.direction, l.at.gradient)
	for length := 1.0; ; length /= 2 {
		floats.AddScaledTo(l.trial.x, l.at.x, length, l.direction)
		if !l.evaluate(&l.trial) {
			return false
		}
		if l.trial.value <= l.at.value+armijo*length*descent+rounding*math.Abs(l.at.value) {
			break
		}
	}
	l.remember()
	l.at, l.trial = l.trial, l.at
	return true
}

// turnGradient sets the direction, by the two-loop recursion.
func (l *lbfgs) turnGradient() {
	floats.ScaleTo(l.direction, -1, l.at.gradient)
	if len(l.history) == 0 {
		return
	}
	weights := make([]float64, len(l.history))
	for k, c := range slices.Backward(l.history) {
		weights[k] = floats.Dot(c.x, l.direction) / c.curvature
		floats.AddScaled(l.direction, -weights[k], c.gradient)
	}
	last := l.history[len(l.history)-1]
	floats.Scale(last.curvature/floats.Dot(last.gradient, last.gradient), l.direction)
	for k, c := range l.history {
		floats.AddScaled(l.direction, weights[k]-floats.Dot(c.gradient, l.direction)/c.curvature, c.x)
	}
}

// remember adds the change from the present point to the trial, in the room of the oldest if the history is full.
func (l *lbfgs) remember() {
	var c change
	if len(l.history) == l.memory {
		c = l.history[0]
		l.history = slices.Delete(l.history, 0, 1)
	} else {
		c.x, c.gradient = make([]float64, len(l.at.x)), make([]float64, len(l.at.x))
	}
	floats.SubTo(c.x, l.trial.x, l.at.x)
	floats.SubTo(c.gradient, l.trial.gradient, l.at.gradient)
	c.curvature = floats.Dot(c.x, c.gradient)
	if c.curvature > 0 { // As f is strongly convex, only rounding can make it otherwise.
		l.history = append(l.history, c)
	}
}

package solvers

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// catalyst is the outer loop of Lin, Mairal and Harchaoui (2015). An inner method spends an epoch on
//
//	f(x) + (κ/2)‖x − y‖²,
//
// which is better conditioned than f, and then the centre y moves on beyond the epoch's end:
//
//	y ← x + β·(x − the end of the epoch before)
//
// The theory's β is (1 − √q)/(1 + √q) for q = λ/(λ + κ). That is too much if the data makes f more convex than λ
// does, or if the inner method is noisy. So β starts at 0 and grows up to that value, as momentum says.
type catalyst struct {
	x        []float64 // The end of the last epoch, for the method to change.
	previous []float64 // The end of the one before.
	centre   []float64 // y.
	shift    []float64 // Its last change.

	mostMomentum float64
	age          float64 // Epochs since the last restart.

	// The move of an epoch is x − y. These have, by thread, its squared norm and its product with x − previous.
	moves, agreements []float64
	lastMove          float64
}

func newCatalyst(e *Engine, q float64) *catalyst {
	vector := func() []float64 { return make([]float64, e.Features()) }
	threads := e.Options().Threads
	return &catalyst{
		x: vector(), previous: vector(), centre: vector(), shift: vector(),
		mostMomentum: (1 - math.Sqrt(q)) / (1 + math.Sqrt(q)),
		moves:        make([]float64, threads), agreements: make([]float64, threads),
	}
}

// recentre moves y after an epoch. It calls adjust on ranges of the features, to change c.x to where the
// next epoch starts.
func (c *catalyst) recentre(e *Engine, adjust func(lo, hi int)) {
	e.CopyX(c.x)
	e.core.OverFeatures(func(thread, lo, hi int) {
		var sum, squares float64
		centre, previous := c.centre[lo:hi], c.previous[lo:hi]
		for j, x := range c.x[lo:hi] {
			sum += (x - centre[j]) * (x - previous[j])
			squares += (x - centre[j]) * (x - centre[j])
		}
		c.agreements[thread], c.moves[thread] = sum, squares
	})
	beta := c.momentum(floats.Sum(c.moves), floats.Sum(c.agreements))
	e.core.OverFeatures(func(_, lo, hi int) {
		centre, previous, shift := c.centre[lo:hi], c.previous[lo:hi], c.shift[lo:hi]
		for j, x := range c.x[lo:hi] {
			next := x + beta*(x-previous[j])
			shift[j], centre[j], previous[j] = next-centre[j], next, x
		}
		adjust(lo, hi)
	})
	e.SetX(c.x)
}

// momentum returns β, which grows as in Nesterov's method until there is a reason to start again from 0.
func (c *catalyst) momentum(move, agreement float64) float64 {
	overshot := agreement < 0 // The rule of O'Donoghue and Candès.
	unstable := move > c.lastMove
	needless := c.age <= 1 && move < c.lastMove/2 // The inner method is doing well without.
	if overshot || unstable || needless {
		c.age = 0
	}
	c.lastMove = move
	beta := min(c.age/(c.age+3), c.mostMomentum)
	c.age++
	return beta
}

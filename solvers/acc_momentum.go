package solvers

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine"
)

// momentum is Nesterov's, from epoch to epoch. An epoch starts from a centre y, which then moves on beyond its end:
//
//	y ← x + β·(x − the end of the epoch before)
//
// β starts at 0 and grows, and starts again when an epoch goes against the last move of y
// (O'Donoghue and Candès 2015).
type momentum struct {
	previous []float64 // The end of the last epoch.
	centre   []float64 // y.
	shift    []float64 // Its last change.

	over     func(engine.RangeWork) // Shares work on those vectors among the threads.
	most     float64                // The bound on β.
	cautious bool                   // β also starts again when epochs grow longer, or do well without it.
	age      float64                // Epochs since the last restart.

	// The move of an epoch is x − y. These have, by thread, its squared norm and its product with x − previous.
	moves, agreements []float64
	lastMove          float64
}

func newMomentum(length, threads int, over func(engine.RangeWork)) *momentum {
	vector := func() []float64 { return make([]float64, length) }
	return &momentum{
		previous: vector(), centre: vector(), shift: vector(), over: over, most: 1,
		moves: make([]float64, threads), agreements: make([]float64, threads),
	}
}

// recentre moves y after an epoch that ended at x. It then calls adjust on ranges of the features,
// to change x to where the next epoch starts.
func (m *momentum) recentre(x []float64, adjust func(lo, hi int)) {
	m.over(func(thread, lo, hi int) {
		var sum, squares float64
		centre, previous := m.centre[lo:hi], m.previous[lo:hi]
		for j, x := range x[lo:hi] {
			sum += (x - centre[j]) * (x - previous[j])
			squares += (x - centre[j]) * (x - centre[j])
		}
		m.agreements[thread], m.moves[thread] = sum, squares
	})
	beta := m.next(floats.Sum(m.moves), floats.Sum(m.agreements))
	m.over(func(_, lo, hi int) {
		centre, previous, shift := m.centre[lo:hi], m.previous[lo:hi], m.shift[lo:hi]
		for j, x := range x[lo:hi] {
			next := x + beta*(x-previous[j])
			shift[j], centre[j], previous[j] = next-centre[j], next, x
		}
		adjust(lo, hi)
	})
}

// next returns β.
func (m *momentum) next(move, agreement float64) float64 {
	overshot := agreement < 0
	unstable := move > m.lastMove
	needless := m.age <= 1 && move < m.lastMove/2
	if overshot || m.cautious && (unstable || needless) {
		m.age = 0
	}
	m.lastMove = move
	beta := min(m.age/(m.age+3), m.most)
	m.age++
	return beta
}

// catalyst is the outer loop of Lin, Mairal and Harchaoui (2015). An inner method spends an epoch on
//
//	f(x) + (κ/2)‖x − y‖²,
//
// which is better conditioned than f, and momentum then moves y. The theory's β is (1 − √q)/(1 + √q) for
// q = λ/(λ + κ). That is too much if the data makes f more convex than λ does, or if the inner method
// is noisy. So here it is only the bound.
type catalyst struct {
	*momentum
	x []float64 // The end of the last epoch, for the method to change.
}

func newCatalyst(e *Engine, q float64) *catalyst {
	m := newMomentum(e.Features(), e.options.Threads, e.core.OverFeatures)
	m.most, m.cautious = (1-math.Sqrt(q))/(1+math.Sqrt(q)), true
	return &catalyst{m, make([]float64, e.Features())}
}

// advance recentres after an epoch, and sets x to c.x as adjust leaves it.
func (c *catalyst) advance(e *Engine, adjust func(lo, hi int)) {
	e.CopyX(c.x)
	c.recentre(c.x, adjust)
	e.SetX(c.x)
}

// extrapolated reports whether a method whose epochs depend on x alone gets momentum on its replicas.
// That wins back much of what cautious weights cost more than two.
func extrapolated(o Options) bool { return o.Writes == Replica && o.Threads > 2 }

// extrapolation returns what carries the replicas' merged features, which are so many, on from epoch to epoch.
// It leaves them alone once the method has set x itself.
func (e *Engine) extrapolation(length int) func(x []float64) {
	threads, box := e.options.Threads, e.core.P.Reg.Box()
	m := newMomentum(length, threads, func(work engine.RangeWork) {
		e.core.Each(func(thread int) {
			lo, hi := engine.Portion(length, thread, threads)
			work(thread, lo, hi)
		})
	})
	return func(x []float64) {
		if e.core.WasSet {
			return
		}
		m.recentre(x, func(lo, hi int) {
			for k := lo; k < hi; k++ {
				m.centre[k] = box.Clamp(m.centre[k])
				x[k] = m.centre[k]
			}
		})
	}
}

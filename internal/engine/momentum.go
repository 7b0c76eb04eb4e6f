package engine

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Momentum is Nesterov's, from epoch to epoch. An epoch starts from a centre y, which then moves on beyond its end:
//
//	y ← x + β·(x − the end of the epoch before)
//
// β starts at 0 and grows, and starts again when an epoch goes against the last move of y
// (O'Donoghue and Candès 2015).
type Momentum struct {
	previous []float64 // The end of the last epoch.
	Centre   []float64 // y.
	Shift    []float64 // Its last change.

	over     func(RangeWork) // Shares work on those vectors among the threads.
	most     float64         // The bound on β.
	cautious bool            // β also starts again when epochs grow longer, or do well without it.
	age      float64         // Epochs since the last restart.

	// The move of an epoch is x − y. These have, by thread, its squared norm and its product with x − previous.
	moves, agreements []float64
	lastMove          float64
}

// NewMomentum starts at y = 0. Over shares ranges of the vectors among so many threads.
func NewMomentum(length, threads int, over func(RangeWork)) *Momentum {
	vector := func() []float64 { return make([]float64, length) }
	return &Momentum{
		previous: vector(), Centre: vector(), Shift: vector(), over: over, most: 1,
		moves: make([]float64, threads), agreements: make([]float64, threads),
	}
}

// ForCatalyst suits it to an outer loop whose problems have the ridge λ/q. The theory's β is (1 − √q)/(1 + √q). That is
// too much if the data makes f more convex than λ does, or if the inner method is noisy. So here it is only the bound.
func (m *Momentum) ForCatalyst(q float64) {
	m.most, m.cautious = (1-math.Sqrt(q))/(1+math.Sqrt(q)), true
}

// Start takes y, which the caller has set, for the end of the last epoch.
func (m *Momentum) Start() { m.over(func(_, lo, hi int) { copy(m.previous[lo:hi], m.Centre[lo:hi]) }) }

// Recentre moves y after an epoch that ended at x. It then calls adjust on ranges of the features,
// to change x to where the next epoch starts.
func (m *Momentum) Recentre(x []float64, adjust func(lo, hi int)) {
	m.over(func(thread, lo, hi int) {
		var sum, squares float64
		centre, previous := m.Centre[lo:hi], m.previous[lo:hi]
		for j, x := range x[lo:hi] {
			sum += (x - centre[j]) * (x - previous[j])
			squares += (x - centre[j]) * (x - centre[j])
		}
		m.agreements[thread], m.moves[thread] = sum, squares
	})
	beta := m.next(floats.Sum(m.moves), floats.Sum(m.agreements))
	m.over(func(_, lo, hi int) {
		centre, previous, shift := m.Centre[lo:hi], m.previous[lo:hi], m.Shift[lo:hi]
		for j, x := range x[lo:hi] {
			next := x + beta*(x-previous[j])
			shift[j], centre[j], previous[j] = next-centre[j], next, x
		}
		adjust(lo, hi)
	})
}

// next returns β.
func (m *Momentum) next(move, agreement float64) float64 {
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

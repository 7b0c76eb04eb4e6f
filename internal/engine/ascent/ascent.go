// Package ascent is dual coordinate ascent as auto runs it: SDCA, arranged for speed alone. It keeps a slope s̃ᵢ for
// each row, and
//
//	u = (κy − (1/n) Σ s̃ᵢ·aᵢ)/(λ + κ),  x = soft(u, w/(λ + κ)),
//
// where w is the L1 weight, and κ is 0 until the passes gain so little that Catalyst pays.
//
//   - Each thread has its own copy of u, and they add up their changes several times in a pass.
//     Nothing races, so a run repeats bit for bit (worker.go).
//   - Rows go in small batches, whose margins, slopes and moves are each one loop (batch.go).
//   - The threads work on a copy of the data in which each row lies in one piece (pack.go).
//   - Under an L1 term, the copy has only the features that are in use or nearly so (working_set.go).
//   - Under the hinge loss, rows that press on a bound are set aside (shrink.go, face.go).
package ascent

import (
	"math"
	"math/rand/v2"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// InnerRidge is λ + κ in units of the mean row's L/n. With it, one pass solves the inner problem well enough.
const InnerRidge = 0.4

// Method is an [engine.PassMethod].
type Method struct {
	e       *engine.Engine
	p       *objective.Problem
	workers []*worker

	layout

	// order has the active rows, and next is room for their order in the next pass.
	order, next []kernel.Packed

	ridge float64 // λ + κ.
	batch int
	gain  float64 // How far a step moves u along its row, for each unit of error in its margin.

	// A pass's change is the sum of the squared changes of slope, which falls as the gap does.
	change  float64
	earlier [2]float64 // Those of the two passes before, the older first.
	outer   *catalyst  // Nil while κ is 0.

	first, halved float64 // The first change on these rows and this ridge, and the last that was half of any before.
	idle          int     // The passes since that.

	set    *workingSet // Nil without an L1 term.
	shrink *shrinker   // Nil unless the loss is the hinge.

	x []float64
}

// New starts at x = 0. The problem's regulariser must be uniform, and the hinge loss needs one thread.
func New(e *engine.Engine) *Method {
	p := e.P
	m := &Method{
		e: e, p: p, ridge: p.Reg.Convexity(),
		workers: make([]*worker, e.Threads),
	}
	coherence := p.Coherence()
	m.gain = 1 / (m.ridge*float64(p.N)/p.MaxCurvature() + coherence.SquaredNorm)
	if p.Custom == objective.Hinge {
		m.gain, m.shrink = 1/coherence.SquaredNorm, newShrinker(m)
	}

	// The rows of a batch correct the same error, each unaware of the others. A batch is also a small part of a pass,
	// since the sample may have missed a few rows that are much alike.
	const mostCorrected, leastBatches, lanes = 0.5, 256, 4
	m.batch = min(mostBatch, 1+p.N/leastBatches)
	if safe := mostCorrected / (m.gain * coherence.Product); safe < float64(m.batch) {
		m.batch = max(1, int(safe))
	}
	if m.batch > lanes {
		m.batch -= m.batch % lanes
	}
	for thread := range m.workers {
		m.workers[thread] = &worker{m: m, id: thread, rng: *rand.NewPCG(e.Seed, uint64(thread))}
	}
	if p.Reg.L1() > 0 {
		m.set = newWorkingSet(m)
	} else {
		m.pack()
	}
	return m
}

func (m *Method) each(task func(w *worker)) { m.e.Each(func(thread int) { task(m.workers[thread]) }) }

// eta returns by how much of its row u falls when a slope rises by 1.
func (m *Method) eta() float64 { return 1 / (m.ridge * float64(m.p.N)) }

func (m *Method) threshold() float64 { return m.p.Reg.L1() / m.ridge }

// Iterate implements engine.PassMethod.
func (m *Method) Iterate() bool {
	if m.shrink != nil {
		return m.shrink.iterate()
	}
	if m.set != nil && !m.set.review() {
		return false
	}
	if m.outer != nil {
		m.outer.advance()
	} else if m.earlier[0] > 0 && m.change > m.earlier[0]/4 { // Two passes have each failed to halve it, on average.
		m.accelerate()
	}
	return m.e.Share(float64(m.entries+1)/float64(m.p.Stored+1), m.sweep)
}

// fails reports whether the last pass shows that the workers are in each other's way. The sample by which they
// magnify their steps can miss rare features, on which short rows then overshoot together.
func (m *Method) fails() bool {
	const patience, growth, rounding = 12, 100, 1e-20
	if m.first == 0 {
		m.first, m.halved = m.change, math.Inf(1)
	}
	if m.idle++; m.change <= m.halved/2 {
		m.halved, m.idle = m.change, 0
	}
	return len(m.workers) > 1 && m.change > rounding*m.first && (m.idle > patience || m.change > growth*m.halved)
}

// sweep takes a step on every active row.
func (m *Method) sweep() {
	m.order, m.next = m.next[:len(m.order)], m.order
	for round := 0; round <= m.rounds; round++ {
		m.each(func(w *worker) { w.takeTurn(round) })
	}
	m.earlier, m.change = [2]float64{m.earlier[1], m.change}, 0
	for _, w := range m.workers {
		m.change += w.change
	}
	if m.fails() {
		m.e.Yield()
	}
}

// X implements engine.PassMethod. It returns a copy.
func (m *Method) X() []float64 {
	if m.x == nil {
		m.x = make([]float64, m.p.Cols)
	} else if m.set != nil {
		clear(m.x)
	}
	threshold := m.threshold()
	m.overFeatures(func(thread, lo, hi int) {
		for k, u := range m.workers[thread].u[lo:hi] {
			j, value := lo+k, kernel.Soft(u, threshold)
			if m.scales != nil {
				value *= m.scales[j]
			}
			if m.features != nil {
				j = int(m.features[j])
			}
			m.x[j] = value
		}
	})
	return m.x
}

// overFeatures shares out those of u.
func (m *Method) overFeatures(work engine.RangeWork) {
	m.each(func(w *worker) {
		lo, hi := engine.Portion(len(w.u), w.id, len(m.workers))
		work(w.id, lo, hi)
	})
}

// Slopes implements engine.DualMethod.
func (m *Method) Slopes() []float64 {
	slopes := make([]float64, m.p.N)
	m.e.OverRows(func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			slopes[i] = m.head(m.rows[i]).slope
		}
	})
	return slopes
}

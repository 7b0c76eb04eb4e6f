package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A PassMethod takes no steps on single rows. It keeps its own x, and works through [Engine.Pass],
// [Engine.OverRows] and [Engine.OverFeatures].
type PassMethod interface {
	// Iterate runs one iteration, and reports whether x has changed. That counts as one step.
	Iterate() bool

	// X returns x itself.
	X() []float64
}

// A DualMethod also has a slope for each row, from which a lower bound on f follows.
type DualMethod interface{ Slopes() []float64 }

// InPasses returns the solver that runs a method of whole passes.
func (e *Engine) InPasses(m PassMethod) Solver {
	e.Monitor.slopes = nil
	if dual, ok := m.(DualMethod); ok {
		e.Monitor.slopes = dual.Slopes
	}
	return passSolver{e, m}
}

type passSolver struct {
	e *Engine
	m PassMethod
}

func (s passSolver) CopyX(x []float64) { copy(x, s.m.X()) }

func (s passSolver) SetX(x []float64) { copy(s.m.X(), x) }

func (s passSolver) Epoch() {
	if s.m.Iterate() {
		s.e.taken++
		s.e.Moved()
	}
}

// A RangeWork is one thread's part of a job between steps: the rows or the features from lo to hi-1.
// A thread always gets the same range, so sums that are added up by thread repeat bit for bit.
type RangeWork func(thread, lo, hi int)

// Pass has the threads visit every row once. If the run is over or has no pass left, it only reports false.
func (e *Engine) Pass(work RangeWork) bool {
	return !e.Ended() && !e.MustHalt() && e.Visit(e.PassLength, func() { e.OverRows(work) })
}

// Share is an [objective.Pass] within the run's budget.
func (e *Engine) Share(share float64, work func()) bool {
	return !e.MustHalt() && e.Visit(int(math.Ceil(share*float64(e.PassLength))), work)
}

// OverRows is for work on a number or two for each row, and not on its entries. It has the ranges of Pass.
func (e *Engine) OverRows(work RangeWork) {
	e.Each(func(thread int) {
		lo, hi := e.P.Range(thread, e.Threads)
		work(thread, lo, hi)
	})
}

// OverFeatures is for work on a few vectors of length d.
func (e *Engine) OverFeatures(work RangeWork) {
	e.Each(func(thread int) {
		lo, hi := e.FeaturesOf(thread)
		work(thread, lo, hi)
	})
}

// Objective returns f at the solver's x, which takes a pass on the clock. The result is false if the run is over.
func (e *Engine) Objective() (float64, bool) {
	p, x, sums := e.P, make([]float64, e.P.Cols), make([]float64, e.Threads)
	e.solver.CopyX(x)
	passed := e.Pass(func(thread, lo, hi int) {
		var sum float64
		for i := lo; i < hi; i++ {
			sum += p.Loss(i, p.Dot(i, x))
		}
		sums[thread] = sum / float64(p.N)
	})
	e.OverFeatures(func(thread, lo, hi int) {
		var sum float64
		for j := lo; j < hi; j++ {
			sum += p.Reg.Value(j, x[j])
		}
		sums[thread] += sum
	})
	return floats.Sum(sums), passed
}

// Smoothness works L out on the run's own threads, since a method that needs it must pay for it.
func (e *Engine) Smoothness() float64 {
	largest := make([]float64, e.Threads)
	e.Each(func(thread int) { largest[thread] = e.P.RowSmoothness(e.P.Range(thread, e.Threads)) })
	return slices.Max(largest)
}

// Parallel reports whether several threads work at once.
func (e *Engine) Parallel() bool { return e.Threads > 1 && !e.Simulate }

// ColumnCounts counts each feature's sparse rows, on the run's own threads.
func (e *Engine) ColumnCounts() []int32 {
	if !e.Parallel() {
		return e.P.ColumnCounts()
	}
	return e.P.NewSums(e.Threads, e.Each).ColumnCounts(e.Split)
}

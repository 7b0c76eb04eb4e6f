package engine

import (
	"sort"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A RangeWork is one thread's part of a job between steps: the rows or the features from lo to hi-1.
// A thread always gets the same range, so sums that are added up by thread repeat bit for bit.
type RangeWork func(thread, lo, hi int)

// Pass has the threads visit every row once. If the run is over or has no pass left, it only reports false.
func (e *Engine) Pass(work RangeWork) bool {
	if e.Ended() || e.mustHalt() {
		return false
	}
	if e.visitsLeft() < e.items {
		e.exhausted = true
		return false
	}
	e.refreshed += e.items
	if e.fit != nil {
		defer func(start time.Time) { e.fit.refreshing += time.Since(start) }(time.Now())
	}
	e.each(func(t *Thread) { work(t.ID, e.rowBound(t.ID), e.rowBound(t.ID+1)) })
	if e.Machine != nil {
		e.modelledSeconds += e.costs.gradient(e.P.N) + e.costs.merge(e.P.Cols)
	}
	return true
}

// OverRows is for work on a number or two for each row, and not on its entries. It has the ranges of Pass.
func (e *Engine) OverRows(work RangeWork) {
	e.each(func(t *Thread) { work(t.ID, e.rowBound(t.ID), e.rowBound(t.ID+1)) })
	if e.Machine != nil {
		e.modelledSeconds += float64(e.P.N)*e.costs.PerRow/2/float64(e.Threads) + e.costs.barrier()
	}
}

// OverFeatures is for work on a few vectors of length d.
func (e *Engine) OverFeatures(work RangeWork) {
	const vectors = 4
	e.each(func(t *Thread) {
		lo, hi := e.featuresOf(t)
		work(t.ID, lo, hi)
	})
	e.Charge(vectors * float64(e.P.Cols) / float64(e.Threads))
}

// Charge moves a modelled clock on by one thread's work on so many words of dense vectors, and a barrier.
func (e *Engine) Charge(words float64) {
	if e.Machine != nil {
		e.modelledSeconds += words*e.costs.PerCoordinate + e.costs.barrier()
	}
}

// ChargeSum moves a modelled clock on by the threads' shared work on so many entries, and their sum of so many words.
func (e *Engine) ChargeSum(entries float64, words int) {
	if e.Machine != nil {
		e.modelledSeconds += entries*e.costs.GradientNonzero/float64(e.Threads) + e.costs.merge(words)
	}
}

// Objective returns f at the present x, which takes a pass on the clock. The result is false if the run is over.
func (e *Engine) Objective() (float64, bool) {
	p, x, sums := e.P, make([]float64, e.P.Cols), make([]float64, e.Threads)
	e.CopyX(x)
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

// Stepped notes that a method of the Passes layout has changed x, which counts as one step.
func (e *Engine) Stepped() {
	e.steps++
	e.refreshed-- // A step counts as a visit, which this one is not.
	e.moved = true
}

// rowBound returns the first row of a thread's range, when the ranges are equally much work.
func (e *Engine) rowBound(thread int) int {
	p := e.P
	if p.Dense || thread == 0 || thread == e.Threads {
		return p.N * thread / e.Threads
	}
	workBefore := func(i int) int { return int(p.Offsets[i]-p.Offsets[0]) + objective.RowCost*i }
	return sort.Search(p.N, func(i int) bool { return workBefore(i) >= workBefore(p.N)*thread/e.Threads })
}

// Passes is the layout of methods that sample nothing. They work by Engine.Pass, and move a plain x themselves.
type Passes struct{ alongRows }

// Traits implements Layout.
func (Passes) Traits() Traits { return Traits{MatrixCopies: 1} }

func (Passes) settle(*objective.Problem, Update) Update { return "" }

func (Passes) stepEntries(p *objective.Problem, _ Update) int { return p.Stored }

func (Passes) shared(e *Engine, _ iterate.Access) iterate.Iterate {
	return iterate.NewDual(e.P, iterate.Access{}, 1)
}

func (Passes) perRow(*Engine) ([2]rowArray, bool) { return [2]rowArray{}, false }

// idle is the scheduler of a run without steps.
type idle struct{}

func (idle) run(int64, int64) int64 { return 0 }
func (idle) observed(*Report)       {}

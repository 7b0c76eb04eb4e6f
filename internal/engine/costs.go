package engine

import (
	"github.com/vrbench/vrbench/internal/engine/model"
)

// costs prices a run's work under the constants of a modelled machine, apart from the moves of x's cache
// lines, which traffic.go follows one by one. All times are in seconds.
type costs struct {
	*model.Constants
	e *Engine
}

// newCosts applies the machine's slowdown, if the run has a machine and several threads.
func newCosts(e *Engine) costs {
	if e.Machine == nil || e.Threads == 1 || e.Machine.Slowdown == 0 {
		return costs{e.Machine, e}
	}
	slowed := *e.Machine
	slowed.ScaleWork(slowed.Slowdown)
	slowed.GradientNonzero *= slowed.Slowdown
	slowed.PerFeature *= slowed.Slowdown
	return costs{&slowed, e}
}

// learns reports whether steps change ḡ and the table of slopes.
func (e *Engine) learns() bool { return e.Layout.Traits().FollowsGradients && e.Mean == ChangingMean }

// learnsAtomically reports whether they do so by compare-and-swap, as real threads without a lock must.
func (e *Engine) learnsAtomically() bool {
	return e.learns() && e.Threads > 1 && (e.Writes == CAS || e.Writes == Racy)
}

// half returns the time for the part of a step's read, or of its write, that goes along a row with so many entries.
func (c costs) half(entries float64) float64 { return c.PerRow/2 + entries*c.perEntry() }

// perEntry returns what each entry adds to that.
func (c costs) perEntry() float64 {
	perEntry := c.PerNonzero / 2
	if c.e.P.Dense {
		perEntry = c.PerCoordinate
	}
	return perEntry + c.e.StepCost*1e-9/2
}

// write returns the time for a step's write.
func (c costs) write(entries float64) float64 {
	e := c.e
	seconds, written := c.half(entries), entries
	if e.Update == Dense && !e.P.Dense {
		written = float64(e.P.Cols)
		seconds += written * c.PerCoordinate
	}
	if e.Writes == CAS {
		seconds += written * c.PerAtomic
	}
	if e.learnsAtomically() {
		seconds += entries * c.PerAtomic
	}
	return seconds
}

// meanStep returns the time for an average step of a thread that shares nothing, with its locks.
func (c costs) meanStep() float64 {
	entries := float64(c.e.P.Stored) / float64(c.e.items)
	atomics := map[Writes]float64{Lock: 2, RWLock: 4}[c.e.Writes]
	if c.e.Update == Lazy {
		atomics++
	}
	return c.half(entries) + c.write(entries) + atomics*c.PerAtomic
}

// barrier returns the time for all threads to be told of a task, and to report that it is done.
func (c costs) barrier() float64 {
	if c.e.Threads == 1 {
		return 0
	}
	return c.Latency + float64(c.e.Threads-1)*c.Hop()
}

// gradient returns the time for the threads to share the gradients of so many rows.
func (c costs) gradient(rows int) float64 {
	e := c.e
	entries := float64(e.P.Stored) * float64(rows) / float64(e.P.N)
	return entries*c.GradientNonzero/float64(e.Threads) + c.barrier()
}

// merge returns the time for the threads to add up so many words, of which each has its own version.
// Each thread packs them all, sums its share of every thread's, and unpacks them all.
func (c costs) merge(words int) float64 {
	if c.e.Threads == 1 {
		return 0
	}
	foreign := 1 - 1/float64(c.e.Threads)
	return float64(words)*(c.PerNonzero+2*foreign*c.SweepLine/model.LineWords) + c.barrier()
}

// setUp returns the time before the first step. Replicas with a sparse update also
// survey the rows, which takes two passes' time.
func (c costs) setUp() float64 {
	seconds := float64(c.e.P.Cols) * c.PerFeature
	if c.e.replicas != nil && c.e.Update != Dense {
		seconds += 2*c.gradient(c.e.P.N) + c.merge(c.e.P.Cols)
	}
	return seconds
}

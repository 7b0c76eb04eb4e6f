package model

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Clock prices a run's work under the constants of a modelled machine, apart from the moves of x's cache
// lines, which traffic.go follows one by one. All times are in seconds.
//
// It is an engine.Meter and a split.Meter.
type Clock struct {
	Constants
	e     *engine.Engine
	steps steps.Config // Zero for a method of whole passes.
	now   float64
}

// NewClock returns a clock that goes on from the engine's earlier runs.
// It applies the machine's slowdown if there are several threads.
func NewClock(machine Constants, e *engine.Engine, s steps.Config) *Clock {
	if e.Threads > 1 && machine.Slowdown != 0 {
		machine.ScaleWork(machine.Slowdown)
		machine.GradientNonzero *= machine.Slowdown
		machine.PerFeature *= machine.Slowdown
	}
	return &Clock{Constants: machine, e: e, steps: s, now: e.Spent.Seconds}
}

// Seconds implements engine.Meter.
func (c *Clock) Seconds(time.Duration) float64 { return c.now }

// SetUp implements engine.Meter.
func (c *Clock) SetUp() { c.now += float64(c.e.P.Cols) * c.PerFeature }

// Sum implements engine.Meter.
func (c *Clock) Sum(words int) { c.now += c.merge(words) }

// Share implements engine.Meter.
func (c *Clock) Share(job engine.Job) {
	shared := job.Entries*c.GradientNonzero + job.Rows*c.PerRow/2
	if job.Steps > 0 {
		shared += job.Steps * c.meanStep()
	}
	c.now += shared/float64(c.e.Threads) + job.Words*c.PerCoordinate + c.barrier()
}

// Batch implements split.Meter. The time is that of the busiest thread.
// Every thread pays half of a step's fixed cost for each row, and the row's owner pays the other half.
func (c *Clock) Batch(size int, entries []int, moveWords int, refresh bool) {
	rows, threads := float64(size), float64(c.e.Threads)
	var busiest float64
	for thread, count := range entries {
		work := float64(count) * 2 * c.perEntry()
		if refresh {
			work = float64(count) * c.GradientNonzero
		} else if c.steps.Update == steps.Dense && !c.e.P.Dense {
			lo, hi := c.e.FeaturesOf(thread)
			work += rows * float64(hi-lo) * c.PerCoordinate
		}
		busiest = max(busiest, work)
	}
	fixed := rows * c.PerRow / 2 * (1 + 1/threads)

	// A thread reads some of every other's margins, and all their moves. Each message has a line at least.
	marginLines := min(rows/threads, rows/kernel.LineWords)
	lines := (threads - 1) * (2 + marginLines + float64(moveWords)/kernel.LineWords)
	c.now += max(busiest+fixed+lines*c.ReadLine, 2*c.Latency)
}

// Round implements split.Meter.
func (c *Clock) Round() { c.now += 2*c.barrier() + 2*c.Latency }

// learnsAtomically reports whether steps change ḡ by compare-and-swap, as real threads without a lock must.
func (c *Clock) learnsAtomically() bool {
	return c.steps.Learns() && c.e.Threads > 1 && c.steps.Guard.AtomicMean
}

// half returns the time for the part of a step's read, or of its write, that goes along a row with so many entries.
func (c *Clock) half(entries float64) float64 { return c.PerRow/2 + entries*c.perEntry() }

// perEntry returns what each entry adds to that.
func (c *Clock) perEntry() float64 {
	perEntry := c.PerNonzero / 2
	if c.e.P.Dense {
		perEntry = c.PerCoordinate
	}
	return perEntry + c.steps.StepCost*1e-9/2
}

// read returns the time for the read of a step with those uses.
func (c *Clock) read(uses tally.Use, entries float64) float64 {
	if !uses.HasVectors() {
		return c.half(entries)
	}
	arrays, _ := uses.Vectors()
	if uses.Has(tally.ReadX) {
		arrays++
	}
	return c.half(float64(arrays) * entries)
}

// writeVector returns what a write of one shared vector adds to a step.
func (c *Clock) writeVector(entries float64) float64 {
	if c.steps.Guard.AtomicX {
		return entries * (c.perEntry() + c.PerAtomic)
	}
	return entries * c.perEntry()
}

// write returns the time for a step's write of x.
func (c *Clock) write(entries float64) float64 {
	e := c.e
	seconds, written := c.half(entries), entries
	if c.steps.Update == steps.Dense && !e.P.Dense {
		written = float64(e.P.Cols)
		seconds += written * c.PerCoordinate
	}
	if c.steps.Guard.AtomicX {
		seconds += written * c.PerAtomic
	}
	if c.learnsAtomically() {
		seconds += entries * c.PerAtomic
	}
	return seconds
}

// meanStep returns the time for an average step of a thread that shares nothing, with its locks.
func (c *Clock) meanStep() float64 {
	entries := float64(c.e.P.Stored) / float64(c.e.PassLength)
	var atomics float64
	if c.steps.Guard.LockWrites {
		atomics += 2
	}
	if c.steps.Guard.LockReads {
		atomics += 2
	}
	if c.steps.Update == steps.Lazy {
		atomics++
	}
	uses := c.steps.Uses
	seconds := c.read(uses, entries) + c.PerRow/2
	if uses.Has(tally.WriteX) {
		seconds = c.read(uses, entries) + c.write(entries)
	}
	_, written := uses.Vectors()
	return seconds + float64(written)*c.writeVector(entries) + atomics*c.PerAtomic
}

// barrier returns the time for all threads to be told of a task, and to report that it is done.
func (c *Clock) barrier() float64 {
	if c.e.Threads == 1 {
		return 0
	}
	return c.Latency + float64(c.e.Threads-1)*c.Hop()
}

// merge returns the time for the threads to add up so many words, of which each has its own version.
// Each thread packs them all, sums its share of every thread's, and unpacks them all.
func (c *Clock) merge(words int) float64 {
	if c.e.Threads == 1 {
		return 0
	}
	foreign := 1 - 1/float64(c.e.Threads)
	return float64(words)*(c.PerNonzero+2*foreign*c.SweepLine/kernel.LineWords) + c.barrier()
}

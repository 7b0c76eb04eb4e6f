package engine

import (
	"sync/atomic"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// direct is the scheduler under which each thread runs its share of the steps as fast as it can.
type direct struct {
	e      *Engine
	delays []delayTally // By thread.
	claims bool         // Threads fetch the next row's coordinates for writing.

	lock   threads.RWLock
	writes atomic.Int64 // Counted only to observe delays.
	_      threads.Pad
}

func newDirect(e *Engine) *direct {
	e.each(func(t *Thread) {
		from := FirstRows(int(e.items))
		if e.Permute || e.replicas != nil {
			from = t.shard
		}
		t.Samples = e.newSampler(t, from)
	})
	return &direct{e: e, delays: make([]delayTally, len(e.threads)), claims: e.claimsAhead()}
}

func (d *direct) run(count, _ int64) int64 {
	d.e.each(func(t *Thread) { d.advance(t, d.e.steps+count) })
	return d.taken() - d.e.steps
}

// taken returns all threads' steps since the run began.
func (d *direct) taken() int64 {
	var taken int64
	for _, t := range d.e.threads {
		taken += t.Taken
	}
	return taken
}

// quota returns thread t's share of the run's first steps. In each pass it is the size of t's shard.
func (d *direct) quota(t *Thread, steps int64) int64 {
	items, parts := d.e.items, len(d.e.threads)
	passes, rest := steps/items, steps%items
	return passes*dealt(items, t.ID, parts) + dealt(rest, t.ID, parts)
}

// advance brings thread t to its share of the run's first steps.
func (d *direct) advance(t *Thread, steps int64) {
	e, goal := d.e, d.quota(t, steps)
	for t.Taken < goal && !e.mustHalt() {
		count := min(goal-t.Taken, int64(t.batch))
		if e.Writes == Lock || e.Writes == RWLock || e.ObserveDelay || d.claims || e.StepCost > 0 {
			d.runGuarded(t, count)
		} else {
			e.algorithm.Run(t, count)
		}
	}
}

// runGuarded is Algorithm.Run with whatever goes around the halves of each step:
// locks, padding, a claim on the next row, or a count of the writes between them.
func (d *direct) runGuarded(t *Thread, count int64) {
	algorithm, observe := d.e.algorithm, d.e.ObserveDelay
	lockReads := d.e.Writes == RWLock
	lockWrites := lockReads || d.e.Writes == Lock
	delays := d.delays[t.ID] // A copy, since the threads' tallies share cache lines.
	view, padded := t.X.View(), d.e.StepCost > 0 && !d.e.Simulate
	for range count {
		i := t.Samples.Next()
		if d.claims {
			next, _ := d.e.P.Sparse(t.Samples.Peek())
			kernel.PrefetchRowForWrite(&view.X[0], view.Stride, next)
		}
		var nonzeros int
		if padded {
			_, nonzeros = d.e.Layout.support(d.e, i)
		}

		if lockReads {
			d.lock.RLock()
		}
		var seen int64
		if observe {
			seen = d.writes.Load()
		}
		read := algorithm.Read(t, i)
		if padded {
			t.padding.half(nonzeros)
		}
		if lockReads {
			d.lock.RUnlock()
		}

		if lockWrites {
			d.lock.Lock()
		}
		if padded {
			t.padding.half(nonzeros)
		}
		algorithm.Write(t, i, read)
		if observe {
			delays.add(d.writes.Add(1) - 1 - seen)
		}
		if lockWrites {
			d.lock.Unlock()
		}
		t.Taken++
	}
	d.delays[t.ID] = delays
}

func (d *direct) observed(r *Report) {
	if !d.e.ObserveDelay {
		return
	}
	var all delayTally
	for _, one := range d.delays {
		all.sum += one.sum
		all.count += one.count
		all.most = max(all.most, one.most)
	}
	r.Delay = all.summary()
}

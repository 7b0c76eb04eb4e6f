// Package shared is the mode in which pinned threads step on one x, each as fast as it can.
// A single thread runs so too.
package shared

import (
	"sync/atomic"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// Mode implements steps.Mode.
type Mode struct {
	*steps.OneIterate
	r         *steps.Run
	algorithm steps.Algorithm
	run       func(t *steps.Thread, count int64)

	prefetches bool           // Threads fetch the next row's coordinates for writing.
	delays     []steps.Delays // By thread. It is nil unless they are observed.

	_      threads.Pad // Every step reads the fields above.
	lock   threads.RWLock
	writes atomic.Int64 // Counted only to observe delays.
	_      threads.Pad
}

// New returns the mode for a run. Observing delays costs a shared counter.
func New(r *steps.Run, observeDelay bool) *Mode {
	m := &Mode{OneIterate: steps.NewRenumbered(r), r: r}
	if observeDelay {
		m.delays = make([]steps.Delays, r.Threads)
	}
	if dense, ok := m.X.(*iterate.Dense); ok && sweepsInBlocks(r) {
		for _, t := range r.Team {
			t.X = dense.WithSweep(iterate.NewSweep(r.P.Cols, t.ID))
		}
	}
	if lazy, ok := m.X.(*iterate.Lazy); ok && r.Threads > 1 {
		for _, t := range r.Team {
			t.X = lazy.ForThread()
		}
	}
	return m
}

// Begin implements steps.Mode.
func (m *Mode) Begin(a steps.Algorithm) {
	r := m.r
	m.prefetches = prefetchesForWrite(r)
	r.Contended = r.Threads > 1 && r.Guard.AtomicMean && !m.prefetches
	giveSamplers(r)
	m.algorithm, m.run = a, a.Run
	if r.Guard.LockWrites || m.delays != nil || m.prefetches || r.StepCost > 0 {
		m.run = m.runGuarded
	}
}

// giveSamplers lets each thread draw from all rows or, in permutations, from its own.
func giveSamplers(r *steps.Run) {
	r.EachThread(func(t *steps.Thread) {
		from := sample.FirstRows(r.PassLength)
		if r.Permute {
			from = t.Shard
		}
		t.Samples = r.NewSampler(t, from)
	})
}

// Steps implements steps.Mode.
func (m *Mode) Steps(count, _ int64) int64 {
	r := m.r
	const shortest = 16 // That keeps the pile from becoming a line that every step writes.
	pile := engine.NewPile(int(count), r.Threads, shortest, r.Batch)
	r.EachThread(func(t *steps.Thread) {
		if lazy, ok := t.X.(*iterate.Lazy); ok {
			lazy.Publish()
			defer lazy.Publish()
		}
		if r.Permute { // Each thread has its own rows to get through.
			r.Advance(t, r.Taken()+count, m.run)
			return
		}
		for lo, hi := range pile.Claims {
			if r.MustHalt() {
				return
			}
			m.run(t, int64(hi-lo))
		}
	})
	return r.Uncounted()
}

// StepsOn implements steps.Lister.
func (m *Mode) StepsOn(rows [][]int) int64 {
	const ahead = 2
	r := m.r
	r.EachThread(func(t *steps.Thread) {
		if lazy, ok := t.X.(*iterate.Lazy); ok {
			lazy.Publish()
			defer lazy.Publish()
		}
		var delays steps.Delays
		list := rows[t.ID]
		for k, i := range list {
			if k%r.Batch == 0 && r.MustHalt() {
				break
			}
			if k+ahead < len(list) && r.Layout.Traits().WritesRows {
				r.Inner.Prefetch(list[k+ahead])
			}
			m.step(t, i, &delays)
		}
		m.note(t, delays)
	})
	return r.Uncounted()
}

// runGuarded is Algorithm.Run with whatever goes around the halves of each step:
// locks, padding, a prefetch of the next row's coordinates, or a count of the writes between them.
func (m *Mode) runGuarded(t *steps.Thread, count int64) {
	var delays steps.Delays // Apart from the others, since the threads' tallies share cache lines.
	view := t.X.View()
	for range count {
		i := t.Samples.Next()
		if m.prefetches {
			next, _ := m.r.Inner.Sparse(t.Samples.Peek())
			kernel.PrefetchRowForWrite(&view.X[0], view.Stride, next)
		}
		m.step(t, i, &delays)
	}
	m.note(t, delays)
}

func (m *Mode) note(t *steps.Thread, delays steps.Delays) {
	if m.delays != nil {
		m.delays[t.ID].Merge(delays)
	}
}

// step takes one on row i, with its guards.
func (m *Mode) step(t *steps.Thread, i int, delays *steps.Delays) {
	r, observe, padded := m.r, m.delays != nil, m.r.StepCost > 0
	var nonzeros int
	if padded {
		nonzeros = r.Layout.Support(r, i)
	}

	if r.Guard.LockReads {
		m.lock.RLock()
	}
	var seen int64
	if observe {
		seen = m.writes.Load()
	}
	read := m.algorithm.Read(t, i)
	if padded {
		t.Padding.Half(nonzeros)
	}
	if r.Guard.LockReads {
		m.lock.RUnlock()
	}

	if r.Guard.LockWrites {
		m.lock.Lock()
	}
	if padded {
		t.Padding.Half(nonzeros)
	}
	m.algorithm.Write(t, i, read)
	if observe {
		delays.Add(m.writes.Add(1) - 1 - seen)
	}
	if r.Guard.LockWrites {
		m.lock.Unlock()
	}
	t.Taken++
}

// Observed implements steps.Mode. Real threads cannot tell which writes they lose.
func (m *Mode) Observed() (*steps.Delay, float64) {
	if m.delays == nil {
		return nil, 0
	}
	var all steps.Delays
	for _, one := range m.delays {
		all.Merge(one)
	}
	return all.Summary(), 0
}

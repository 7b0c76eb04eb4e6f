package solvers

import (
	"sync/atomic"

	"github.com/vrbench/vrbench/internal/objective"
	"github.com/vrbench/vrbench/internal/threads"
)

const maxBatch = 1024

// batchSize returns a number of steps that takes about a millisecond at most.
func batchSize(p *objective.Problem, m *Method, o Options) int {
	const entriesPerBatch = 1 << 17
	perStep := p.Stored / m.items(p)
	if o.Update == Dense && m.layout == primal {
		perStep = p.Cols
	}
	return max(1, min(maxBatch, entriesPerBatch/(perStep+1)))
}

// direct is the scheduler under which each thread runs its share of the steps as fast as it can.
type direct struct {
	e        *Engine
	samplers []*sampler
	delays   []delayTally

	lock   threads.RWLock
	writes atomic.Int64 // Counted only to observe delays.
	_      threads.Pad
}

func newDirect(e *Engine, m *Method) *direct {
	d := &direct{e: e, samplers: make([]*sampler, len(e.threads)), delays: make([]delayTally, len(e.threads))}
	e.each(func(t *Thread) {
		from := shard{{0, int(e.items)}}
		if e.options.Sampling == Permutation || e.replicas != nil {
			from = t.shard
		}
		d.samplers[t.id] = e.newSampler(m, t, from)
	})
	return d
}

// quota returns thread t's share of the run's first steps. In each pass it is the size of t's shard.
func (d *direct) quota(t *Thread, steps int64) int64 {
	items, parts := d.e.items, len(d.e.threads)
	return steps/items*dealt(items, t.id, parts) + dealt(steps%items, t.id, parts)
}

func (d *direct) run(count, _ int64) int64 {
	d.e.each(func(t *Thread) { d.advance(t, d.e.steps+count) })
	return d.taken() - d.e.steps
}

func (d *direct) taken() int64 {
	var taken int64
	for _, t := range d.e.threads {
		taken += t.taken
	}
	return taken
}

// advance brings thread t to its share of the run's first steps.
func (d *direct) advance(t *Thread, steps int64) {
	o := &d.e.options
	for goal := d.quota(t, steps); t.taken < goal && !d.e.mustHalt(); {
		count := min(goal-t.taken, int64(t.batch))
		if o.Writes == Lock || o.Writes == RWLock || o.ObserveDelay {
			d.guarded(t, count)
		} else {
			d.free(t, count)
		}
	}
}

func (d *direct) free(t *Thread, count int64) {
	algorithm, rows := d.e.algorithm, d.samplers[t.id]
	for range count {
		i := rows.next()
		algorithm.Write(t, i, algorithm.Read(t, i))
		t.taken++
	}
}

func (d *direct) guarded(t *Thread, count int64) {
	algorithm, rows, delays := d.e.algorithm, d.samplers[t.id], d.delays[t.id]
	lockReads, observe := d.e.options.Writes == RWLock, d.e.options.ObserveDelay
	lockWrites := lockReads || d.e.options.Writes == Lock
	for range count {
		i := rows.next()
		if lockReads {
			d.lock.RLock()
		}
		var seen int64
		if observe {
			seen = d.writes.Load()
		}
		read := algorithm.Read(t, i)
		if lockReads {
			d.lock.RUnlock()
		}
		if lockWrites {
			d.lock.Lock()
		}
		algorithm.Write(t, i, read)
		if observe {
			delays.add(d.writes.Add(1) - 1 - seen)
		}
		if lockWrites {
			d.lock.Unlock()
		}
		t.taken++
	}
	d.delays[t.id] = delays
}

func (d *direct) delay() *Delay {
	if !d.e.options.ObserveDelay {
		return nil
	}
	var all delayTally
	for _, one := range d.delays {
		all = delayTally{sum: all.sum + one.sum, count: all.count + one.count, most: max(all.most, one.most)}
	}
	return all.summary()
}

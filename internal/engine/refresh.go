package engine

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine/iterate"
)

// Refresh stores the slopes of a set of rows at the present x, and changes ḡ to match. So ḡ remains
// the mean of the stored gradients if it was. On replicas, and under split writes, the set must be all rows.
func (e *Engine) Refresh(rows Shard) {
	if e.Ended() {
		return
	}
	size := rows.Size()
	if e.visitsLeft() < int64(size) {
		e.exhausted = true
		return
	}
	e.refreshed += int64(size)

	if e.fit != nil {
		defer func(start time.Time) { e.fit.refreshing += time.Since(start) }(time.Now())
	}

	few := size < e.P.N/16 // Too few rows to repay a sweep over all features.
	switch {
	case e.replicas != nil:
		e.replicas.refresh()
	case e.splitter != nil:
		e.splitter.refresh()
		return // It keeps the modelled clock itself.
	case e.team == nil || len(e.threads) == 1 || few:
		e.refreshOn(e.threads[0], rows, nil)
	default:
		e.refreshShared(rows, size)
	}
	if lazy, ok := e.threads[0].X.(*iterate.Lazy); ok {
		lazy.Snapshot(e.split)
	}
	if e.Machine != nil {
		e.modelledSeconds += e.refreshSeconds(size, few)
	}
}

// refreshSeconds returns what Refresh would take on real threads of the modelled machine.
func (e *Engine) refreshSeconds(rows int, few bool) float64 {
	seconds := e.costs.gradient(rows)
	switch {
	case e.replicas != nil:
		return seconds + e.costs.merge(len(e.replicas.shared))
	case few: // One thread does it alone.
		return (seconds - e.costs.barrier()) * float64(e.Threads)
	}
	if m, ok := e.scheduler.(*modelled); ok { // There is none yet if the method refreshes as it starts.
		seconds += m.traffic.afterRefresh()
	}
	return seconds + e.costs.merge(e.P.Cols)
}

// refreshShared has each thread sum its rows apart, and then add up a range of coordinates.
func (e *Engine) refreshShared(rows Shard, size int) {
	e.each(func(t *Thread) {
		if e.partials[t.ID] == nil {
			e.partials[t.ID] = make([]float64, e.P.Cols)
		}
		// Many runs of rows are shared out whole, and a single one is cut up.
		lo, hi := portion(len(rows), t.ID, len(e.threads))
		own := rows[lo:hi]
		if len(rows) == 1 {
			lo, hi = portion(size, t.ID, len(e.threads))
			own = Shard{{rows[0].lo + lo, rows[0].lo + hi}}
		}
		e.refreshOn(t, own, e.partials[t.ID])
	})
	e.split(e.P.Cols, func(lo, hi int) {
		for _, partial := range e.partials {
			e.threads[0].X.AddMean(partial, lo, hi)
			clear(partial[lo:hi])
		}
	})
}

// refreshOn adds the change of ḡ to partial, or to the thread's iterate if that is nil.
func (e *Engine) refreshOn(t *Thread, rows Shard, partial []float64) {
	p, perRow := e.P, 1/float64(e.P.N)
	atZero := e.steps == 0 && !e.wasSet // Then every margin is 0, and need not be worked out.
	untilPoll := t.batch
	for k, run := range rows {
		if k+1 < len(rows) {
			p.Prefetch(rows[k+1].lo)
		}
		for i := run.lo; i < run.hi; i++ {
			var margin float64
			if !atZero {
				margin = t.X.Margin(i)
			}
			slope := p.Slope(i, margin)
			change := (slope - t.Table[i]) * perRow
			t.Table[i] = slope
			if partial != nil {
				p.Add(i, partial, change)
			} else {
				t.X.Learn(i, change)
			}

			untilPoll--
			if untilPoll == 0 {
				if e.mustHalt() {
					return
				}
				untilPoll = 4 * maxBatch
			}
		}
	}
}

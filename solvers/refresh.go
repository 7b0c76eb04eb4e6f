package solvers

import "github.com/vrbench/vrbench/internal/iterate"

// Refresh is SVRG's snapshot: in parallel, it stores every row's slope at the present x,
// and changes ḡ to match. So ḡ remains the mean of the stored gradients if it was.
func (e *Engine) Refresh() { e.refresh(shard{{0, e.p.N}}) }

// refresh is Refresh for a set of rows.
func (e *Engine) refresh(rows shard) {
	size := rows.size()
	if !e.afford(size) {
		return
	}
	switch {
	case e.replicas != nil: // Their methods refresh all rows or none.
		e.replicas.refresh()
	case e.team == nil || len(e.threads) == 1 || size < e.p.N/16: // A few rows do not repay a sweep over all features.
		e.refreshOn(e.threads[0], rows, nil)
	default:
		e.refreshShared(rows, size)
	}
	if lazy, ok := e.threads[0].x.(*iterate.Lazy); ok {
		lazy.Snapshot(e.split)
	}
}

// refreshShared has each thread sum its rows apart, and then add up a range of coordinates.
func (e *Engine) refreshShared(rows shard, size int) {
	e.each(func(t *Thread) {
		if e.partials[t.id] == nil {
			e.partials[t.id] = make([]float64, e.p.Cols)
		}
		lo, hi := portion(len(rows), t.id, len(e.threads))
		own := rows[lo:hi]
		if len(rows) == 1 {
			lo, hi = portion(size, t.id, len(e.threads))
			own = shard{{rows[0].lo + lo, rows[0].lo + hi}}
		}
		e.refreshOn(t, own, e.partials[t.id])
	})
	e.split(e.p.Cols, func(lo, hi int) {
		for _, partial := range e.partials {
			e.threads[0].x.AddMean(partial, lo, hi)
			clear(partial[lo:hi])
		}
	})
}

// refreshOn adds the change of ḡ to partial, or to the thread's iterate if that is nil.
func (e *Engine) refreshOn(t *Thread, rows shard, partial []float64) {
	p, perRow, atStart := e.p, 1/float64(e.p.N), e.steps == 0
	untilPoll := t.batch
	for k, run := range rows {
		if k+1 < len(rows) {
			p.Prefetch(rows[k+1].lo)
		}
		for i := run.lo; i < run.hi; i++ {
			var margin float64
			if !atStart {
				margin = t.x.Margin(i)
			}
			slope := p.Slope(i, margin)
			if change := (slope - t.table[i]) * perRow; partial != nil {
				p.Add(i, partial, change)
			} else {
				t.x.Learn(i, change)
			}
			t.table[i] = slope
			if untilPoll--; untilPoll == 0 {
				if untilPoll = 4 * maxBatch; e.mustHalt() {
					return
				}
			}
		}
	}
}

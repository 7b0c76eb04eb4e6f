package steps

import (
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/sample"
)

// OneIterate is the part of a Mode that keeps x and ḡ, for those whose threads have one iterate between them.
type OneIterate struct {
	X iterate.Iterate

	r         *Run
	numbering objective.Numbering // Of X's features.
	sums      *objective.Sums     // Of real threads' changes of ḡ, or nil.
	packed    []float64           // Room for x alone.
}

// NewRenumbered is NewOneIterate for a mode that never addresses a coordinate by its number.
// On wide data it renumbers the features, which no algorithm can tell, since each step takes the same values.
func NewRenumbered(r *Run) *OneIterate {
	const wide = 100_000 // From so many features on, the cache misses that this spares repay its two passes.
	gradients := r.Layout.Traits().FollowsGradients
	var numbering objective.Numbering
	if r.P.Cols >= wide && r.Update != Dense && r.P.Reg.Uniform() && gradients {
		r.Inner, numbering = r.P.Renumbered(r.Threads, r.Each)
	}
	counts := r.Inner.ColumnCounts
	var sums *objective.Sums
	// The lazy update keeps ḡ apart from x, so even one thread does best with a sum.
	if (r.Parallel() || r.Threads == 1 && r.Update == Lazy) && gradients && (r.Update != Dense || r.Mean != NoMean) {
		sums = r.Inner.NewSums(r.Threads, r.Each)
		counts = func() []int32 { return sums.ColumnCounts(r.Split) }
	}
	o := NewOneIterate(r, counts)
	o.numbering, o.sums = numbering, sums
	if sums != nil && r.Update != Dense && r.Mean == FixedMean {
		o.packed = iterate.Zeros(r.P.Cols, r.Split)
	}
	return o
}

// NewOneIterate gives all threads one iterate. Counts returns the number of rows that have each feature.
//
// Simulated threads take turns, so they need no atomics; a single one keeps them to match the serial run's rounding.
func NewOneIterate(r *Run, counts func() []int32) *OneIterate {
	access := iterate.Access{
		AtomicX:    r.Guard.AtomicX && (r.Parallel() || r.Threads == 1),
		AtomicMean: r.Guard.AtomicMean && r.Parallel(),
	}
	x := r.Layout.newIterate(r, access, counts)
	for _, t := range r.Team {
		t.X, t.Access = x, access
	}
	return &OneIterate{X: x, r: r}
}

// CopyX implements Mode. Each thread takes its own features, so that none is drawn into another CPU's cache.
func (o *OneIterate) CopyX(x []float64) { o.numbering.Expand(x, o.get) }

func (o *OneIterate) get(x []float64) {
	getRange := o.X.View().GetRange
	if lazy, ok := o.X.(*iterate.Lazy); ok {
		getRange = lazy.GetRange
	}
	o.r.SplitFeatures(len(x), func(lo, hi int) { getRange(x, lo, hi) })
}

// SetX implements Mode.
func (o *OneIterate) SetX(x []float64) {
	x = o.numbering.Narrow(x)
	if o.r.Update == Lazy || !o.r.Layout.Traits().WritesRows { // These keep more than x, and must bring it up to date.
		o.X.Set(x)
		return
	}
	view := o.X.View()
	o.r.SplitFeatures(len(x), func(lo, hi int) { view.SetRange(x, lo, hi) })
}

// CopyMean implements Mode.
func (o *OneIterate) CopyMean(mean []float64) { o.numbering.Expand(mean, o.X.GetMean) }

// AddToMean implements Mode.
func (o *OneIterate) AddToMean(change []float64) {
	change = o.numbering.Narrow(change)
	o.r.SplitFeatures(len(change), func(lo, hi int) { o.X.AddMean(lo, change[lo:hi]) })
}

// Refresh implements Mode.
func (o *OneIterate) Refresh(rows sample.Shard) {
	r := o.r
	few := rows.Size() < r.P.N/16 // Too few to repay a sweep over all features.
	if o.sums == nil || few {
		r.RefreshOn(r.Team[0], rows)
	} else {
		o.refreshTogether(rows)
	}
	if lazy, ok := o.X.(*iterate.Lazy); ok {
		lazy.Snapshot(r.Split)
	}
}

// refreshTogether has each thread sum its rows apart, and then add up some of the coordinates.
func (o *OneIterate) refreshTogether(rows sample.Shard) {
	r := o.r
	x := o.X.View().X
	if r.Update != Dense && !r.atZero() { // Alone, x takes a quarter of the cache, which the sums need too.
		if o.packed == nil { // The method said that its steps change ḡ, so it may have had no full gradient.
			o.packed = iterate.Vector(r.P.Cols)
		}
		x = o.packed
		o.get(x)
	}
	const shortest = 16
	pile := engine.NewPile(r.P.N, r.Threads, shortest, r.P.N)
	r.OverRows(func(thread, lo, hi int) {
		t, sum := r.Team[thread], o.sums.Of(thread)
		if !sum.Whole() {
			r.refresh(t, rows.Within(lo, hi), x, sum)
			return
		}
		for lo, hi := range pile.Claims {
			r.refresh(t, rows.Within(lo, hi), x, sum)
		}
	})
	o.sums.Collect(r.Split, o.X.AddMean)
}

// RefreshOn has one thread store the slopes of some rows, and add the change of ḡ to its iterate.
func (r *Run) RefreshOn(t *Thread, rows sample.Shard) { r.refresh(t, rows, nil, nil) }

// atZero reports whether every margin is 0, and need not be worked out.
func (r *Run) atZero() bool { return r.Taken() == 0 && !r.WasSet }

// refresh uses x and a sum in place of the thread's iterate, unless those are nil.
func (r *Run) refresh(t *Thread, rows sample.Shard, x []float64, partial *objective.Sum) {
	// The rows go in batches, whose weights are fetched a batch ahead. Short rows would otherwise wait for each miss.
	const entriesPerBatch, entriesPerPoll = 64, 1 << 17
	p, weights := r.Inner, r.uncached(t)
	batch := max(1, entriesPerBatch*p.N/(p.Stored+1))
	if partial != nil {
		weights = iterate.View{}
		if p.Cols > cachedWords && !p.Dense && !r.atZero() {
			weights = iterate.View{X: x, Stride: 1}
		}
	}
	untilPoll := 0
	for k, run := range rows {
		if k+1 < len(rows) {
			p.Prefetch(rows[k+1].Lo)
		}
		for lo := run.Lo; lo < run.Hi; lo += batch {
			hi := min(lo+batch, run.Hi)
			if weights.X != nil {
				weights.Prefetch(p.Indices(hi, min(hi+batch, run.Hi)))
			}
			r.refreshBatch(t, lo, hi, x, partial)

			untilPoll -= max(entriesPerBatch, p.Stored/p.N)
			if untilPoll < 0 {
				if r.MustHalt() {
					return
				}
				untilPoll = entriesPerPoll
			}
		}
	}
}

func (r *Run) refreshBatch(t *Thread, lo, hi int, x []float64, partial *objective.Sum) {
	perRow := 1 / float64(r.P.N)
	atZero := r.atZero()
	if partial != nil {
		partial.Expect(lo, hi)
	}
	for i := lo; i < hi; i++ {
		var margin float64
		switch {
		case atZero:
		case partial != nil:
			margin = r.Inner.Dot(i, x)
		default:
			margin = t.X.Margin(i)
		}
		slope := r.Inner.Slope(i, margin)
		change := (slope - t.Table[i]) * perRow
		t.Table[i] = slope
		if partial != nil {
			partial.Add(i, change)
		} else {
			t.X.Learn(i, change)
		}
	}
}

// Package steps is what the modes have in common that run a method's steps on single rows.
//
// A [Run] keeps the threads' state and a table of one stored slope for each row. Its [Mode] keeps x and ḡ,
// and decides which thread calls the two halves of the [Algorithm], and when. All are 0 at first.
// A [Layout] says what kind of iterate a method's steps read and write.
package steps

import (
	"cmp"
	"slices"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// An Algorithm is a method's steps, as a mode calls them.
type Algorithm interface {
	Read(t *Thread, i int) float64
	Write(t *Thread, i int, read float64)

	// Run takes so many steps on one thread, each read followed at once by its write.
	// It is apart from Read and Write so that the hottest loop dispatches once for each half.
	Run(t *Thread, count int64)
}

// A Mode is a way of running steps. Its constructor gives each of the run's threads its iterate.
type Mode interface {
	// Begin follows the algorithm's own set-up, which may have made a table and refreshed, but not taken steps.
	Begin(a Algorithm)

	// Steps takes count steps, of a stretch that ends after remaining more.
	// It returns how many were taken before a halt.
	Steps(count, remaining int64) int64

	// Refresh stores the slopes of a set of rows at the present x, and changes ḡ to match.
	// A mode whose threads do not share x may take the set to be all rows.
	Refresh(rows sample.Shard)

	// These are called only when no step is under way.
	CopyX(x []float64)
	SetX(x []float64)
	CopyMean(mean []float64)
	AddToMean(change []float64)

	// Observed returns what it has seen of delays, or nil, and the share of the writes that were lost.
	Observed() (delay *Delay, lost float64)
}

// A Lister is a Mode whose threads can be given their rows.
type Lister interface {
	// StepsOn has each thread step on its list. It returns how many steps were taken before a halt.
	StepsOn(rows [][]int) int64
}

// Update says which coordinates a step writes.
type Update string

// The update rules, which package solvers explains.
const (
	Dense  Update = "dense"
	Lazy   Update = "lazy"
	Sparse Update = "sparse"
)

// MeanUse says when a method changes the mean gradient ḡ.
type MeanUse string

// The uses of ḡ, which package solvers explains.
const (
	ChangingMean MeanUse = ""
	FixedMean    MeanUse = "fixed"
	NoMean       MeanUse = "none"
)

// A Guard says how threads that share an iterate keep out of each other's way. Its zero value is for those that do not.
type Guard struct {
	iterate.Access
	LockWrites, LockReads bool
}

// Racy reports whether a write of x may be overwritten.
func (g Guard) Racy() bool { return g.AtomicMean && !g.AtomicX }

// Config describes a method's steps. It has been validated.
type Config struct {
	Layout Layout
	Mean   MeanUse
	Update Update // As the layout has settled it.
	Guard  Guard

	Permute    bool               // Sample in a new random order on each pass, and not with replacement.
	Importance *sample.Importance // Nil unless the rows have unequal chances.
	Seed       uint64
	Step       float64 // 0 for a method that sets its own, or has none.

	StepCost float64 // Nanoseconds of padding for each nonzero of a step.
}

// Learns reports whether steps change ḡ and the table of slopes.
func (c *Config) Learns() bool { return c.Mean == ChangingMean && c.Layout.Traits().FollowsGradients }

// BaseStep is the η for which a sparse iterate works out its constants. It rescales them for
// any other, so 1 will do for a method that has no step until it sets one.
func (c *Config) BaseStep() float64 { return cmp.Or(c.Step, 1) }

// Run is a run of steps. Once it has ended, Steps and Refresh do nothing.
type Run struct {
	*engine.Engine
	Config
	Mode Mode
	Team []*Thread

	// Inner is the problem as the iterate has it. That is P, unless the mode has renumbered its features.
	Inner *objective.Problem

	// Contended is set by a mode whose threads often write the same weights at once.
	// Fetching those early would only take them from a thread that still needs them.
	Contended bool

	// Batch is a number of steps that takes about a millisecond at most. Threads poll MustHalt so often.
	Batch int

	// RowTable is the table in which steps look up their row, for prefetching.
	RowTable sample.RowArray

	// WasSet is true once the algorithm has changed x other than by a step.
	WasSet bool

	// Vectors are those that the algorithm's threads share besides x and ḡ, with the features of P.
	Vectors [][]float64

	// Loose counts the rows that the algorithm reaches without a thread.
	Loose Loose

	extraRows int64 // Of all steps so far, beyond one each.
	listed    int64 // The steps on rows that the algorithm chose.
}

// NewRun makes the threads' state. The caller then gives the run a mode.
func NewRun(e *engine.Engine, c Config) *Run {
	const entriesPerBatch = 1 << 17
	entries := c.Layout.stepEntries(e.P, c.Update) + 1
	entries += int(c.StepCost * float64(e.P.Stored) / float64(e.PassLength)) // An entry takes about a nanosecond.
	pad := newPadding(c.StepCost)
	table := iterate.Zeros(e.P.N, e.Split)
	r := &Run{
		Engine: e, Config: c, Inner: e.P,
		Batch: max(1, min(MaxBatch, entriesPerBatch/entries)), RowTable: sample.ArrayOf(table),
	}
	for id, shard := range sample.Deal(e.PassLength, e.Threads) {
		r.Team = append(r.Team, &Thread{ID: id, P: e.P, Table: table, Eta: c.Step, Shard: shard, Padding: pad})
	}
	return r
}

// MaxBatch bounds Run.Batch.
const MaxBatch = 1024

// NewTable returns a zero element for each row, and has the run's samplers prefetch from it
// in place of the table of slopes. That holds only for a call before Mode.Begin.
func NewTable[T any](r *Run) []T {
	table := make([]T, r.P.N)
	r.RowTable = sample.ArrayOf(table)
	return table
}

// NewSampler returns a sampler on thread t's random stream, which prefetches what steps read.
func (r *Run) NewSampler(t *Thread, from sample.Shard) *sample.Sampler {
	s := sample.NewSampler(from, r.Permute, r.Seed, uint64(t.ID))
	if r.Importance != nil {
		s = sample.NewImportanceSampler(r.Importance, r.Seed, uint64(t.ID))
	}
	switch {
	case !r.Layout.Traits().WritesRows:
	case r.Contended:
		s.Prefetch(r.Inner, r.RowArrays(), iterate.View{})
	default:
		s.Prefetch(r.Inner, r.RowArrays(), r.uncached(t))
	}
	return s
}

// cachedWords fit in a core's own cache.
const cachedWords = 1 << 18

// uncached returns thread t's x if it is too large for a core's cache and steps write it along sparse rows,
// so that prefetching a row's weights pays. Otherwise the view is empty.
func (r *Run) uncached(t *Thread) iterate.View {
	view := t.X.View()
	if len(view.X) <= cachedWords || r.Update == Dense || !r.Layout.Traits().WritesRows {
		return iterate.View{}
	}
	return view
}

// RowArrays returns the two arrays, besides the matrix, in which a step on a row looks it up.
// A dual method keeps the labels in its own table, to read one cache line less.
func (r *Run) RowArrays() [2]sample.RowArray {
	if !r.Layout.Traits().FollowsGradients {
		return [2]sample.RowArray{r.RowTable, r.RowTable}
	}
	return [2]sample.RowArray{sample.ArrayOf(r.P.Labels), r.RowTable}
}

// EachThread is Engine.Each with the threads' state.
func (r *Run) EachThread(task func(t *Thread)) { r.Each(func(thread int) { task(r.Team[thread]) }) }

// SetStep changes η for the steps to come.
func (r *Run) SetStep(eta float64) {
	for _, t := range r.Team {
		t.Eta = eta
	}
}

// Steps takes count steps, shared among the threads, and returns when all are written.
func (r *Run) Steps(count int) {
	r.BookLoose()
	r.Engine.Steps(count, func(count, remaining int64) (taken, visits int64) {
		taken = r.Mode.Steps(count, remaining)
		return taken, r.countVisits(taken)
	})
}

// StepsOn is Steps on the rows that each thread is given.
func (r *Run) StepsOn(mode Lister, rows [][]int) {
	r.BookLoose()
	count := 0
	for _, list := range rows {
		count += len(list)
	}
	r.StepsAtOnce(count, func() (taken, visits int64) {
		taken = mode.StepsOn(rows)
		r.listed += taken
		for k, t := range r.Team {
			t.Listed += int64(len(rows[k]))
		}
		return taken, r.countVisits(taken)
	})
}

// Refresh is Mode.Refresh within the budget. ḡ remains the mean of the stored gradients if it was.
func (r *Run) Refresh(rows sample.Shard) { r.Visit(rows.Size(), func() { r.Mode.Refresh(rows) }) }

// Array returns one of the arrays that steps read and write, by its number in package tally.
func (r *Run) Array(array int) iterate.View {
	if array == tally.X {
		return r.Team[0].X.View()
	}
	return iterate.View{X: r.Vectors[array-1], Stride: 1}
}

// WritesAll reports whether a write of that array goes over all coordinates, and not only along a sparse row.
func (r *Run) WritesAll(array int) bool { return r.Update == Dense && (array == tally.X || r.P.Dense) }

// SetX replaces x, between steps.
func (r *Run) SetX(x []float64) {
	r.Mode.SetX(x)
	r.Moved()
	r.WasSet = true
}

// UsesTable reports whether any step has written the table of slopes.
func (r *Run) UsesTable() bool {
	return slices.ContainsFunc(r.Team, func(t *Thread) bool { return t.UsesTable })
}

// Quota returns thread t's share of the run's first steps. In each pass it is the size of t's shard.
func (r *Run) Quota(t *Thread, steps int64) int64 {
	length := int64(r.PassLength)
	return steps/length*sample.Dealt(length, t.ID, r.Threads) + sample.Dealt(steps%length, t.ID, r.Threads)
}

// Advance brings thread t to its share of the run's first steps, by calls of run, unless the run must halt.
func (r *Run) Advance(t *Thread, steps int64, run func(t *Thread, count int64)) {
	for goal := r.Quota(t, steps-r.listed) + t.Listed; t.Taken < goal && !r.MustHalt(); {
		run(t, min(goal-t.Taken, int64(r.Batch)))
	}
}

// Uncounted returns the steps that the threads have taken in the stretch under way.
func (r *Run) Uncounted() int64 {
	taken := -r.Taken()
	for _, t := range r.Team {
		taken += t.Taken
	}
	return taken
}

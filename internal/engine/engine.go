package engine

import (
	"context"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// An Algorithm is a method's epochs and steps, as the engine calls them.
type Algorithm interface {
	Epoch()
	Read(t *Thread, i int) float64
	Write(t *Thread, i int, read float64)

	// Run takes so many steps on one thread, each read followed at once by its write.
	// It is apart from Read and Write so that the hottest loop dispatches once for each half.
	Run(t *Thread, count int64)
}

// Engine is one run on threads. It keeps x, a table of one stored slope for each row, and ḡ, which are all 0 at first.
// Once the run has ended, Steps and Refresh do nothing.
type Engine struct {
	Config
	P *objective.Problem

	// Rand is for the algorithm's own choices between steps.
	Rand *rand.Rand

	// StoredGradients is how many the algorithm says it must keep.
	StoredGradients int

	ctx       context.Context
	monitor   *Monitor
	algorithm Algorithm
	scheduler scheduler
	threads   []*Thread
	team      *threads.Team // Nil if the threads are simulated.
	replicas  *replicas     // Nil if the threads share x.
	division  *division     // Nil unless each thread owns some features.
	splitter  *splitter     // Likewise.
	partials  [][]float64   // Real threads' shares of a change of ḡ.
	rowTable  rowArray      // The table in which steps look up their row, for prefetching.

	items     int64 // Steps in a pass.
	steps     int64
	refreshed int64 // Rows visited outside steps.
	nextCheck int64 // The number of steps at which x is next evaluated.
	checked   int64 // The visits at the last check.
	moved     bool  // x has changed since then.
	wasSet    bool  // The algorithm has had the chance to change x other than by a step.
	exhausted bool  // The budget of passes has no room for what the algorithm asked.
	yielded   bool

	started       time.Time // Moved forward by each evaluation's duration.
	halted        atomic.Bool
	measureMemory func()         // Takes the reading, the first time that it is called.
	watch         *threads.Watch // Nil if the threads are simulated.
	padding       padding        // What each thread starts with.
	fit           *fit           // Nil unless Config.Fit asks for one.

	// These are nil unless Config.Compact has left features out.
	kept     []int32
	compactX []float64

	// These are for a modelled machine.
	costs           costs
	modelledSeconds float64
}

// A scheduler decides which thread takes which step, and when.
type scheduler interface {
	// run takes count steps, of a stretch that ends after remaining more.
	// It returns how many were taken before a halt.
	run(count, remaining int64) int64

	// observed adds what it has seen of delays and lost writes.
	observed(r *Report)
}

// Team returns the threads.
func (e *Engine) Team() []*Thread { return e.threads }

// SetStep changes η for the steps to come.
func (e *Engine) SetStep(eta float64) {
	for _, t := range e.threads {
		t.Eta = eta
	}
}

// Steps takes count steps, shared among the threads, and returns when all are written.
func (e *Engine) Steps(count int) {
	remaining := int64(count)
	for remaining > 0 && !e.Ended() {
		// A chunk ends where x is to be evaluated, or where the budget does.
		chunk := min(remaining, e.nextCheck-e.steps, e.visitsLeft())
		if chunk <= 0 {
			e.exhausted = true
			return
		}
		remaining -= chunk
		if e.fit != nil {
			e.steps += e.fit.timeSteps(e.scheduler, chunk, remaining)
		} else {
			e.steps += e.scheduler.run(chunk, remaining)
		}
		e.moved = true
		if e.steps == e.nextCheck {
			e.check()
		}
	}
}

// CopyX copies x out, between steps.
func (e *Engine) CopyX(x []float64) {
	switch {
	case e.replicas != nil:
		e.replicas.get(x)
	case e.Update == Lazy:
		e.threads[0].X.Get(x)
	default: // Each thread takes its own features, so that none is drawn into another CPU's cache.
		view := e.threads[0].X.View()
		e.splitFeatures(len(x), func(lo, hi int) { view.GetRange(x, lo, hi) })
	}
}

// SetX replaces x, between steps.
func (e *Engine) SetX(x []float64) {
	switch {
	case e.replicas != nil:
		e.replicas.set(x)
	case e.Update == Lazy || !e.Layout.Traits().WritesRows: // These keep more than x, and must bring it up to date.
		e.threads[0].X.Set(x)
	default:
		view := e.threads[0].X.View()
		e.splitFeatures(len(x), func(lo, hi int) { view.SetRange(x, lo, hi) })
	}
	e.moved, e.wasSet = true, true
}

// CopyMean copies ḡ out, between steps. It panics on replicas, of which none has it whole.
func (e *Engine) CopyMean(mean []float64) {
	if e.replicas != nil {
		panic("solvers: a method that runs on replicas cannot read ḡ")
	}
	e.threads[0].X.GetMean(mean)
}

// AddToMean adds a vector to ḡ, between steps.
func (e *Engine) AddToMean(change []float64) {
	if e.replicas != nil {
		e.replicas.addToMean(change)
		return
	}
	e.splitFeatures(len(change), func(lo, hi int) { e.threads[0].X.AddMean(change, lo, hi) })
}

// Ended reports whether the run is over.
func (e *Engine) Ended() bool {
	return e.monitor.Status != "" || e.exhausted || e.yielded || e.halted.Load()
}

// Yield ends the run after this epoch and leaves its monitor open, for another run to go on with.
func (e *Engine) Yield() { e.yielded = true }

// Passes returns those of this run so far.
func (e *Engine) Passes() float64 { return float64(e.visits()) / float64(e.items) }

// Taken returns the number of steps so far.
func (e *Engine) Taken() int64 { return e.steps }

func (e *Engine) visits() int64 { return e.steps + e.refreshed }

func (e *Engine) visitsLeft() int64 {
	return int64((e.monitor.MaxPasses-e.Spent.Passes)*float64(e.items)) - e.visits()
}

// mustHalt is polled by the threads, so that a deadline holds inside an epoch.
func (e *Engine) mustHalt() bool {
	if e.ctx.Err() != nil || e.monitor.pastDeadline(e.started) || e.fit != nil && e.fit.enough() {
		e.halted.Store(true)
		return true
	}
	return false
}

// check evaluates x with the clock stopped.
func (e *Engine) check() {
	stopped := time.Now()
	if e.watch != nil {
		e.watch.Pause()
	}
	e.measureMemory()
	at := Point{
		Seconds:   stopped.Sub(e.started).Seconds(),
		Passes:    e.Spent.Passes + e.Passes(),
		Steps:     e.Spent.Steps + e.steps,
		Gradients: e.Spent.Gradients + e.visits(),
	}
	if e.Machine != nil {
		at.Seconds = e.modelledSeconds
	}
	for _, t := range e.threads {
		at.Gradients += t.ExtraGradients
	}
	e.showX()
	e.monitor.Observe(at)

	e.moved, e.checked = false, e.visits()
	e.nextCheck = e.steps + e.monitor.untilCheck(e.steps, e.items)
	if e.watch != nil {
		e.watch.Resume() // Threads that fell asleep wake off the clock.
	}
	e.started = e.started.Add(time.Since(stopped))
}

// showX gives the monitor x, with the features under their own numbers.
func (e *Engine) showX() {
	if e.kept == nil {
		e.CopyX(e.monitor.Weights)
		return
	}
	if e.compactX == nil {
		e.compactX = make([]float64, len(e.kept))
	}
	e.CopyX(e.compactX)
	for k, j := range e.kept {
		e.monitor.Weights[j] = e.compactX[k]
	}
}

// run calls epochs until the run ends.
func (e *Engine) run() {
	for !e.Ended() && !e.mustHalt() {
		before := e.visits()
		e.algorithm.Epoch()
		if e.visits() == before {
			e.exhausted = true // An idle algorithm must not hang the run.
		}
		if e.monitor.Status == "" && (e.moved || e.visits() > e.checked) {
			e.check()
		}
	}
	if len(e.monitor.Trace) == 1 {
		e.check() // Every trace has an end as well as a start.
	}
	if e.exhausted {
		e.monitor.outOfPasses()
	}
	if !e.yielded {
		e.monitor.outOfTime() // If nothing else has ended the run, the deadline has.
	}
}

// each calls task for every thread: at once on real ones, in turn on simulated ones.
func (e *Engine) each(task func(t *Thread)) {
	if e.team != nil {
		e.team.Do(func(member int) { task(e.threads[member]) })
		return
	}
	for _, t := range e.threads {
		task(t)
	}
}

// split is an iterate.Split over the threads.
func (e *Engine) split(n int, work func(lo, hi int)) {
	if e.team == nil {
		work(0, n)
		return
	}
	e.each(func(t *Thread) { work(portion(n, t.ID, len(e.threads))) })
}

// portion returns one of so many nearly equal ranges that cover 0 to n-1.
func portion(n, part, parts int) (lo, hi int) { return n * part / parts, n * (part + 1) / parts }

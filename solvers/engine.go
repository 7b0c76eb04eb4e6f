package solvers

import (
	"context"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/vrbench/vrbench/internal/objective"
	"github.com/vrbench/vrbench/internal/threads"
)

// Engine runs an Algorithm's steps on real or simulated threads. It keeps x, a table of one
// stored slope for each row, and ḡ, which are all 0 at first. Once the run has ended, its methods do nothing.
type Engine struct {
	ctx       context.Context
	p         *objective.Problem
	options   Options
	monitor   *monitor
	algorithm Algorithm
	threads   []*Thread
	team      *threads.Team // Nil if the threads are simulated.
	scheduler scheduler
	replicas  *replicas   // Nil if the threads share x.
	partials  [][]float64 // Real threads' shares of a change of ḡ.
	rng       *rand.Rand
	stored    int // Gradients that the algorithm must keep.

	items     int64 // Steps in a pass.
	steps     int64
	refreshed int64 // Rows visited outside steps.
	nextCheck int64
	checked   int64 // The steps at the last check.
	moved     bool  // x has changed since then.
	exhausted bool

	started time.Time // Moved forward by each evaluation's duration.
	halted  atomic.Bool
	measure func() // Takes the memory reading, once.
}

// A scheduler decides which thread takes which step, and when.
type scheduler interface {
	// run takes count steps, of a stretch that ends after remaining more, and returns how many were taken before a halt.
	run(count, remaining int64) int64
}

// Rows returns n.
func (e *Engine) Rows() int { return e.p.N }

// Options returns the run's options, with the defaults and the step filled in.
func (e *Engine) Options() Options { return e.options }

// SetStep changes η for the steps to come.
func (e *Engine) SetStep(eta float64) {
	for _, t := range e.threads {
		t.eta = eta
	}
}

// epochSteps returns the length of an epoch as the options give it.
func (e *Engine) epochSteps() int { return max(1, int(math.Round(e.options.Epoch*float64(e.p.N)))) }

// Steps takes count steps, shared among the threads, and returns when all are written.
func (e *Engine) Steps(count int) {
	for remaining := int64(count); remaining > 0 && !e.ended(); {
		chunk := min(remaining, e.nextCheck-e.steps, e.visitsLeft())
		if chunk <= 0 {
			e.exhausted = true
			return
		}
		remaining -= chunk
		e.steps += e.scheduler.run(chunk, remaining)
		if e.moved = true; e.steps == e.nextCheck {
			e.check()
		}
	}
}

// afford books visits to rows outside steps, if the run goes on and its budget has room for them and a step.
func (e *Engine) afford(rows int) bool {
	if e.ended() {
		return false
	}
	if e.exhausted = e.visitsLeft() < int64(rows); !e.exhausted {
		e.refreshed += int64(rows)
	}
	return !e.exhausted
}

func (e *Engine) visitsLeft() int64 {
	return int64(e.options.MaxPasses*float64(e.items)) - e.steps - e.refreshed
}

func (e *Engine) ended() bool { return e.monitor.result.Status != "" || e.exhausted || e.halted.Load() }

// mustHalt is polled by the threads, so that a deadline holds inside an epoch.
func (e *Engine) mustHalt() bool {
	if e.ctx.Err() != nil || e.options.Timeout > 0 && time.Since(e.started) >= e.options.Timeout {
		e.halted.Store(true)
		return true
	}
	return false
}

// check evaluates x with the clock stopped.
func (e *Engine) check() {
	stopped := time.Now()
	e.measure()
	at := Point{
		Seconds: stopped.Sub(e.started).Seconds(), Passes: float64(e.steps+e.refreshed) / float64(e.items),
		Steps: e.steps, Gradients: e.steps + e.refreshed,
	}
	for _, t := range e.threads {
		at.Gradients += t.recalled
	}
	if e.replicas != nil {
		e.replicas.get(e.monitor.result.Weights)
	} else {
		e.threads[0].x.Get(e.monitor.result.Weights)
	}
	e.monitor.observe(at)
	e.moved, e.checked = false, e.steps+e.refreshed
	e.nextCheck = e.steps + e.monitor.untilCheck(e.steps, e.items)
	e.each(func(*Thread) {}) // Threads that fell asleep wake off the clock.
	e.started = e.started.Add(time.Since(stopped))
}

// run calls epochs until the run ends.
func (e *Engine) run() {
	for !e.ended() && !e.mustHalt() {
		before := e.steps + e.refreshed
		e.algorithm.Epoch(e)
		e.exhausted = e.exhausted || e.steps+e.refreshed == before // An idle algorithm must not hang the run.
		if e.monitor.result.Status == "" && (e.moved || e.steps+e.refreshed > e.checked) {
			e.check()
		}
	}
	if len(e.monitor.result.Trace) == 1 {
		e.check()
	}
	if e.exhausted {
		e.monitor.outOfPasses()
	}
	e.monitor.outOfTime()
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
	e.each(func(t *Thread) { work(portion(n, t.id, len(e.threads))) })
}

func portion(n, part, parts int) (lo, hi int) { return n * part / parts, n * (part + 1) / parts }

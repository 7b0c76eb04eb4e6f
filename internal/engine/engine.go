package engine

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// Engine is one run's threads, budget and clock.
type Engine struct {
	Config
	Monitor *Monitor

	P *objective.Problem // A solver may replace it as it starts.

	// Owned, if not nil, gives thread k the features from Owned[k] to Owned[k+1]-1 for work between steps.
	Owned []int

	// ExtraGradients is the solver's count of those beyond one for each visit to a row.
	ExtraGradients int64

	// Unseen, if not empty, says what the solver does that no simulation of threads can follow.
	Unseen string

	ctx      context.Context
	solver   Solver
	features objective.Numbering // Of those in P.

	// These are nil if the threads are simulated.
	team  *threads.Team
	watch *threads.Watch

	progress
	clock         *Clock
	started       time.Time     // Moved forward by each pause.
	together      time.Duration // The team's, when the clock was last started.
	measureMemory func()        // Takes the reading, the first time that it is called.
}

// progress is how far a run has come.
type progress struct {
	taken     int64 // Steps.
	visits    int64 // To rows, by steps and outside them.
	inSteps   int64 // The visits that steps have made.
	checked   int64 // The visits at the last check.
	nextCheck int64 // The number of steps at which x is next evaluated.
	moved     bool  // x has changed since the last check.

	exhausted bool // The budget of passes has no room for what the solver asked.
	yielded   bool
	halted    atomic.Bool
}

// Steps has take run count steps, in stretches that end where x is to be evaluated, or where the budget does.
// Take is told how many steps will remain after its own. It returns how many it took before a halt, and their visits.
func (e *Engine) Steps(count int, take func(count, remaining int64) (taken, visits int64)) {
	remaining := int64(count)
	for remaining > 0 && !e.Ended() {
		stretch := min(remaining, e.nextCheck-e.Taken(), e.stepsFor(e.visitsLeft()))
		if stretch <= 0 {
			e.exhausted = true
			return
		}
		remaining -= stretch

		e.takeSteps(func() (taken, visits int64) { return take(stretch, remaining) })
	}
}

// StepsAtOnce is Steps in one stretch, which a check waits for. It takes none unless the budget has room for all.
func (e *Engine) StepsAtOnce(count int, take func() (taken, visits int64)) {
	switch {
	case count == 0 || e.Ended():
	case e.stepsFor(e.visitsLeft()) < int64(count):
		e.exhausted = true
	default:
		e.takeSteps(take)
	}
}

func (e *Engine) takeSteps(take func() (taken, visits int64)) {
	if e.Stretch != nil && e.taken == 0 { // Only its steps depend on the placement, so earlier probes do not count.
		e.pause()
		e.clock.Probes, e.clock.slowest = nil, nil
		e.resume()
	}
	taken, visits := take()
	e.taken += taken
	e.visits += visits
	e.inSteps += visits

	e.moved = true
	if e.Taken() >= e.nextCheck {
		e.check()
	}
}

// RowsPerStep returns the mean of the steps so far, which is 1 before the first.
func (e *Engine) RowsPerStep() float64 { return max(1, float64(e.inSteps)/float64(max(e.Taken(), 1))) }

// stepsFor returns how many steps are expected to make so many visits.
func (e *Engine) stepsFor(visits int64) int64 { return int64(float64(visits) / e.RowsPerStep()) }

// Book counts rows that the solver has visited without asking. It ends the run if they have used up the budget.
func (e *Engine) Book(rows int) {
	e.visits += int64(rows)
	if rows > 0 && e.visitsLeft() <= 0 {
		e.exhausted = true
	}
}

// Visit calls work, which visits so many rows outside steps. If the run is over or
// the budget has no room for them, it only reports false.
func (e *Engine) Visit(rows int, work func()) bool {
	if e.Ended() {
		return false
	}
	if e.visitsLeft() < int64(rows) {
		e.exhausted = true
		return false
	}
	start := time.Now()
	work()
	e.clock.gradients += time.Since(start)
	e.visits += int64(rows)
	return true
}

// Moved notes that x has changed other than by a step.
func (e *Engine) Moved() { e.moved = true }

// Taken returns the number of steps so far.
func (e *Engine) Taken() int64 { return e.taken }

// Passes returns those of this run so far.
func (e *Engine) Passes() float64 { return float64(e.visits) / float64(e.PassLength) }

func (e *Engine) visitsLeft() int64 {
	return int64((e.Monitor.MaxPasses-e.Spent.Passes)*float64(e.PassLength)) - e.visits
}

// Ended reports whether the run is over.
func (e *Engine) Ended() bool {
	return e.Monitor.Status != "" || e.exhausted || e.yielded || e.halted.Load()
}

// Yield ends the run after this epoch and leaves its monitor open, for another run to go on with.
func (e *Engine) Yield() { e.yielded = true }

// MustHalt is polled by the threads, so that a deadline holds inside an epoch.
func (e *Engine) MustHalt() bool {
	if e.ctx.Err() != nil || e.Monitor.PastDeadline(e.started) {
		e.halted.Store(true)
		return true
	}
	return false
}

// Narrow returns a vector that has all the data's features as one that has those of P.
func (e *Engine) Narrow(x []float64) []float64 { return e.features.Narrow(x) }

// Crowded reports whether real threads share CPUs, so that waiting must not spin.
func (e *Engine) Crowded() bool { return e.team != nil && e.team.Crowded() }

// Each calls task for every thread: at once on real ones, in turn on simulated ones.
func (e *Engine) Each(task func(thread int)) {
	if e.team != nil {
		e.team.Do(task)
		return
	}
	for thread := range e.Threads {
		task(thread)
	}
}

// Split is an iterate.Split over the threads, which claim its ranges from a Pile unless those would be short.
func (e *Engine) Split(n int, work func(lo, hi int)) {
	const shortest = 2048
	switch {
	case !e.Parallel():
		work(0, n)
	case n < 4*shortest*e.Threads:
		e.Each(func(thread int) { work(Portion(n, thread, e.Threads)) })
	default:
		pile := NewPile(n, e.Threads, shortest, n)
		e.Each(func(int) {
			for lo, hi := range pile.Claims {
				work(lo, hi)
			}
		})
	}
}

// FeaturesOf returns the range of features on which a thread works between steps.
func (e *Engine) FeaturesOf(thread int) (lo, hi int) {
	if e.Owned != nil {
		return e.Owned[thread], e.Owned[thread+1]
	}
	return Portion(e.P.Cols, thread, e.Threads)
}

// SplitFeatures is an iterate.Split of the features, by FeaturesOf.
func (e *Engine) SplitFeatures(n int, work func(lo, hi int)) {
	if e.Owned == nil {
		e.Split(n, work)
		return
	}
	e.Each(func(thread int) { work(e.FeaturesOf(thread)) })
}

// Portion returns one of so many nearly equal ranges that cover 0 to n-1.
func Portion(n, part, parts int) (lo, hi int) { return n * part / parts, n * (part + 1) / parts }

package engine

import (
	"context"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// Config describes a run on threads. It has been validated.
type Config struct {
	Threads  int
	Simulate bool // The threads take turns on the caller's goroutine.

	Seed uint64

	// PassLength is the number of steps, or of visits to a row, that count as one pass.
	PassLength int

	// Compact leaves the features that no row has out of the run, if they may be many. The solver then sees fewer.
	Compact bool

	// Spent is the work of earlier runs with the same monitor. The trace and the budget go on from it.
	Spent Point

	Stretch *Stretch // Nil for a whole run.
}

// A Stretch is a sample of a long run: its set-up, and then so many steps from a point in its middle,
// with the full gradients that the method takes on the way.
type Stretch struct {
	From  []float64
	Steps int64
}

// A Solver is a method that has been started on an engine.
type Solver interface {
	// Epoch runs one outer iteration.
	Epoch()

	// These are called only when no step is under way, and SetX only for a Stretch.
	CopyX(x []float64)
	SetX(x []float64)
}

// Report says how far the time of a run on real threads can be trusted. The monitor has the rest.
type Report struct {
	Disturbed bool // Something else had a thread's CPU.
	Crowded   bool // The threads had to share CPUs, so their time means nothing.
}

// Run calls start, on the clock, and runs its solver until the monitor ends the run, or ctx does.
func Run(ctx context.Context, p *objective.Problem, c Config, start func(*Engine) Solver, monitor *Monitor) Report {
	monitor.Rescue = nil // That of an earlier run.
	e := &Engine{Config: c, P: p, Monitor: monitor, clock: &monitor.Clock, ctx: ctx, measureMemory: func() {}}
	e.nextCheck = monitor.UntilCheck(0, int64(c.PassLength))
	if c.Simulate {
		e.solve(start)
		return Report{}
	}

	release := HoldCollector()
	defer release()
	var report Report
	threads.Run(c.Threads, func(team *threads.Team) {
		e.team, e.watch, e.clock.CPUs = team, team.Watch(), team.CPUs()
		before := allocated()
		e.measureMemory = sync.OnceFunc(func() { e.clock.Memory = allocated() - before })
		monitor.borrow(c.Threads, team.Do)
		defer monitor.borrow(0, nil)
		e.solve(start)
		report = Report{Disturbed: e.watch.Disturbed(), Crowded: team.Crowded()}
	})
	return report
}

// solve is the part of a run that is on the clock.
func (e *Engine) solve(start func(*Engine) Solver) {
	e.resume()
	before := e.clock.elapsed - e.clock.gradients
	if e.Compact {
		e.P, e.features = e.P.Compacted()
	}
	e.solver = start(e)
	e.clock.setup += time.Since(e.started) - e.clock.gradients - before
	if e.Stretch != nil {
		e.pause()
		e.solver.SetX(e.Narrow(e.Stretch.From))
		e.nextCheck = e.Stretch.Steps
		e.resume()
	}

	idle := false // Such a solver must not hang the run.
	for !idle && !e.Ended() && !e.MustHalt() {
		before := e.visits
		e.solver.Epoch()
		idle = e.visits == before
		wanted := idle || e.Ended() || e.Stretch == nil && e.Monitor.wants(e.Spent.Passes+e.Passes())
		if wanted && e.Monitor.Status == "" && (e.moved || e.visits > e.checked) {
			e.check()
		}
	}
	if len(e.Monitor.Trace) == 1 {
		e.check() // Every trace has an end as well as a start.
	}
	e.pause()
	e.clock.settle()

	if e.exhausted {
		e.Monitor.OutOfPasses()
	}
	if idle && !e.halted.Load() {
		e.Monitor.Stalled()
	}
	if !e.yielded {
		e.Monitor.OutOfTime() // If nothing else has ended the run, the deadline has.
	}
}

// check evaluates x with the clock stopped.
func (e *Engine) check() {
	e.pause()
	defer e.resume()
	e.clock.read()
	e.measureMemory()
	at := Point{
		Seconds:   e.clock.elapsed.Seconds(),
		Passes:    e.Spent.Passes + e.Passes(),
		Steps:     e.Spent.Steps + e.Taken(),
		Gradients: e.Spent.Gradients + e.visits + e.ExtraGradients,
	}
	if e.Stretch != nil {
		e.Monitor.Trace = append(e.Monitor.Trace, at)
		e.Monitor.End(Budget, "took its stretch of steps")
		return
	}
	e.features.Expand(e.Monitor.Weights, e.solver.CopyX)
	e.Monitor.Observe(at)
	e.moved, e.checked = false, e.visits
	e.nextCheck = e.Taken() + e.Monitor.UntilCheck(e.Taken(), e.stepsFor(int64(e.PassLength)))
}

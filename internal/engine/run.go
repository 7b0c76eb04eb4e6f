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

	// PassLength is the number of steps, or of visits to a row, that count as one pass.
	PassLength int

	// Compact leaves the features that no row has out of the run, if they may be many. The solver then sees fewer.
	Compact bool

	// Spent and Elapsed are the work and the real time of earlier runs with the same monitor.
	// The trace and the budget go on from them.
	Spent   Point
	Elapsed time.Duration
}

// A Solver is a method that has been started on an engine.
type Solver interface {
	// Epoch runs one outer iteration.
	Epoch()

	// CopyX copies x out. It is called only when no step is under way.
	CopyX(x []float64)
}

// Report is what a run observed besides its trace, which the Monitor has.
type Report struct {
	// These are of real threads, and solvers.Result explains them.
	CPUs      []int
	Latency   time.Duration
	Disturbed bool
	Memory    uint64

	Crowded bool // The threads had to share CPUs, so their time means nothing.

	Profile
}

// A Profile says where a run's real time went.
type Profile struct {
	Elapsed time.Duration // In all, with Config.Elapsed.

	// SetUp is without any full gradients, and those are with all other passes over the rows.
	SetUp, Stepping, Gradients time.Duration

	Steps int64
}

// Run calls start, on the clock, and runs its solver until the monitor ends the run, or ctx does.
func Run(ctx context.Context, p *objective.Problem, c Config, start func(*Engine) Solver, monitor *Monitor) Report {
	monitor.Rescue = nil // That of an earlier run.
	e := &Engine{
		Config: c, P: p, Monitor: monitor, ctx: ctx, measureMemory: func() {},
	}
	e.nextCheck = monitor.UntilCheck(0, int64(c.PassLength))
	var report Report
	if c.Simulate {
		report.Profile = e.solve(start)
		return report
	}

	release := HoldCollector()
	defer release()
	threads.Run(c.Threads, func(team *threads.Team) {
		e.team, e.watch = team, team.Watch()
		before := allocated()
		e.measureMemory = sync.OnceFunc(func() { report.Memory = allocated() - before })
		report.CPUs, report.Latency, report.Crowded = team.CPUs(), team.Latency(), team.Crowded()
		monitor.borrow(c.Threads, team.Do)
		defer monitor.borrow(0, nil)
		e.watch.Resume()
		report.Profile = e.solve(start)
		report.Disturbed = e.watch.Disturbed()
	})
	return report
}

// solve is the part of a run that is on the clock.
func (e *Engine) solve(start func(*Engine) Solver) Profile {
	e.started = time.Now().Add(-e.Elapsed)
	if e.Compact {
		e.P, e.features = e.P.Compacted()
	}
	e.solver = start(e)
	e.profile.SetUp = time.Since(e.started) - e.Elapsed - e.profile.Gradients

	idle := false // Such a solver must not hang the run.
	for !idle && !e.Ended() && !e.MustHalt() {
		before := e.visits
		e.solver.Epoch()
		idle = e.visits == before
		wanted := idle || e.Ended() || e.Monitor.wants(e.Spent.Passes+e.Passes())
		if wanted && e.Monitor.Status == "" && (e.moved || e.visits > e.checked) {
			e.check()
		}
	}
	if len(e.Monitor.Trace) == 1 {
		e.check() // Every trace has an end as well as a start.
	}
	if e.exhausted {
		e.Monitor.OutOfPasses()
	}
	if idle && !e.halted.Load() {
		e.Monitor.Stalled()
	}
	if !e.yielded {
		e.Monitor.OutOfTime() // If nothing else has ended the run, the deadline has.
	}
	e.profile.Elapsed = time.Since(e.started)
	return e.profile
}

// check evaluates x with the clock stopped.
func (e *Engine) check() {
	stopped := time.Now()
	if e.watch != nil {
		e.watch.Pause()
	}
	e.measureMemory()
	e.features.Expand(e.Monitor.Weights, e.solver.CopyX)
	e.Monitor.Observe(Point{
		Seconds:   stopped.Sub(e.started).Seconds(),
		Passes:    e.Spent.Passes + e.Passes(),
		Steps:     e.Spent.Steps + e.Taken(),
		Gradients: e.Spent.Gradients + e.visits + e.ExtraGradients,
	})

	e.moved, e.checked = false, e.visits
	e.nextCheck = e.Taken() + e.Monitor.UntilCheck(e.Taken(), e.stepsFor(int64(e.PassLength)))
	if e.watch != nil {
		e.watch.Resume() // Threads that fell asleep wake off the clock.
	}
	e.started = e.started.Add(time.Since(stopped))
}

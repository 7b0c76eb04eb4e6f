package solvers

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// This file runs a method that picks others, as auto does.

// A choice is what auto picks, and why.
type choice struct {
	solver  string
	threads int
	writes  Writes
	reason  string
}

func (c choice) String() string {
	switch {
	case c.threads == 1:
		return fmt.Sprintf("%s on 1 thread", c.solver)
	case c.writes == "":
		return fmt.Sprintf("%s on %d threads", c.solver, c.threads)
	default:
		return fmt.Sprintf("%s on %d threads with %s writes", c.solver, c.threads, c.writes)
	}
}

// resolve returns auto's options with the choice in its place.
func (c choice) resolve(problem *Problem, o Options) (Options, *Method, error) {
	o.Solver, o.Threads, o.Writes = c.solver, c.threads, c.writes
	if m := ownMethod(c.solver); m != nil {
		return o.fill(m, problem)
	}
	return o.resolve(problem)
}

// ownMethod returns the named one of the methods that only auto runs, or nil.
func ownMethod(name string) *Method {
	for _, m := range []*Method{&proximalNewtonMethod, &ascentMethod} {
		if m.Name == name {
			return m
		}
	}
	return nil
}

// A chooser picks the methods to run: each takes over if the one before stalls.
type chooser func(p *objective.Problem, threads int) []choice

// runChoices runs the methods that are picked, in turn, until one of them ends the run.
// The result gets options that repeat the run, and what was picked in words.
func runChoices(
	ctx context.Context, problem *Problem, choose chooser, o Options, monitor *engine.Monitor, result *Result,
) error {
	start := time.Now()
	var choices []choice
	for _, c := range choose(problem.p, o.Threads) {
		if choices = append(choices, c); c.solver == ascentMethod.Name && c.threads > 1 {
			c.threads = 1 // It gives up if its threads are in each other's way.
			choices = append(choices, c)
		}
	}
	monitor.Clock.SetUp(time.Since(start))

	var spent engine.Point
	var best []float64 // The lowest point at which a method has stalled.
	lowest := math.Inf(1)
	for k, c := range choices {
		options, method, err := c.resolve(problem, o)
		if err == nil {
			err = problem.fit(method, options)
		}
		if err != nil {
			return err
		}
		run := method.onThreads(problem, options)
		run.config.Spent, run.from = spent, best
		if k+1 < len(choices) {
			run.progress = &progress{budget: o.MaxPasses - spent.Passes, value: math.Inf(1)}
		}
		run.run(ctx, monitor, result)

		if k > 0 || ownMethod(c.solver) != nil { // No one solver's options would repeat the run.
			result.Options = o
		}
		switch {
		case k > 0:
			result.Picked += fmt.Sprintf(", then after a stall at %.0f passes %s", spent.Passes, c)
		case monitor.Status == "":
			result.Picked = c.String()
		default:
			result.Picked = fmt.Sprintf("%s, since %s", c, c.reason)
		}
		if monitor.Status != "" {
			break
		}
		spent, result.handedOver = monitor.Trace[len(monitor.Trace)-1], len(monitor.Trace)
		if run.progress.value < lowest {
			lowest, best = run.progress.value, slices.Clone(monitor.Weights)
		}
	}
	return nil
}

// progress follows how a method lowers the objective, and ends its run if it stalls.
type progress struct {
	budget float64 // In passes.

	value  float64 // The objective at the last look.
	levels []level
}

// A level is the lowest objective that was seen by some number of passes.
type level struct{ passes, value float64 }

// watch follows each epoch. A look at the objective takes a pass, so it looks seldom.
func (p *progress) watch(e *engine.Engine) {
	const (
		rounding   = 1e-12
		window     = 30  // The fewest passes between two looks.
		freshStart = 300 // The passes that the next method can be expected to need.
	)
	last := level{value: math.Inf(1)}
	if len(p.levels) > 0 {
		last = p.levels[len(p.levels)-1]
	}
	if e.Passes() < last.passes+max(window, last.passes/3) || p.budget-e.Passes() < freshStart {
		return
	}
	value, ok := e.Objective()
	if !ok {
		return
	}
	if math.Abs(value-last.value) < rounding*math.Abs(value) { // It has arrived, as far as the value can tell.
		p.budget = 0
		return
	}
	p.value, p.levels = value, append(p.levels, level{e.Passes(), min(value, last.value)})

	// The longer the run has taken, the harder the problem is for the next method too.
	if len(p.levels) >= 3 && p.forecast() > freshStart+2*(e.Spent.Passes+e.Passes()) {
		e.Yield()
	}
}

// forecast returns the passes that are still needed, if the objective's fall goes on fading
// as it has over the last three levels.
func (p *progress) forecast() float64 {
	a, b, c := p.levels[len(p.levels)-3], p.levels[len(p.levels)-2], p.levels[len(p.levels)-1]
	earlier := (a.value - b.value) / (b.passes - a.passes)
	later := (b.value - c.value) / (c.passes - b.passes)
	if !(later > 0 && earlier > later) {
		return math.Inf(1)
	}
	rate := math.Log(earlier/later) / ((c.passes - a.passes) / 2)
	gap := (b.value - c.value) / math.Expm1(rate*(c.passes-b.passes))
	return math.Log(gap/(1e-10*c.value)) / rate
}

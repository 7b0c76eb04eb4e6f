package main

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

// A stepCost has the seconds of one kind of step in each repetition, without an L1 term and with one.
type stepCost struct {
	name            string
	plain, proximal []float64
}

// timeSteps sets proximal steps beside plain ones on the same rows, on one thread.
func (c config) timeSteps(ctx context.Context, w *workload.Workload) ([]stepCost, error) {
	plain, err := w.Problem.WithL1(0)
	if err != nil {
		return nil, err
	}
	var costs []stepCost
	for _, solver := range []string{"svrg", "saga", "sgd"} {
		for _, update := range []solvers.Update{solvers.Sparse, solvers.Dense} {
			for _, writes := range []solvers.Writes{solvers.Racy, solvers.CAS} {
				if !c.only.MatchString(solver) {
					continue
				}
				cost := stepCost{name: fmt.Sprintf("solver=%s/update=%s/writes=%s", solver, update, writes)}
				for rep := range c.reps {
					o := solvers.Options{Solver: solver, Update: update, Writes: writes, Seed: uint64(rep + 1)}
					without, plainErr := timeStep(ctx, plain, o)
					with, proximalErr := timeStep(ctx, w.Problem, o)
					if err := cmp.Or(plainErr, proximalErr); err != nil {
						return nil, fmt.Errorf("%s: %w", cost.name, err)
					}
					cost.plain, cost.proximal = append(cost.plain, without), append(cost.proximal, with)
				}
				costs = append(costs, cost)
			}
		}
	}
	return costs, nil
}

// timeStep returns the seconds of a step, from a run of a few passes or of a fraction of a second.
// It leaves out the set-up and the first full gradient, which come before the first check.
func timeStep(ctx context.Context, problem *solvers.Problem, o solvers.Options) (float64, error) {
	// With an optimum of 0, no run converges early.
	o.Optimum, o.MaxPasses, o.Checks, o.Timeout = &solvers.Optimum{}, 6, 1, 300*time.Millisecond
	if o.Solver == "svrg" {
		o.Epoch = o.MaxPasses // So there is no second one.
	}
	r, err := solvers.Solve(ctx, problem, o)
	if err != nil {
		return 0, err
	}
	first, last := r.Trace[1], r.Last()
	if first == last {
		first = r.Trace[0]
	}
	return (last.Seconds - first.Seconds) / float64(last.Steps-first.Steps), nil
}

// stepTable has the cost of a proximal step over that of a plain one, for races that timed the same steps.
func stepTable(races []outcome) *table.Table {
	t := table.New("a proximal step over a plain one")
	for _, o := range races {
		t.Header = append(t.Header, o.label())
	}
	for k, cost := range races[0].steps {
		row := []string{cost.name}
		for _, o := range races {
			cell := "-"
			if k < len(o.steps) {
				cell = metric.Number(median(o.steps[k].proximal) / median(o.steps[k].plain))
			}
			row = append(row, cell)
		}
		t.Add(row...)
	}
	return t
}

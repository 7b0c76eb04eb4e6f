package harness

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// findProgram gives a cell that is a command its program, or fails the cell if there is none.
func (c *cell) findProgram(s *spec.Spec) error {
	if c.settings.Command == nil || c.Skipped != "" {
		return nil
	}
	program, err := s.Program(s.VariantNamed(c.Variant))
	if err == nil {
		c.program, c.settings.Command = program, (*store.Command)(&program.Command)
	}
	return c.failIfAtFault(err)
}

// failIfAtFault ends the cell if err is its command's fault, and returns any other error.
func (c *cell) failIfAtFault(err error) error {
	if _, atFault := errors.AsType[*outside.Failure](err); !atFault {
		return err
	}
	c.skip(err.Error())
	c.Failed = true
	return nil
}

// timeCommand is timeSample for a command. A search for the budget starts where the last sample's ended.
func (c *cell) timeCommand(ctx context.Context, w *workload.Workload, o solvers.Options) (*outside.Result, error) {
	if c.program.Budgets != "" {
		var guess float64
		if samples := c.record.Samples; len(samples) > 0 {
			guess = samples[len(samples)-1].Budget
		}
		return c.program.Solve(ctx, w, o, guess)
	}
	var about string
	result, runs, err := medianRun(func() (*solvers.Result, error) {
		r, err := c.program.Solve(ctx, w, o, 0)
		if err != nil {
			return nil, err
		}
		about = r.About
		return r.Result, nil
	})
	return &outside.Result{Result: result, About: about, Runs: runs}, err
}

// tuneCommand is tuneStep for a command. A trial costs its passes or, if the command counts none, its seconds.
func (c *cell) tuneCommand(
	ctx context.Context, w *workload.Workload, o solvers.Options, choice store.Choice,
) (grid, error) {
	countsPasses := false
	try := func(step float64, best *store.Trial) (store.Trial, error) {
		o := o
		o.Step = step / w.Problem.Smoothness()
		switch {
		case best == nil || best.Status != solvers.Converged:
		case countsPasses:
			o = abandonAfter(o, best.Cost)
		default:
			o.MaxSeconds = best.Cost
		}
		result, err := c.program.Solve(ctx, w, o, 0)
		failure, failed := errors.AsType[*outside.Failure](err)
		switch {
		case failed && failure.NotFinite: // The grid tries steps that are too long on purpose.
			return store.Trial{Choice: choice, StepOverL: step, Status: solvers.Diverged, Error: solvers.Overflow}, nil
		case failed && step > 0:
			return store.Trial{}, fmt.Errorf("in a trial of step %v/L, %w", step, err)
		case err != nil:
			return store.Trial{}, err
		}
		trial := newTrial(result.Result, choice, step)
		countsPasses = result.Last().Passes > 0
		if countsPasses {
			trial.Cost = result.Last().Passes
		}
		return trial, nil
	}
	start := c.program.DefaultStepOverL
	if start != 0 {
		start = cmp.Or(c.settings.TuneFromOverL, start)
	}
	return walk(start, solvers.StepLimit(w.Problem, o)*w.Problem.Smoothness(), try)
}

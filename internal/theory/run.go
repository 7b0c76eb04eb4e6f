package theory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

// An algorithm is the subject of a theorem's proof.
type algorithm interface {
	// epoch runs one, and returns the theorem's left side over what the bound multiplies on its right.
	epoch() (factor float64)
}

// CanRun returns why Run would refuse the options on any data, or nil.
func CanRun(name string, loss solvers.Loss, o solvers.Options) error {
	t := theorems[name]
	switch {
	case t.analysed == nil:
		return fmt.Errorf("%q bounds no Lyapunov function", name)
	case o.Solver != t.solver:
		return fmt.Errorf("%s is about %s, not %s", name, t.solver, o.Solver)
	case loss != solvers.Logistic && loss != solvers.Squared:
		return errors.New("an analysed algorithm needs the logistic or the squared loss")
	case !o.Simulate:
		return errors.New("an analysed algorithm is not timed: it needs a simulated sweep")
	case o.Step == 0:
		return errors.New("a theorem needs a given step, such as 0.05/L")
	case o.Update != solvers.Dense || o.Sampling != solvers.Uniform:
		return errors.New("the theorems need update dense and sampling uniform")
	case o.GradientTarget > 0:
		return errors.New("an analysed algorithm stops at a gap, not at a gradient norm")
	}
	return nil
}

// Run follows the algorithm that a theorem analyses, and returns each epoch's factor beside the result.
// Every delay is the greatest that the options allow. Settings outside the theorem's conditions are
// refused with a *solvers.OptionError.
func Run(
	ctx context.Context, name string, data *datasets.Dataset, loss solvers.Loss, lambda float64, o solvers.Options,
) (*solvers.Result, []float64, error) {
	if err := CanRun(name, loss, o); err != nil {
		return nil, nil, err
	}
	p, err := newProblem(ctx, data, loss, lambda, o.Seed)
	if err != nil {
		return nil, nil, err
	}

	// No solver runs, so the defaults that the theorem depends on are filled in here.
	for _, m := range solvers.Methods() {
		if m.Name == o.Solver {
			o.Epoch = cmp.Or(o.Epoch, m.Epoch)
		}
	}
	o.MaxDelay = cmp.Or(o.MaxDelay, 2*(o.Threads-1))
	// Each term holds the whole regulariser, so it depends on every coordinate, and Δ is 1.
	setting := Setting{Rows: float64(p.N), Smoothness: p.Smoothness(), Lambda: lambda, Delta: 1, Options: o}
	if _, applies := Bound(name, setting); !applies {
		err := fmt.Errorf("the settings do not meet the conditions of %s", name)
		return nil, nil, &solvers.OptionError{Option: "theorem", Err: err}
	}

	// The trace has the start and each epoch's end. The weights share x, which the algorithm updates in
	// place.
	result := &solvers.Result{Options: o, Weights: p.x, Trace: []solvers.Point{p.point()}}
	result.Clock = solvers.NoClock
	started := time.Now()
	subject := theorems[name].analysed(p, setting)
	var factors []float64
	for result.Status == "" {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		factors = append(factors, min(subject.epoch(), solvers.Overflow))
		result.Trace = append(result.Trace, p.point())
		last := result.Last()
		switch {
		case last.Gap <= o.Target:
			result.Status = solvers.Converged
			result.Reason = fmt.Sprintf("reached a gap of %g", o.Target)
		case last.Passes >= o.MaxPasses:
			result.Status = solvers.Budget
			result.Reason = fmt.Sprintf("used its %g passes", o.MaxPasses)
		case o.Timeout > 0 && time.Since(started) >= o.Timeout:
			result.Status = solvers.Budget
			result.Reason = fmt.Sprintf("hit its deadline of %v", o.Timeout)
			result.TimedOut = true
		}
	}
	return result, factors, nil
}

// newProblem sets up the objective at x = 0 and finds its minimiser, from which the Lyapunov functions
// measure.
func newProblem(
	ctx context.Context, data *datasets.Dataset, loss solvers.Loss, lambda float64, seed uint64,
) (*problem, error) {
	rows, cols := data.X.Dims()
	const vectorsPerRow = 3 // A point, its gradient, and the point that will replace it.
	if err := machine.Fit("a whole point for each row", 8*vectorsPerRow*float64(rows)*float64(cols)); err != nil {
		return nil, err
	}
	newObjective := objective.NewLogistic
	if loss == solvers.Squared {
		newObjective = objective.NewSquared
	}
	f, err := newObjective(data, lambda, objective.Alone{})
	if err != nil {
		return nil, err
	}
	p := &problem{
		Problem: f, evaluator: objective.NewEvaluator(f),
		x: make([]float64, cols), rng: rand.New(rand.NewPCG(seed, 0)),
	}
	optimum, err := f.Certify(ctx, nil)
	p.minimiser, p.minimum = optimum.X, optimum.Value
	if err == nil && p.gap(p.x) == 0 {
		err = errors.New("there is nothing to solve: x = 0 is the minimiser")
	}
	return p, err
}

// point returns the trace's entry for the current x. A visit to a row counts as one gradient.
func (p *problem) point() solvers.Point {
	visits := p.steps + p.refreshed
	return solvers.Point{Passes: float64(visits) / float64(p.N), Steps: p.steps, Gradients: visits, Gap: p.gap(p.x)}
}

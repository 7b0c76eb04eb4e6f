package harness

import (
	"cmp"
	"context"
	"math"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/workload"
	"github.com/vrbench/vrbench/solvers"
)

// maxTrials bounds the grid for one choice of the other settings.
const maxTrials = 12

// tuneChoices finds a step by one rule for every method. The grid is the powers of two over L. It
// starts as the three around the method's default, and grows while the best is at an edge.
// The best step is the one that reaches the target at least cost or, if none does, ends lowest.
func tuneChoices(ctx context.Context, w *workload.Workload, o solvers.Options, choices []spec.Choice, from float64) (*store.Tuning, error) {
	if len(choices) == 0 {
		choices = []spec.Choice{{}}
	}
	tuning, L := &store.Tuning{Seed: o.Seed}, w.Problem.Smoothness()
	for k, choice := range choices {
		o := choice.Apply(o)
		start, err := w.DefaultStep(o)
		if err != nil {
			return nil, err
		}
		trials, best, atEdge, err := walk(cmp.Or(from, start*L), solvers.StepLimit(w.Problem, o)*L, func(step float64, best *store.Trial) (store.Trial, error) {
			o := o
			if o.Step = step / L; best != nil && best.Status == solvers.Converged {
				o = abandonAfter(o, best.Cost)
			}
			result, err := w.Solve(ctx, o)
			if err != nil {
				return store.Trial{}, err
			}
			return newTrial(result, choice, step), nil
		})
		if err != nil {
			return nil, err
		}
		if tuning.Trials = append(tuning.Trials, trials...); k == 0 || better(best, tuning.Winner) {
			tuning.Winner, tuning.AtEdge = best, atEdge
		}
	}
	return tuning, nil
}

// abandonAfter ends a trial once it has cost more than the best one, since it can no longer win.
func abandonAfter(o solvers.Options, cost float64) solvers.Options {
	const slack = 1.001 // So that a tie is seen.
	switch {
	case o.Workers == 0:
		o.MaxPasses = min(o.MaxPasses, slack*cost)
	case o.Cluster != solvers.MPI:
		o.MaxSeconds = slack * cost
	}
	return o
}

func newTrial(r *solvers.Result, choice spec.Choice, step float64) store.Trial {
	last := r.Last()
	trial := store.Trial{Choice: choice, Step: step, Status: r.Status, Cost: last.Passes, Error: last.Gap}
	if r.Clock != solvers.NoClock {
		trial.Cost = last.Seconds
	}
	if r.Options.GradientTarget > 0 {
		trial.Error = last.GradientNorm
	}
	return trial
}

func better(a, b store.Trial) bool {
	rank := map[solvers.Status]int{solvers.Converged: 0, solvers.Budget: 1, solvers.Diverged: 2}
	switch {
	case a.Status != b.Status:
		return rank[a.Status] < rank[b.Status]
	case a.Status == solvers.Diverged:
		return a.Step < b.Step
	case a.Status == solvers.Converged && a.Cost != b.Cost:
		return a.Cost < b.Cost
	default:
		return a.Error < b.Error
	}
}

// walk searches the powers of two around start, none above limit, which is itself tried in place of the next one.
func walk(start, limit float64, try func(step float64, best *store.Trial) (store.Trial, error)) (trials []store.Trial, best store.Trial, atEdge bool, err error) {
	stepAt := func(power int) float64 { return min(math.Ldexp(1, power), limit) }
	centre := int(math.Round(math.Log2(min(start, limit))))
	lo, hi, bestAt := centre, centre, centre
	for power := centre; ; {
		var leader *store.Trial
		if len(trials) > 0 {
			leader = &best
		}
		trial, err := try(stepAt(power), leader)
		if err != nil {
			return nil, best, false, err
		}
		if trials = append(trials, trial); leader == nil || better(trial, best) {
			best, bestAt = trial, power
		}
		switch room := stepAt(hi) < limit; {
		case len(trials) == maxTrials:
			return trials, best, bestAt == lo || bestAt == hi, nil
		case room && (bestAt == hi || hi == centre):
			hi++
			power = hi
		case bestAt == lo || lo == centre:
			lo--
			power = lo
		default:
			return trials, best, bestAt == hi, nil
		}
	}
}

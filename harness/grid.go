package harness

import (
	"cmp"
	"context"
	"math"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// maxTrials bounds the grid for one choice of the other settings.
const maxTrials = 12

// A searcher runs one cell's trials on one problem.
type searcher struct {
	*cell
	w     *workload.Workload
	cpus  pool
	pilot *pilot // Nil unless the problem is large.
}

// tuneChoices finds a step by one rule for every method. The grid is the powers of two over L. It
// starts as the three around the method's default, and grows while the best is at an edge.
// The best step is the one that reaches the target at least cost or, if none does, ends lowest.
//
// The first choice goes first, and its best is the one to beat for all the others. So those may run at once,
// and no result depends on which finishes first.
func (s searcher) tuneChoices(ctx context.Context, o solvers.Options, choices []store.Choice) (*store.Tuning, error) {
	if len(choices) == 0 {
		choices = []store.Choice{{}}
	}
	grids := make([]grid, len(choices))
	search := func(ctx context.Context, k int, rival *store.Trial) (err error) {
		if s.program != nil {
			grids[k], err = s.tuneCommand(ctx, s.w, choices[k].Apply(o), choices[k])
		} else {
			grids[k], err = s.tuneStep(ctx, choices[k].Apply(o), choices[k], rival)
		}
		return err
	}
	err := search(ctx, 0, nil)
	if err == nil {
		err = s.cpus.each(ctx, len(choices)-1, func(ctx context.Context, k int) error {
			return search(ctx, k+1, &grids[0].best)
		})
	}
	if err != nil {
		return nil, err
	}

	tuning := &store.Tuning{Seed: o.Seed}
	for k, found := range grids {
		tuning.Trials = append(tuning.Trials, found.trials...)
		if k == 0 || better(found.best, tuning.Winner) {
			tuning.Winner, tuning.AtEdge = found.best, found.atEdge
		}
	}
	return tuning, nil
}

// grid is the trials of one choice, in the order in which they ran.
type grid struct {
	trials []store.Trial
	best   store.Trial
	atEdge bool // The best has no trial on one side of it.
}

// A trialFunc runs one trial at a step η·L. The best so far is nil for the first.
type trialFunc func(step float64, best *store.Trial) (store.Trial, error)

// tuneStep searches for the step of a built-in solver, under one choice of its other settings.
// The rival, unless it is nil, is the best trial of another choice.
func (s searcher) tuneStep(
	ctx context.Context, o solvers.Options, choice store.Choice, rival *store.Trial,
) (grid, error) {
	// Steps are η·L throughout the search, and become η only for the solver.
	smoothness := s.w.Problem.Smoothness()
	try := func(step float64, best *store.Trial) (trial store.Trial, err error) {
		o := o
		o.Step = step / smoothness
		for _, other := range []*store.Trial{best, rival} {
			if other != nil && other.Status == solvers.Converged {
				o = abandonAfter(o, other.Cost)
			}
		}
		err = s.cpus.use(ctx, func() error {
			result, err := s.w.Solve(ctx, o)
			if err == nil {
				trial = newTrial(result, choice, step)
			}
			return err
		})
		return trial, err
	}

	start, err := s.firstStep(ctx, o, choice)
	if err != nil {
		return grid{}, err
	}
	return walk(start, solvers.StepLimit(s.w.Problem, o)*smoothness, try)
}

// firstStep returns the η·L at which a search starts, or 0 for a method without a step. That is the pilot's winner,
// moved as the default step moves from the one problem to the other. Without a pilot it is tune_from, or the default.
func (s searcher) firstStep(ctx context.Context, o solvers.Options, choice store.Choice) (float64, error) {
	own, err := s.w.DefaultStep(o)
	own *= s.w.Problem.Smoothness()
	if err != nil || own == 0 {
		return 0, err
	}
	if small := s.pilot; small != nil {
		o.Workers = small.workers
		found, err := searcher{cell: s.cell, w: small.Workload, cpus: s.cpus}.tuneStep(ctx, o, choice, nil)
		// Whatever keeps the pilot from running only makes the search longer.
		if pilots, _ := small.DefaultStep(o); err == nil {
			return found.best.StepOverL * own / (pilots * small.Problem.Smoothness()), nil
		}
	}
	return cmp.Or(s.settings.TuneFromOverL, own), nil
}

// abandonAfter ends a trial once it has cost more than the best one, since it can no longer win.
func abandonAfter(o solvers.Options, cost float64) solvers.Options {
	const slack = 1.001 // So that a tie is seen.
	switch {
	case o.Workers == 0:
		o.MaxPasses = min(o.MaxPasses, slack*cost)
	// The budget in seconds is for a simulated cluster, so trials under MPI run to their end.
	case o.Cluster != solvers.MPI:
		o.MaxSeconds = min(cmp.Or(o.MaxSeconds, math.Inf(1)), slack*cost)
	}
	return o
}

// newTrial sums up a run. Its cost is in seconds if it has a clock, and otherwise in passes.
func newTrial(r *solvers.Result, choice store.Choice, step float64) store.Trial {
	last := r.Last()
	trial := store.Trial{Choice: choice, StepOverL: step, Status: r.Status, Cost: last.Passes, Error: last.Gap}
	if r.Clock != solvers.NoClock {
		trial.Cost = last.Seconds
	}
	if r.Options.GradientTarget > 0 {
		trial.Error = last.GradientNorm
	}
	return trial
}

// better reports whether a beats b. Of two that diverge the smaller step wins, which leads the grid
// downwards.
func better(a, b store.Trial) bool {
	rank := map[solvers.Status]int{solvers.Converged: 0, solvers.Budget: 1, solvers.Diverged: 2}
	switch {
	case a.Status != b.Status:
		return rank[a.Status] < rank[b.Status]
	case a.Status == solvers.Diverged:
		return a.StepOverL < b.StepOverL
	case a.Status == solvers.Converged && a.Cost != b.Cost:
		return a.Cost < b.Cost
	default:
		return a.Error < b.Error
	}
}

// walk searches the powers of two around start, none above limit, which is itself tried in place of the next one.
// A start of 0 is for a method without a step, which gets one trial.
func walk(start, limit float64, try trialFunc) (grid, error) {
	if start == 0 {
		trial, err := try(0, nil)
		return grid{trials: []store.Trial{trial}, best: trial}, err
	}
	stepAt := func(power int) float64 { return min(math.Ldexp(1, power), limit) }
	centre := int(math.Round(math.Log2(min(start, limit))))
	first, err := try(stepAt(centre), nil)
	if err != nil {
		return grid{}, err
	}
	g := grid{trials: []store.Trial{first}, best: first}

	lo, hi, bestAt := centre, centre, centre // Powers of two: the ends of the grid, and its best.
	for len(g.trials) < maxTrials {

		// Try both neighbours of the centre, the larger first, and then go on past whichever end is best.
		var power int
		room := stepAt(hi) < limit
		switch {
		case room && (bestAt == hi || hi == centre):
			hi++
			power = hi
		case bestAt == lo || lo == centre:
			lo--
			power = lo
		default:
			g.atEdge = bestAt == hi
			return g, nil
		}
		trial, err := try(stepAt(power), &g.best)
		if err != nil {
			return grid{}, err
		}
		g.trials = append(g.trials, trial)
		if better(trial, g.best) {
			g.best, bestAt = trial, power
		}
	}
	g.atEdge = bestAt == lo || bestAt == hi
	return g, nil
}

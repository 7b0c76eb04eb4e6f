package harness

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/workload"
	"github.com/vrbench/vrbench/solvers"
)

// maxTrials bounds the grid for one choice of the other settings.
const maxTrials = 12

// tuner finds steps by one rule for every method. The grid is the powers of two over L. It
// starts as the three around the method's default, and grows while the best is at an edge.
// The best step is the one that reaches the target at least cost or, if none does, ends lowest.
//
// Threads are simulated for it and cost is in passes, so that the winner does not depend on the machine's noise.
type tuner struct {
	mutex    sync.Mutex
	searches map[string]*search
}

// search is shared by the cells whose trials would be the same, such as locked and lock-free twins.
type search struct {
	once   sync.Once
	tuning *store.Tuning
	err    error
}

func (c *cell) tuningWeight() int {
	const usualTrials = 4
	if !c.tunes() {
		return 0
	}
	return usualTrials
}

// trialOptions returns the cell's options as its trials run them on so many threads or workers.
func (c *cell) trialOptions(count int) solvers.Options {
	o := c.settings.Options
	o.Seed, o.ObserveDelay = seedFor(o.Seed, 0), false
	if c.mode == spec.OnCluster {
		o.Workers = count
		return o
	}
	if o.MaxDelay > 0 {
		o.MaxDelay = count - 1
	}
	// All policies that lose no write take the same steps when simulated. This one needs no atomics.
	if o.Threads, o.Simulate = count, true; count == 1 || o.Writes != solvers.Racy && o.Writes != solvers.Replica {
		o.Writes, o.Overlap = solvers.Lock, 0
	}
	return o
}

// search returns the search for the cell's settings at a count. Data that grows with the
// count is the same search whatever its size, so that later sizes find the first one's choices.
func (t *tuner) search(c *cell, count int) *search {
	settings := c.settings
	settings.Options = c.trialOptions(count)
	key := c.record.Data.Digest
	if c.growing {
		settings.Problem.Source.Rows, key = settings.Problem.Source.Rows/c.Threads, ""
	}
	key += store.Hash(settings)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.searches[key] == nil {
		t.searches[key] = &search{}
	}
	return t.searches[key]
}

// stepCount returns the count at which the cell's step is tuned.
func (c *cell) stepCount() int {
	if c.settings.TuneOnce {
		return c.settings.TunedAt
	}
	return c.Threads
}

// leadersFirst puts one cell of each search before the others, which would only hold a CPU while they wait for it.
func (t *tuner) leadersFirst(cells []*cell) []*cell {
	var leaders, followers []*cell
	led := map[*search]bool{}
	for _, c := range cells {
		if s := t.search(c, cmp.Or(c.settings.TunedAt, c.Threads)); led[s] {
			followers = append(followers, c)
		} else {
			leaders, led[s] = append(leaders, c), true
		}
	}
	return slices.Concat(leaders, followers)
}

// remember takes a stored record's tuning, so that it is not repeated.
func (t *tuner) remember(c *cell) {
	if c.record.Tuning != nil {
		s := t.search(c, c.stepCount())
		s.once.Do(func() { s.tuning = c.record.Tuning })
	}
}

// prepare sets the options of a record that has no samples yet.
func (t *tuner) prepare(ctx context.Context, w *workload.Workload, c *cell) error {
	r := c.record
	if len(r.Samples) > 0 {
		return nil
	}
	r.Options = c.settings.Options
	r.Options.Step = c.settings.Step.OverL / r.Smoothness
	if !c.tunes() {
		return nil
	}
	tune := func(count int, choices []spec.Choice) (*store.Tuning, error) {
		s := t.search(c, count)
		s.once.Do(func() { s.tuning, s.err = tuneChoices(ctx, w, c.trialOptions(count), choices, c.settings.TuneFrom) })
		return s.tuning, s.err
	}
	choices := c.settings.Choices
	if len(choices) > 1 {
		first, err := tune(c.settings.TunedAt, choices)
		if err != nil {
			return err
		}
		choices = []spec.Choice{first.Winner.Choice}
	}
	tuning, err := tune(c.stepCount(), choices)
	if err != nil {
		return err
	}
	r.Tuning, r.Options = tuning, tuning.Winner.Choice.Apply(r.Options)
	r.Options.Step = tuning.Winner.Step / r.Smoothness
	return nil
}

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

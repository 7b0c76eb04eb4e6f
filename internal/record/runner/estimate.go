package runner

import (
	"context"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/median"
	"github.com/vrbench/vrbench/solvers"
)

// An Estimator predicts how long plans take, from short probes on small copies of their problems.
// It stores nothing and starts no command.
type Estimator struct {
	prober
	cpus     int
	tuner    *tuner
	searched map[*search]bool
	counted  map[string]bool // The cells so far, by their settings. Equal ones share a record.
}

// NewEstimator returns an estimator for the plans that are made with c.
func NewEstimator(c Config) *Estimator {
	return &Estimator{
		prober: newProber(c.Loader), cpus: c.Machine.CPUs,
		tuner: newTuner(nil), searched: map[*search]bool{}, counted: map[string]bool{},
	}
}

// usualTrials is the cost of a search for a step, in runs. It has more trials, but cuts the bad ones short.
const usualTrials = 3

// estimate returns each cell's seconds, with its share of tuning and loading. It is NaN where nothing can be said.
func (e *Estimator) estimate(ctx context.Context, g *group) ([]float64, error) {
	seconds := slices.Repeat([]float64{math.NaN()}, len(g.cells))
	unprobed := func(c *cell) bool { return c.Skipped != "" || c.program != nil }
	runnable := slices.DeleteFunc(slices.Clone(g.cells), unprobed)
	if len(runnable) == 0 {
		return seconds, nil
	}
	small := e.shrink(ctx, g)
	if small == nil {
		return seconds, ctx.Err()
	}

	// Each round loads the data again, and each draw needs its optimum.
	reps := slices.MaxFunc(runnable, func(a, b *cell) int { return a.Reps - b.Reps }).Reps
	preparing := float64(reps)*small.loading + float64(min(reps, g.draws))*small.certifying

	// Runs without a real clock, and tuning, share the CPUs.
	together := float64(min(e.cpus, len(runnable)))
	for k, c := range g.cells {
		if !slices.Contains(runnable, c) {
			continue
		}
		seconds[k] = preparing / float64(len(runnable))
		key := store.Hash(c.settings) + g.problem.Source.Name
		if e.counted[key] {
			continue
		}
		e.counted[key] = true

		o := withChoice(c, c.settings.Options.Runnable())
		o.Step = c.settings.Step.OverL / small.Problem.Smoothness() // A tuned one is taken as the default.
		run := e.seconds(ctx, small, o)
		if c.mode == spec.Measured {
			run = max(run, min(median.SampleSeconds, median.MostRuns*run))
		} else {
			run /= together
		}
		seconds[k] += float64(c.Reps) * run
		if searches := e.newSearches(c); searches > 0 {
			trial := withChoice(c, c.trialOptions(c.stepCount(), 0))
			seconds[k] += searches * usualTrials * e.seconds(ctx, small, trial) / together
		}
	}
	return seconds, ctx.Err()
}

// newSearches returns how many searches for a step the cell adds to those of the cells before it.
func (e *Estimator) newSearches(c *cell) float64 {
	var count int
	for rep := range c.tunings() {
		if s := e.tuner.search(c, c.stepCount(), rep); !e.searched[s] {
			e.searched[s] = true
			count++
			if c.stepCount() == c.settings.TunedAt {
				count += max(len(c.settings.Choices)-1, 0)
			}
		}
	}
	return float64(count)
}

// withChoice returns options in a form that needs no tuning and no MPI.
func withChoice(c *cell, o solvers.Options) solvers.Options {
	o.Cluster = ""
	if choices := c.settings.Choices; len(choices) > 0 {
		return choices[len(choices)/2].Apply(o)
	}
	return o
}

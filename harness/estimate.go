package harness

import (
	"context"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/median"
	"github.com/vrbench/vrbench/solvers"
)

// An estimator predicts how long plans take, from short probes on small copies of their problems.
// It stores nothing and starts no command.
type estimator struct {
	prober
	cpus, lineUps int
	tuner         *tuner
	searched      map[*search]bool
	counted       map[string]bool // The cells so far, by their settings. Equal ones share a record.
}

func newEstimator(c *setup) *estimator {
	return &estimator{
		prober: newProber(c.Loader), cpus: c.machine.CPUs, lineUps: c.lineUps,
		tuner: newTuner(nil), searched: map[*search]bool{}, counted: map[string]bool{},
	}
}

// usualTrials is the cost of a search for a step, in runs. It has more trials, but cuts the bad ones short.
const usualTrials = 3

// estimate returns the seconds of some of a group's cells, with their share of tuning and loading. It lacks, or has NaN
// for, those of which no probe can tell. The error is that of a file which cannot be read.
func (e *estimator) estimate(ctx context.Context, g *group, cells []*cell) (map[*cell]float64, error) {
	unprobed := func(c *cell) bool { return c.Skipped != "" || c.program != nil }
	runnable := slices.DeleteFunc(slices.Clone(cells), unprobed)
	if len(runnable) == 0 {
		return nil, nil
	}
	small, err := e.shrink(ctx, g)
	if small == nil {
		return nil, err
	}

	// Each round loads the data again, and each draw needs its optimum.
	reps := slices.MaxFunc(runnable, func(a, b *cell) int { return a.Reps - b.Reps }).Reps
	rounds := slices.MaxFunc(runnable, func(a, b *cell) int { return a.Rounds - b.Rounds }).Rounds
	preparing := float64(max(reps, rounds))*small.loading + float64(min(reps, g.draws))*small.certifying

	// Runs without a real clock, and tuning, share the CPUs.
	together := float64(min(e.cpus, len(runnable)))
	seconds, whole := map[*cell]float64{}, map[*cell]float64{}
	for _, c := range runnable {
		seconds[c] = preparing / float64(len(runnable))
		key := store.Hash(c.settings) + g.problem.Source.Name
		if e.counted[key] {
			continue
		}
		e.counted[key] = true

		o := withChoice(c, c.settings.Options.Runnable())
		o.Step = c.settings.Step.OverL / small.Problem.Smoothness() // A tuned one is taken as the default.
		run := e.seconds(ctx, small, o)
		if c.mode == spec.Measured {
			whole[c] = run
			if c.Rounds == 0 {
				run = max(run, min(median.SampleSeconds, median.MostRuns*run))
			}
		} else {
			run /= together
		}
		seconds[c] += float64(c.Reps) * run
		if searches := e.newSearches(c); searches > 0 {
			trial := withChoice(c, c.trialOptions(c.stepCount(), 0))
			seconds[c] += searches * usualTrials * e.seconds(ctx, small, trial) / together
		}
	}
	for l := range g.allLineUps {
		var block, runs float64
		shares := map[*cell]float64{}
		for _, c := range l.cells {
			if run, left := whole[c]; left {
				shares[c] = 2 * blockRun(run, small.entries(), c.Threads)
				block, runs = block+shares[c], runs+run
			}
		}
		for c, share := range shares {
			seconds[c] += share * min(math.Ceil(roundSeconds(e.lineUps, runs)/block), mostBlocks)
		}
	}
	return seconds, nil
}

// blockRun returns the seconds of one run in a block, given those of a whole run on so many entries.
func blockRun(whole, entries float64, threads int) float64 {
	const overhead, setUpAndGradient = 0.015, 8e-9 // For a run, and for an entry.
	if whole <= longestWhole {
		return whole + overhead
	}
	return stretchSeconds(whole) + entries*setUpAndGradient/float64(threads) + overhead
}

// newSearches returns how many searches for a step the cell adds to those of the cells before it.
func (e *estimator) newSearches(c *cell) float64 {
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

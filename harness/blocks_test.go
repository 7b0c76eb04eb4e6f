package harness

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

const speedupSpec = `{data: {zipf: {rows: 200, features: 30}}, reps: 3, draws: 3, stop: {passes: 4},
  variants: {svrg: {step: default}, newton: {}}, sweeps: {measured: {threads: [1, 2, 4]}},
  panels: [{x: threads, y: speedup}]}`

// takeSeconds has every whole run take so long, on a machine with CPUs enough, and returns their options.
func (b *bench) takeSeconds(seconds float64) *[]solvers.Options {
	b.machine.CPUs = 4
	var runs []solvers.Options
	usual := solveTimed
	b.t.Cleanup(func() { solveTimed = usual })
	solveTimed = func(w *workload.Workload, ctx context.Context, o solvers.Options) (*solvers.Result, error) {
		runs = append(runs, o)
		o.Simulate = true
		r, err := usual(w, ctx, o)
		if err == nil {
			r.Clock, r.Trace[len(r.Trace)-1].Seconds, r.Phases.Steps = solvers.Measured, seconds, seconds
		}
		return r, err
	}
	return &runs
}

func TestBlocksArePalindromesInEveryRound(t *testing.T) {
	b := newBench(t)
	runs := b.takeSeconds(0.1)
	cells := b.run(speedupSpec)[0].Cells
	names := map[string]string{}
	for _, c := range cells {
		names[c.Record.Series()] = fmt.Sprint(c.Variant, c.Threads)
	}
	for _, c := range cells {
		blocks, err := store.Open(b.dir, t.Errorf).Blocks(c.Record)
		b.must(err)
		rounds := map[int]bool{}
		for _, block := range blocks {
			rounds[block.Round] = true
			var order []string
			for _, run := range block.Runs {
				order = append(order, names[run.Series])
				if run.Stretch || run.Seed != c.Samples[block.Round/2].Seed {
					t.Errorf("round %d has %+v", block.Round, run)
				}
			}
			if len(order) != 4 || order[0] != order[3] || order[1] != order[2] || order[0] == order[1] ||
				!slices.Contains(order, c.Variant+"1") {
				t.Errorf("%s has a block of %v", names[c.Record.Series()], order)
			}
		}
		if len(rounds) != 6 {
			t.Errorf("%s has the rounds %v", names[c.Record.Series()], rounds)
		}
	}

	// Another spec finds them, and more repetitions add only their own rounds.
	*runs = nil
	if b.run(speedupSpec, speedupSpec); len(*runs) > 0 {
		t.Errorf("a rerun took %d runs", len(*runs))
	}
	fourth := b.run(strings.Replace(speedupSpec, "reps: 3", "reps: 4", 1))
	edited := slices.IndexFunc(fourth, func(e *metric.Experiment) bool { return e.Spec.Name == "s0" })
	seed := fourth[edited].Cells[0].Samples[3].Seed
	if len(*runs) == 0 || slices.ContainsFunc(*runs, func(o solvers.Options) bool { return o.Seed != seed }) {
		t.Errorf("a fourth repetition took %d runs, not all of its own", len(*runs))
	}
}

func TestALongRunIsTimedByAStretchFromMidRun(t *testing.T) {
	b := newBench(t)
	runs := b.takeSeconds(2)
	b.run(speedupSpec)
	stretches := 0
	for _, o := range *runs {
		if o.Stretch == nil {
			continue
		}
		// Of its 400 steps in 2 seconds, 8 take the 40 ms that are a fiftieth.
		stretches++
		if o.Solver != "svrg" || o.Stretch.Steps != 8 || slices.Max(o.Stretch.From) == 0 {
			t.Errorf("%s on %d threads has %+v", o.Solver, o.Threads, o.Stretch)
		}
	}
	if stretches < 6*2*4 {
		t.Errorf("only %d runs are stretches", stretches)
	}
}

func TestCellsWithFewWholeRunsStillHaveSamplesForBenchstat(t *testing.T) {
	b := newBench(t)
	b.takeSeconds(0.1)
	e := b.run("{data: {zipf: {rows: 50, features: 30}}, figure_reps: 2, variants: {svrg: {step: default}}}")[0]
	blocks, err := store.Open(b.dir, t.Errorf).Blocks(e.Cells[0].Record)
	b.must(err)
	if len(e.Cells[0].Samples) != 2 || len(blocks) == 0 || blocks[len(blocks)-1].Round != 3 {
		t.Errorf("%d whole runs and %d blocks", len(e.Cells[0].Samples), len(blocks))
	}
}

func TestBlocksOfAnotherRepetitionDoNotCount(t *testing.T) {
	b := newBench(t)
	b.takeSeconds(0.1)
	b.run(strings.Replace(speedupSpec, "reps: 3", "reps: 1", 1))
	c := b.run(strings.Replace(speedupSpec, "reps: 3", "reps: 2", 1))[0].Cells[0]
	if !slices.ContainsFunc(c.Blocks, func(block *store.Block) bool { return block.Rep() == 1 }) {
		t.Error("the second repetition was never timed")
	}
}

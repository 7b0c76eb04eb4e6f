package harness

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/solvers"
)

// editTimedRuns has each timed run take a second, and then pass through edit.
func editTimedRuns(t *testing.T, edit func(*solvers.Result)) {
	usual := solveTimed
	t.Cleanup(func() { solveTimed = usual })
	solveTimed = func(w *workload.Workload, ctx context.Context, o solvers.Options) (*solvers.Result, error) {
		r, err := usual(w, ctx, o)
		if err == nil {
			r.Trace[len(r.Trace)-1].Seconds, r.Disturbed = 1, false
			edit(r)
		}
		return r, err
	}
}

func TestASampleIsTheRetakenRun(t *testing.T) {
	for _, c := range []struct {
		disturbedRuns, wantRuns int
		wantMark                bool
	}{{0, 1, false}, {2, 3, false}, {99, 4, true}} {
		t.Run(fmt.Sprint(c.disturbedRuns), func(t *testing.T) {
			runs := 0
			editTimedRuns(t, func(r *solvers.Result) {
				runs++
				r.Disturbed, r.Reason = runs <= c.disturbedRuns, fmt.Sprint("run ", runs)
			})
			all := newBench(t).run("{data: {zipf: {rows: 50, features: 30}}, reps: 1, variants: {svrg: {}}}")
			s := all[0].Cells[0].Samples[0]
			if s.Reason != fmt.Sprint("run ", c.wantRuns) || s.Disturbed != c.wantMark {
				t.Errorf("the sample is %s of %d, and marked: %v", s.Reason, runs, s.Disturbed)
			}
		})
	}
}

func TestTimedCellsDoNotKeepOneOrder(t *testing.T) {
	var order []string
	editTimedRuns(t, func(r *solvers.Result) { order = append(order, r.Options.Solver) })
	newBench(t).run("{data: {zipf: {rows: 50, features: 30}}, stop: {passes: 1}, variants: {svrg: {}, saga: {}}}")
	firsts := map[string]bool{}
	for round := range slices.Chunk(order, 2) {
		firsts[round[0]] = true
	}
	if len(firsts) != 2 {
		t.Errorf("the runs came in the order %v", order)
	}
}

func TestTheRootSeedReachesAllThatIsRandom(t *testing.T) {
	seen := map[string]bool{}
	for seed := range 2 {
		text := strings.Replace(variedSpec, "{", fmt.Sprintf("{seed: %d, reps: 2, ", seed+5), 1)
		c := newBench(t).run(text)[0].Cells[0]
		for rep := range c.Samples {
			s := &c.Samples[rep]
			seen[c.Record.DrawOf(s).Digest] = true
			seen[fmt.Sprint(s.Seed)] = true
			seen[fmt.Sprint(c.Record.TuningOf(rep).Seed)] = true
		}
	}
	if len(seen) != 2*2*3 {
		t.Errorf("two roots with two repetitions give only these draws and seeds: %v", seen)
	}
}

func TestTuningStartsWhereTheSpecSays(t *testing.T) {
	text := strings.Replace(variedSpec, "{svrg: {}}", "{svrg: {tune_from: 0.0625}}, reps: 1", 1)
	if first := newBench(t).run(text)[0].Cells[0].Record.Tuning.Trials[0]; first.StepOverL != 0.0625 {
		t.Errorf("the first trial is %+v", first)
	}
}

func TestAFileThatChangesDuringTheRunFails(t *testing.T) {
	b := newBench(t)
	b.writeRows("a.svm", 1)
	b.writeRows("b.svm", 2)
	editTimedRuns(t, func(*solvers.Result) { b.writeRows("a.svm", 3) })
	_, err := b.try(`{data: {a: {source: a.svm}, b: {source: b.svm}}, reps: 2, stop: {passes: 1},
  problem: {loss: squared}, variants: {svrg: {step: default}}}`)
	if err == nil || !strings.Contains(err.Error(), "the data a changed during the run") {
		t.Errorf("got %v", err)
	}
}

func TestARecordFollowsAFilesContentAndNotItsPlace(t *testing.T) {
	b := newBench(t)
	key := func(name string) string {
		const text = "{data: {d: {source: %s}}, reps: 1, stop: {passes: 1}, " +
			"problem: {loss: squared}, variants: {svrg: {}}}"
		return b.run(fmt.Sprintf(text, name))[0].Cells[0].Record.Key()
	}
	b.writeRows("a.svm", 1)
	first := key("a.svm")
	b.must(os.Rename(filepath.Join(b.dir, "a.svm"), filepath.Join(b.dir, "b.svm")))
	b.writeRows("a.svm", 2)
	if moved, changed := key("b.svm"), key("a.svm"); moved != first || changed == first {
		t.Errorf("the key %s became %s when the file moved, and %s when it changed", first, moved, changed)
	}
}

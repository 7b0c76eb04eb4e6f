package harness

import (
	"cmp"
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

func TestGridWidensToTheBestStep(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		best, limit, divergesAbove float64
		wantGrid                   []float64
		want                       float64
		wantEdge                   bool
	}{
		{1, inf, inf, []float64{0.5, 1, 2}, 1, false},
		{8, inf, inf, []float64{0.5, 1, 2, 4, 8, 16}, 8, false},
		{0.25, inf, 0.3, []float64{0.125, 0.25, 0.5, 1, 2}, 0.25, false},
		{8, 3, inf, []float64{0.5, 1, 2, 3}, 3, true},
	} {
		found, err := walk(1.1, c.limit, func(step float64, _ *store.Trial) (store.Trial, error) {
			if step > c.divergesAbove {
				return store.Trial{StepOverL: step, Status: solvers.Diverged}, nil
			}
			return store.Trial{StepOverL: step, Status: solvers.Converged, Cost: step/c.best + c.best/step}, nil
		})
		var grid []float64
		for _, trial := range found.trials {
			grid = append(grid, trial.StepOverL)
		}
		slices.Sort(grid)
		if err != nil || !slices.Equal(grid, c.wantGrid) ||
			found.best.StepOverL != c.want || found.atEdge != c.wantEdge {
			t.Errorf("%+v: chose %v of %v, at an edge: %v",
				c, found.best.StepOverL, grid, found.atEdge)
		}
	}
}

// tuningsOf runs a spec on so many CPUs, and returns each cell's search.
func tuningsOf(t *testing.T, text string, cpus int) []*store.Tuning {
	t.Helper()
	b := newBench(t)
	b.machine.CPUs, b.Reps = cpus, 1
	var all []*store.Tuning
	for _, c := range b.run(text)[0].Cells {
		all = append(all, c.Record.Tuning)
	}
	return all
}

func TestAPilotShortensASearchAndKeepsItsWinner(t *testing.T) {
	for _, text := range []string{
		`{problem: {normalize: true}, stop: {passes: 10}, data: {zipf: {rows: 16000, features: 4000}},
		  variants: {sgd: {tune_from: 4}}, sweeps: {simulated: {threads: 1}}}`,
		`{problem: {lambda: 0.01}, stop: {gradient: 1e-5, passes: 40},
		  data: {toy-logistic: {rows: 12800, features: 5}},
		  variants: {cvr-sync: {tune_from: 0.002}}, sweeps: {cluster: {workers: 64}}}`,
	} {
		plain := tuningsOf(t, text, 1)[0]
		usual := pilotEntries
		pilotEntries = 0
		piloted := tuningsOf(t, text, 1)[0]
		pilotEntries = usual
		if piloted.Winner.StepOverL != plain.Winner.StepOverL || len(piloted.Trials) > 4 || len(plain.Trials) < 7 {
			t.Errorf("with a pilot the trials are %+v, and without %+v", piloted.Trials, plain.Trials)
		}
	}
}

const choosingSpec = `{problem: {lambda: 0.01}, stop: {gradient: 1e-5},
  data: {toy-logistic: {rows: 800, features: 5}},
  variants: {d-svrg: {tune: [{period: 200}, {period: 1}, {period: 2}, {period: 100}]}},
  sweeps: {cluster: {workers: [4, 8]}}}`

func TestATrialEndsOnceTheFirstChoiceHasBeatenIt(t *testing.T) {
	trials := tuningsOf(t, choosingSpec, 1)[0].Trials
	toBeat, cut := math.Inf(1), 0
	for _, trial := range trials {
		switch {
		case reflect.DeepEqual(trial.Choice, trials[0].Choice):
			if trial.Status == solvers.Converged {
				toBeat = min(toBeat, trial.Cost)
			}
		case trial.Cost > 1.2*toBeat: // It ends with its round.
			t.Errorf("%+v went on beyond %v", trial, toBeat)
		case trial.Status == solvers.Budget:
			cut++
		}
	}
	if cut < 6 {
		t.Errorf("only %d of %+v were cut short", cut, trials)
	}
}

func TestSearchesDoNotDependOnTheCPUs(t *testing.T) {
	if one, many := tuningsOf(t, choosingSpec, 1), tuningsOf(t, choosingSpec, 5); !reflect.DeepEqual(one, many) {
		t.Errorf("on one CPU the searches are %+v, and on five %+v", one, many)
	}
}

func TestAPoolUsesAllItsCPUsAndNoMore(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cpus, start := newPool(3), time.Now()
		// One job has five runs to offer at once, and the other has one.
		err := cpus.each(t.Context(), 2, func(ctx context.Context, job int) error {
			return cpus.each(ctx, 1+4*job, func(ctx context.Context, _ int) error {
				return cpus.use(ctx, func() error { time.Sleep(time.Second); return nil })
			})
		})
		if err != nil || time.Since(start) != 2*time.Second {
			t.Errorf("six runs of a second took %v, with the error %v", time.Since(start), err)
		}
	})
}

func TestATuningOutlastsARunThatEndsBeforeItsFirstSample(t *testing.T) {
	const text = "{data: {zipf: {rows: 50}}, variants: {witness: {}}, reps: 1, stop: {passes: 1}}"
	b := newBench(t)
	timedRuns, fault := 0, errors.New("interrupted")
	solveTimed = func(w *workload.Workload, ctx context.Context, o solvers.Options) (*solvers.Result, error) {
		timedRuns++
		result, err := w.Solve(ctx, o)
		return result, cmp.Or(fault, err)
	}
	t.Cleanup(func() { solveTimed = (*workload.Workload).Solve })
	if _, err := b.try(text); err == nil {
		t.Fatal("the first run took its sample")
	}
	starts.rows, timedRuns, fault = nil, 0, nil
	if c := b.run(text)[0].Cells[0]; c.Record.Tuning == nil || len(starts.rows) != timedRuns {
		t.Errorf("%d runs, of which %d were timed, with the tuning %v", len(starts.rows), timedRuns, c.Record.Tuning)
	}
}

func TestDenseStepsOnSimulatedThreadsAreCountedWithoutAtomics(t *testing.T) {
	b := newBench(t)
	b.Reps = 1
	cells := b.run(`{data: {zipf: {rows: 300, features: 50}},
variants: {svrg: {update: dense, writes: cas, step: 0.2/L}},
	  sweeps: {simulated: {threads: 1}, measured: {threads: 1}}}`)[0].Cells
	counted, timed := cells[0], cells[1]
	if counted.Record.Options.Writes == solvers.CAS || timed.Record.Options.Writes != solvers.CAS ||
		counted.Samples[0].Last().Steps != timed.Samples[0].Last().Steps {
		t.Errorf("counted %+v with %+v, and timed %+v with %+v",
			counted.Samples[0].Last(), counted.Record.Options, timed.Samples[0].Last(), timed.Record.Options)
	}

	// On several threads the steps are those that the solver takes with the atomics.
	many := b.run(`{data: {zipf: {rows: 300, features: 50}}, sweeps: {simulated: {threads: 16}},
variants: {svrg: {update: dense, writes: cas, step: 0.2/L}}}`)[0]
	w, err := b.Loader.LoadCertified(t.Context(), many.Spec.Workload(spec.Cell{Data: "zipf"}))
	b.must(err)
	o := many.Cells[0].Record.OptionsOf(0)
	o.Writes, o.Seed = solvers.CAS, many.Cells[0].Samples[0].Seed
	want, err := w.Solve(t.Context(), o)
	b.must(err)
	got := many.Cells[0].Samples[0].Trace
	if len(got) != len(want.Trace) || math.Abs(got[1].Gap/want.Trace[1].Gap-1) > 1e-5 {
		t.Errorf("got %v, want %v", got, want.Trace)
	}
}

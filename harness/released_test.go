package harness

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/theory"
	"github.com/vrbench/vrbench/solvers"
)

// releasedExperiments returns those of every release, each with the plan that its spec gives today.
func releasedExperiments(t *testing.T, c *setup) map[*metric.Experiment]*plan {
	t.Helper()
	var all []*metric.Experiment
	for _, release := range []string{"format1", "870a6a4", "45ff0d3"} {
		stored, err := metric.Load(store.Open("../testdata/"+release, t.Errorf))
		if err != nil || len(stored) == 0 {
			t.Fatal(release, err)
		}
		all = append(all, stored...)
	}
	plans := map[*metric.Experiment]*plan{}
	for _, e := range all {
		// Modelled threads can be read, but no longer run.
		s := *e.Spec
		s.Sweeps = slices.DeleteFunc(slices.Clone(s.Sweeps), func(w spec.Sweep) bool { return w.Mode == spec.Modelled })
		e.Cells = slices.DeleteFunc(e.Cells, func(c *metric.Cell) bool { return c.Mode == spec.Modelled })
		var err error
		c.machine = e.Manifest.Machine
		c.Loader = &workload.Loader{DataDir: placeholders(t, e.Manifest.Data)}
		plans[e], err = c.newPlan(&s)
		if err != nil {
			t.Fatal(err)
		}
	}
	return plans
}

// placeholders returns a folder with empty files for the data that was real. A plan only looks for their names.
func placeholders(t *testing.T, data []store.DataUsed) string {
	dir := t.TempDir()
	for _, d := range data {
		if d.Facts.Kind != workload.Real {
			continue
		}
		entry, _, _ := catalog.Lookup(d.Facts.Name)
		for _, part := range entry.Parts {
			if err := os.WriteFile(filepath.Join(dir, part.Forms[0].File()), nil, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	return dir
}

func planned(p *plan, at spec.Cell) *cell {
	cells := p.cells()
	return cells[slices.IndexFunc(cells, func(c *cell) bool { return c.Cell == at })]
}

// A benchmark's name is a hash of these settings.
func TestReleasedSpecsStillGiveTheirSettings(t *testing.T) {
	for e, plan := range releasedExperiments(t, newBench(t).setup) {
		for _, released := range e.Cells {
			if released.Skipped != "" {
				continue
			}
			got, want := planned(plan, released.Cell).settings, released.Record.Settings
			got.PerWorker = want.PerWorker // Names leave it out.
			// A raised revision changes a name on purpose.
			got.Generator, got.CostModel = min(got.Generator, want.Generator), min(got.CostModel, want.CostModel)
			got.Solver, got.Split = min(got.Solver, want.Solver), min(got.Split, want.Split)
			if store.Hash(got) != store.Hash(want) {
				t.Errorf("%s, %+v: got %+v, want %+v", e.Spec.Name, released.Cell, got, want)
			}
		}
	}
}

// Whatever keeps its name must be the same work. So this repeats a released sample of every simulated
// variant on every generated data set, unless a revision has renamed it. If it fails, raise that revision.
func TestUnchangedNamesMeanUnchangedWork(t *testing.T) {
	b := newBench(t)
	repeated := map[string]bool{}
	for e, plan := range releasedExperiments(t, b.setup) {
		for _, released := range e.Cells {
			c := planned(plan, released.Cell)
			key := fmt.Sprint(e.Spec.Name, c.Data, c.Variant, c.mode)
			if c.mode == spec.Measured || c.Threads == 1 || repeated[key] || testing.Short() && len(repeated) > 3 {
				continue
			}
			sample, then := released.Samples[0], released.Record.Settings
			renamed := c.settings.Generator != then.Generator || c.settings.CostModel != then.CostModel ||
				c.settings.Solver != then.Solver || c.settings.Split != then.Split
			if renamed || released.Record.Data.Kind == workload.Real ||
				sample.TimedOut || sample.Status == solvers.Diverged {
				continue
			}
			repeated[key] = true

			w, err := b.Loader.Load(c.group.problem)
			b.must(err)
			w.Recall(released.Record.Optimum)
			o := released.Record.OptionsOf(0)
			o.Timeout, o.MaxPasses = 0, min(o.MaxPasses, 10)
			var result *solvers.Result
			if then.Analysed == "" {
				result, err = w.Solve(t.Context(), o)
			} else {
				result, _, err = theory.Run(t.Context(), then.Analysed, w.Dataset, then.Problem.Loss, w.Lambda, o)
			}
			b.must(err)
			// The middle of the trace is clear of where either budget cuts it. It is stored to six digits.
			k := min(len(result.Trace), len(sample.Trace)) / 2
			got, want := result.Trace[k], sample.Trace[k]
			if got.Steps != want.Steps || !scalar.EqualWithinRel(got.Gap, want.Gap, 1e-4) ||
				!scalar.EqualWithinRel(got.Seconds, want.Seconds, 1e-5) {
				t.Errorf("%s, %+v: got %+v, want %+v", e.Spec.Name, c.Cell, got, want)
			}
		}
	}
	if len(repeated) < 4 {
		t.Errorf("only %d samples were repeated", len(repeated))
	}
}

func TestOnlyChangedSolversAreRenamed(t *testing.T) {
	for e, plan := range releasedExperiments(t, newBench(t).setup) {
		for _, c := range plan.cells() {
			o := c.settings.Options
			changed := o.Solver == "auto" || o.Solver == "newton" || o.Writes == solvers.Split && c.Threads > 1
			if renamed := c.settings.Solver+c.settings.Split > 0; renamed != changed {
				t.Errorf("%s, %+v: renamed is %v", e.Spec.Name, c.Cell, renamed)
			}
		}
	}
}

func TestAGeneratorsRevisionEntersTheSettings(t *testing.T) {
	k := slices.IndexFunc(catalog.Entries, func(e catalog.Entry) bool { return e.Name == "zipf" })
	catalog.Entries[k].Revision++
	defer func() { catalog.Entries[k].Revision-- }()
	if got := newBench(t).run(variedSpec)[0].Cells[0].Record.Settings.Generator; got != catalog.Entries[k].Revision {
		t.Errorf("the settings have the revision %d", got)
	}
}

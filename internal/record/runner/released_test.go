package runner

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/record/spec"
	"github.com/vrbench/vrbench/internal/record/store"
	"github.com/vrbench/vrbench/solvers"
)

// releasedExperiments returns those of the first release, each with the plan that its spec gives today.
func releasedExperiments(t *testing.T, c Config) map[*metric.Experiment]*Plan {
	t.Helper()
	all, err := metric.Load(store.Open("../../../testdata/format1", t.Errorf))
	if err != nil || len(all) == 0 {
		t.Fatal(err)
	}
	plans := map[*metric.Experiment]*Plan{}
	for _, e := range all {
		s, err := spec.Read(strings.NewReader(e.Spec.Text), e.Spec.File, e.Spec.Profile)
		if err != nil {
			t.Fatalf("a released spec is refused: %v", err)
		}
		c.Machine = e.Manifest.Machine
		plans[e], err = NewPlan(s, c)
		if err != nil {
			t.Fatal(err)
		}
	}
	return plans
}

func planned(p *Plan, at spec.Cell) *cell {
	cells := p.cells()
	return cells[slices.IndexFunc(cells, func(c *cell) bool { return c.Cell == at })]
}

// A benchmark's name is a hash of these settings.
func TestReleasedSpecsStillGiveTheirSettings(t *testing.T) {
	for e, plan := range releasedExperiments(t, newBench(t).Config) {
		for _, released := range e.Cells {
			settings := planned(plan, released.Cell).settings
			settings.PerWorker = false                    // Names leave it out.
			settings.Generator, settings.CostModel = 0, 0 // These change a name on purpose.
			if released.Skipped == "" && store.Hash(settings) != store.Hash(released.Record.Settings) {
				t.Errorf("%s, %+v: got %+v, want %+v", e.Spec.Name, released.Cell, settings, released.Record.Settings)
			}
		}
	}
}

// Whatever keeps its name must be the same work. So this repeats a released sample of every simulated
// variant on every generated data set, unless a revision has renamed it. If it fails, raise that revision.
func TestUnchangedNamesMeanUnchangedWork(t *testing.T) {
	b := newBench(t)
	repeated := map[string]bool{}
	for e, plan := range releasedExperiments(t, b.Config) {
		for _, released := range e.Cells {
			c := planned(plan, released.Cell)
			key := fmt.Sprint(e.Spec.Name, c.Data, c.Variant)
			renamed := c.settings.Generator != 0 || c.settings.CostModel != 0
			if c.mode == spec.Measured || c.Threads == 1 || renamed ||
				repeated[key] || testing.Short() && len(repeated) > 3 {
				continue
			}
			sample := released.Samples[0]
			if released.Record.Data.Kind == workload.Real || sample.TimedOut || sample.Status == solvers.Diverged {
				continue
			}
			repeated[key] = true

			w, err := b.Loader.Load(c.group.problem)
			b.must(err)
			w.Recall(released.Record.Optimum)
			o := released.Record.OptionsOf(0)
			o.Timeout, o.MaxPasses = 0, min(o.MaxPasses, 10)
			result, err := w.Solve(t.Context(), o)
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

func TestAGeneratorsRevisionEntersTheSettings(t *testing.T) {
	k := slices.IndexFunc(catalog.Entries, func(e catalog.Entry) bool { return e.Name == "zipf" })
	catalog.Entries[k].Revision++
	defer func() { catalog.Entries[k].Revision-- }()
	if got := newBench(t).run(variedSpec)[0].Cells[0].Record.Settings.Generator; got != catalog.Entries[k].Revision {
		t.Errorf("the settings have the revision %d", got)
	}
}

package harness

import (
	"fmt"
	"testing"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/vary"
	"github.com/vrbench/vrbench/solvers"
)

var smallProblem = workload.Recipe{
	Source: workload.Source{Name: "zipf", Rows: 50, Features: 30, Nonzeros: 3}, Loss: solvers.Logistic,
}

// entryOf turns a use of a map into a key for vary.CheckKey: the map's size if the use added to it, and
// otherwise 1, which the first use gave.
func entryOf[K comparable, V any](entries map[K]V, use func()) int {
	before := len(entries)
	use()
	if len(entries) == before {
		return 1
	}
	return len(entries)
}

func TestOnlyTheSameProblemStaysLoaded(t *testing.T) {
	r := &invocation{setup: newBench(t).setup}
	load := func(p workload.Recipe) *workload.Workload {
		w, _ := r.load(p) // A change may be refused, which is no use of the loaded problem either.
		return w
	}
	for _, c := range vary.Fields(smallProblem, nil) {
		first, again := load(smallProblem), load(smallProblem)
		if first == nil || again != first || load(c.Value) == first {
			t.Errorf("%s: the problem must be loaded again after a change, and only then", c.Path)
		}
	}
}

func TestASearchIsSharedOnlyByEqualTrials(t *testing.T) {
	type trials struct {
		store.Settings
		Data       workload.Recipe
		Count, Rep int
	}
	base := trials{Count: 3, Data: smallProblem}
	base.Problem, base.Options.Writes = store.NewProblem(smallProblem), solvers.Racy
	tuner := newTuner(nil)
	vary.CheckKey(t, base, func(in trials) *search {
		c := &cell{mode: spec.Simulated, settings: in.Settings, group: &group{problem: in.Data, draws: 1}}
		return tuner.search(c, in.Count, in.Rep)
	}, // Trials run on Count simulated threads, and on the group's problem.
		"Settings.Options.Threads", "Settings.Options.Simulate", "Settings.Options.ObserveDelay",
		"Settings.Options.MachineModel", "Settings.Options.StepCost", "Settings.CostModel", "Settings.Problem",
		"Data.Test", "Data.Source.Read.Labelled", "Data.Source.Read.Regression", "Data.Source.Read.NoLabel")
}

func TestASmallCopyStandsOnlyForItsProblem(t *testing.T) {
	loader := newBench(t).Loader
	given := vary.Values{"Source.Name": "rcv1-standin", "Loss": solvers.Squared}
	vary.CheckCache(t, []workload.Recipe{smallProblem}, given, func() func(workload.Recipe) string {
		p := newProber(loader)
		return func(problem workload.Recipe) string {
			problem.Source.Read.Positive = nil // Generated data has no classes to choose among.
			origin, err := loader.Resolve(problem.Source)
			if err != nil {
				t.Fatal(err)
			}
			small, _ := p.shrink(t.Context(), &group{problem: problem, origin: origin})
			if small == nil {
				return ""
			}
			return fmt.Sprint(small.Facts, small.Lambda, small.L1, small.Problem.Smoothness(),
				small.rows, small.features)
		}
	}, "Source.Read", "Source.MaxFeatures", // These are for files.
		"Test", "Holdout") // A copy has no test rows.
}

func TestAProbeIsSharedOnlyByLikeRuns(t *testing.T) {
	p := newProber(newBench(t).Loader)
	small := p.load(t.Context(), smallProblem, 50, 30)
	vary.CheckKey(t, solvers.Options{MaxPasses: 1}, func(o solvers.Options) int {
		return entryOf(p.probes, func() { p.seconds(t.Context(), small, o) })
	}, "Seed", "StepCost", "MaxDelay", "Timeout", "Period", "Stretch")
}

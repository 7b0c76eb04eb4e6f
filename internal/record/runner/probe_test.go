package runner

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

func TestAFittedModelServesOneMethod(t *testing.T) {
	b := newBench(t)
	if b.Machine.CPUs = machine.CPUs(); b.Machine.CPUs < 2 {
		t.Skip("the host's model needs two CPUs")
	}
	all, err := b.try(`
reps: 1
problem: {normalize: true}
stop: {passes: 3}
data: {rcv1-standin: {rows: 3000, features: 5000}}
variants: {auto: {}}
sweeps: {model: {machine_model: host, threads: [1, 4, 8]}}
`)
	b.must(err)
	for _, c := range all[0].Cells {
		if c.Skipped != "" {
			t.Fatalf("%d threads: %s", c.Threads, c.Skipped)
		}
	}
	methods := map[string]bool{}
	for _, c := range all[0].Cells {
		methods[c.Record.Options.Solver] = true
		for _, other := range all[0].Cells {
			sameMethod := c.Record.Options.Solver == other.Record.Options.Solver
			if shared := *c.Samples[0].MachineModel == *other.Samples[0].MachineModel; shared != sameMethod {
				t.Errorf("%q and %q share constants: %v", c.Samples[0].Picked, other.Samples[0].Picked, shared)
			}
		}
	}
	if len(methods) != 2 {
		t.Errorf("auto picked %v, but the test needs data on which it picks two methods", methods)
	}
}

func TestAClustersBudgetBoundsItsEstimatedPasses(t *testing.T) {
	w, err := (&workload.Loader{}).Load(workload.Problem{
		Source: workload.Source{Name: "toy-ridge", Rows: 100, Features: 10}, Loss: solvers.Squared,
		Lambda: workload.Weight(1),
	})
	if err != nil {
		t.Fatal(err)
	}
	// Each of 8 workers has 1000 rows of 10 entries, so its pass takes 1 + 1 seconds.
	small := &smallCopy{Workload: w, rows: 8000}
	o := solvers.Options{Workers: 8, MaxSeconds: 30, Model: &solvers.Model{PerRow: 1e-3, PerNonzero: 1e-4}}
	if got := small.passesInBudget(o); math.Abs(got-15) > 1e-9 {
		t.Errorf("got %v passes in 30 s", got)
	}
}

package harness

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

func TestDisturbedRunsAreRetaken(t *testing.T) {
	for _, c := range []struct {
		disturbedRuns int
		seconds       float64
		wantRuns      int
	}{{0, 1, 1}, {2, 0.1, 3}, {9, 0.1, 4}, {9, 60, 2}} {
		runs := 0
		r, err := undisturbed(func() (*solvers.Result, error) {
			runs++
			trace := []solvers.Point{{Seconds: c.seconds}}
			return &solvers.Result{
				Observations: solvers.Observations{Disturbed: runs <= c.disturbedRuns}, Trace: trace,
			}, nil
		})
		if err != nil || runs != c.wantRuns || r.Disturbed != (c.disturbedRuns >= runs) {
			t.Errorf("%+v: %d runs, disturbed %v, %v", c, runs, r.Disturbed, err)
		}
	}
}

func TestALargeMachineTakesFewRepetitionsOfTheCountsBetween(t *testing.T) {
	s, err := spec.Read(strings.NewReader(`
between_reps: 1
data: {toy-logistic: {}}
variants: {svrg: {}}
sweeps: {measured: {threads: [1, 2, 4, 8, 64]}}
`), "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	b := newBench(t)
	b.machine.CPUs = 12
	plan, err := b.newPlan(s)
	b.must(err)
	var got []string
	for _, c := range plan.cells() {
		got = append(got, fmt.Sprint(c.Threads, "×", c.Reps))
	}
	if want := "[1×6 2×6 4×1 8×1 12×6 64×0]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

package theory

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/solvers"
)

func TestBounds(t *testing.T) {
	s := Setting{Rows: 1000, Smoothness: 1, Lambda: 0.1, Delta: 0.5, Options: solvers.Options{
		Solver: "svrg", Update: solvers.Dense, Sampling: solvers.Uniform, Snapshot: solvers.RandomIterate, Threads: 1, Epoch: 2, Step: 0.05,
	}}
	want := func(theorem string, factor float64) {
		t.Helper()
		if got, applies := Bound(theorem, s); applies != (factor > 0) || applies && math.Abs(got-factor) > 1e-12 {
			t.Errorf("%s at %+v: got %v, %v, want %v", theorem, s.Options, got, applies, factor)
		}
	}
	want("reddi-2", (0.1+0.2)/0.8) // Without delay it is (1/(ληm) + 4Lη)/(1 − 4Lη).
	s.Options.Threads, s.Options.Simulate, s.Options.MaxDelay = 50, true, 100
	want("reddi-2", 0)
	s.Options.Solver, s.Options.Step = "centralvr", 0.01
	want("de-1", 0.999)
	s.Options.Sampling = solvers.Permutation
	want("de-1", 0)
}

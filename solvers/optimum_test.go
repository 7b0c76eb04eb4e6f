package solvers

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// prove lets auto look for the optimum for at most so many passes.
func prove(t *testing.T, f *fixture, passes float64) *engine.Monitor {
	t.Helper()
	monitor := must(engine.NewProvingMonitor(f.p, engine.Goal{MaxPasses: passes}))
	o := Options{Threads: 1, MaxPasses: passes}
	if err := runChoices(t.Context(), f.Problem, chooseMethods, o, monitor, &Result{}); err != nil {
		t.Fatal(err)
	}
	return monitor
}

// The proof must hold for the point that is returned, however far the search has come.
func TestOptimumIsExactAndItsBoundHolds(t *testing.T) {
	for _, f := range []*fixture{
		newFixture(Logistic, 300, 600, 0.05, 1.0/300), newFixture(Logistic, 2000, 600, 0.1, 0.01/2000),
		newFixture(Squared, 150, 600, 0.03, 1e-4/150), newFixture(Squared, 400, 10, 1, 1e-3),
	} {
		least := f.Objective(f.book.Minimiser())
		if got := must(f.Optimum(t.Context())); math.Abs(got.Value-least) > 1e-15 || got.Bound > 1e-15 {
			t.Errorf("the optimum is %+v, want %v", got, least)
		}

		c := prove(t, f, 3).Proof.Certificate
		if gap := c.Value - least; c.Value != f.Objective(c.X) || gap > c.Bound+1e-16 {
			t.Errorf("after three passes the gap is %g, and its bound %g", gap, c.Bound)
		}
		if sure := must(f.p.Certify(t.Context(), c.X)); math.Abs(sure.Value-least) > 1e-15 {
			t.Errorf("from there the slow method finds %v, want %v", sure.Value, least)
		}
	}
}

func TestTheDualBoundHoldsAtAnyPointAndSlopes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, loss := range []Loss{Logistic, Squared} {
		for _, l1 := range []float64{0, 0.01} {
			f := newFixture(loss, 60, 12, 0.4, 0.01).withL1(l1)
			best := f.book.Minimiser()
			for trial := range 200 {
				x, slopes := slices.Clone(best), make([]float64, 60)
				ofX, ofSlopes := math.Pow10(-trial%5), math.Pow10(-trial/5%8)
				for j := range x {
					x[j] *= 1 + ofX*rng.NormFloat64()
				}
				for i := range slopes {
					slopes[i] = f.book.Slope(i, best) * (1 + ofSlopes*rng.NormFloat64())
				}
				bound := objective.NewEvaluator(f.p).DualBound(x, slopes, make([]float64, len(x)))
				gap := f.Objective(x) - f.Objective(best)
				if !(bound >= gap-1e-15) || ofSlopes < 1e-6 && ofX < 1 && bound > 3*gap {
					t.Fatalf("%s, l1 = %v: the gap is %g, and its bound %g", loss, l1, gap, bound)
				}
			}
		}
	}
}

func TestCertifyingTakesFewSolves(t *testing.T) {
	for _, f := range []*fixture{
		newFixture(Logistic, 1000, 2000, 0.02, 1.0/1000), newFixture(Logistic, 1000, 700, 0.05, 0.01/1000),
	} {
		monitor := prove(t, f, 1000)
		looks := len(monitor.Trace)
		passes := monitor.Trace[looks-1].Passes + float64(looks)
		if solve := f.solve(t, Options{Solver: "auto"}).Last().Passes; !monitor.Proof.Exact() || passes > 3*solve {
			t.Errorf("certifying takes %v passes with its %d looks, and solving %v", passes, looks, solve)
		}
	}
}

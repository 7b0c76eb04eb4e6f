package solvers

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/testkit/textbook"
)

// ascend runs auto's dual ascent, whatever auto would pick.
func ascend(t *testing.T, p *Problem, o Options) *Result {
	t.Helper()
	m := choosing(func(*objective.Problem, int) []choice {
		return []choice{{solver: ascentMethod.Name, threads: o.Threads}}
	})
	o.Solver = "auto"
	resolved, _, _ := o.resolve(p)
	return must(m.run(t.Context(), p, resolved))
}

func TestDualAscentMatchesTheTextbook(t *testing.T) {
	repeated := textbook.New(true, 600, 60, 0.1, 1e-3)
	for i := 0; i < len(repeated.Rows); i += 3 {
		repeated.Rows[i] = repeated.Rows[0]
	}
	clear(repeated.Rows[1])
	for name, f := range map[string]*fixture{
		"sparse":        newFixture(Logistic, 2100, 60, 0.1, 1.0/2100),
		"small λ":       newFixture(Logistic, 300, 120, 0.05, 0.003/300),
		"dense":         newFixture(Logistic, 1100, 12, 1, 1e-3),
		"ridge":         newFixture(Squared, 300, 200, 0.03, 0.01/300),
		"repeated rows": fixtureOf(repeated),
		"L1":            newFixture(Logistic, 200, 300, 0.03, 0.003).withL1(0.002),
		"L1, dense":     newFixture(Squared, 100, 20, 1, 0.01).withL1(0.02),
		"L1, small λ":   newFixture(Squared, 150, 60, 0.2, 1e-4).withL1(0.004),
	} {
		want := f.book.Minimiser()
		for threads := 1; threads <= 4; threads++ {
			o := Options{Threads: threads, Simulate: true, Target: 1e-14, MaxPasses: 2000}
			r, what := ascend(t, f.Problem, o), fmt.Sprintf("%s on %d threads", name, threads)
			wantNear(t, what, r.Weights, want, 1.1*math.Sqrt(2*o.Target/f.book.Lambda))
			if zeros(r.Weights) != zeros(want) {
				t.Errorf("%s has %d zeros, want %d", what, zeros(r.Weights), zeros(want))
			}
			if o.Simulate = false; threads == 2 && !slices.Equal(ascend(t, f.Problem, o).Weights, r.Weights) {
				t.Errorf("%s: real threads differ from simulated ones", what)
			}
		}
	}
}

func TestThreadsThatHinderEachOtherLeaveItToOne(t *testing.T) {
	for _, p := range []*Problem{
		must(NewProblem(repeatedRows(1, 12_000, 4000, 6, 0), Logistic, 0.01/12_000)),
		must(NewProblem(repeatedRows(1, 3000, 9000, 20, 0), SquaredHinge, 0.003/3000)),
	} {
		one := ascend(t, p, Options{Threads: 1})
		two := ascend(t, p, Options{Threads: 2, Simulate: true, Optimum: one.Options.Optimum})
		if two.Status != Converged || two.Last().Passes > 5*one.Last().Passes {
			t.Errorf("%s %s after %v passes, and one thread takes %v",
				two.Picked, two.Reason, two.Last().Passes, one.Last().Passes)
		}
	}
}

// The second feature says nothing of the label until the first has a weight, so the first working set lacks it.
func TestAWorkingSetTakesInWhatItLacks(t *testing.T) {
	book := &textbook.Problem{Squared: true, Lambda: 0.01, L1: 0.01}
	for i := range 40 {
		label, noise := float64(i/20*2-1), float64(i%2*2-1)
		book.Rows = append(book.Rows, []float64{0.3*label + 0.3*noise, 0.5 * noise})
		book.Labels = append(book.Labels, label)
	}
	want := book.Minimiser()
	if book.Gradient(make([]float64, 2))[1] > 1e-15 || want[1] > -0.5 {
		t.Fatalf("the minimiser is %v", want)
	}
	f := fixtureOf(book).withL1(book.L1)
	wantNear(t, "dual ascent", ascend(t, f.Problem, Options{Threads: 1, Target: 1e-14}).Weights, want, 2e-6)
}

func TestASparseSolutionTakesFewerPasses(t *testing.T) {
	f := newFixture(Logistic, 1000, 1500, 0.02, 1.0/1000)
	full, sparse := f.withL1(1e-5).solve(t, Options{Solver: "auto"}), f.withL1(2e-3).solve(t, Options{Solver: "auto"})
	if used := len(sparse.Weights) - zeros(sparse.Weights); used == 0 || used > 100 ||
		sparse.Last().Passes > full.Last().Passes/2 {
		t.Errorf("%v passes for %d weights, and %v for nearly all", sparse.Last().Passes, used, full.Last().Passes)
	}
}

func TestARunThatIsItsOwnSearchEndsWhereOneThatKnewWould(t *testing.T) {
	for name, f := range map[string]*fixture{
		"newton":        newFixture(Logistic, 2000, 10, 1, 1e-4),
		"dual ascent":   newFixture(Logistic, 3000, 900, 0.03, 1.0/3000),
		"wide":          newFixture(Squared, 100, 900, 0.02, 0.01),
		"L1":            newFixture(Logistic, 500, 300, 0.05, 0.002).withL1(0.001),
		"squared hinge": newFixture(SquaredHinge, 500, 300, 0.05, 0.002),
		"hinge":         newFixture(Hinge, 500, 300, 0.05, 0.002),
	} {
		for _, target := range []float64{0, 1e-3} {
			o, auto, _ := Options{Solver: "auto", Target: target}.resolve(f.Problem)
			first, optimum, err := f.solveOnce(t.Context(), auto, o)
			if first == nil {
				t.Fatalf("%s must run again: %v", name, err)
			}
			second := f.solve(t, Options{Solver: "auto", Target: target, Optimum: &optimum})
			a, b := first.Last(), second.Last()
			a.Seconds, b.Seconds = 0, 0
			if a != b || first.Reason != second.Reason || first.Picked != second.Picked ||
				!floats.Equal(first.Weights, second.Weights) {
				t.Errorf("%s %s at %+v, and with the optimum %s at %+v", name, first.Reason, a, second.Reason, b)
			}
			gap := f.Objective(first.Weights) - optimum.Value
			if gap != a.Gap || !strings.Contains(first.Picked, "since") {
				t.Errorf("%s: %s reports a gap of %g, and its weights have %g", name, first.Picked, a.Gap, gap)
			}
		}
	}
}

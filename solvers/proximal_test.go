package solvers

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/testkit/textbook"
)

func (f *fixture) withL1(weight float64) *fixture {
	book := *f.book
	book.L1 = weight
	return &fixture{must(f.WithL1(weight)), &book, f.data, f.loss}
}

func zeros(x []float64) int { return floats.Count(func(v float64) bool { return v == 0 }, x) }

// Prox-SVRG, ProxASAGA and proximal SGD, each with a whole point for each row.
func TestProximalStepsMatchTheirRules(t *testing.T) {
	for _, f := range smallFixtures() {
		f = f.withL1(0.02)
		n := len(f.book.Rows)
		for _, o := range []Options{
			{Solver: "svrg"}, {Solver: "saga"}, {Solver: "sgd"}, {Solver: "sgd", Words: words{"decay": "sqrt"}},
		} {
			for _, o.Update = range []Update{Dense, Sparse} {
				for _, o.Writes = range []Writes{Racy, CAS} {
					stored := make([][]float64, n)
					f.against(t, o, func(x []float64, i, taken int) {
						now, eta := slices.Clone(x), naiveStep
						if taken == 0 || o.Solver == "svrg" && taken%n == 0 {
							copy(stored, slices.Repeat([][]float64{now}, n))
						}
						slope, mean := f.book.Slope(i, now), make([]float64, len(x))
						if o.Solver != "sgd" {
							slope -= f.book.Slope(i, stored[i])
							mean = f.book.MeanGradient(func(row int) []float64 { return stored[row] })
						}
						if o.Solver == "saga" {
							stored[i] = now
						}
						if o.Word("decay") == "sqrt" {
							eta /= math.Sqrt(1 + float64(taken)/float64(n))
						}
						for j, share := range f.book.Shares() {
							a, weight := f.book.Rows[i][j], eta
							if o.Update == Sparse {
								weight = eta / share
							}
							if a != 0 || o.Update == Dense {
								moved := x[j] - eta*slope*a - weight*mean[j]
								x[j] = textbook.Soft(moved, weight*f.book.L1) / (1 + weight*f.book.Lambda)
							}
						}
					})
				}
			}
		}
	}
}

// Racy threads go over a wide x in blocks, and very wide data is renumbered or compacted.
func TestProximalStepsOnWideData(t *testing.T) {
	f := newFixture(Logistic, 200, 700, 0.02, 0.01).withL1(0.001)
	want := f.book.Minimiser()
	for _, o := range []Options{
		{Update: Dense, Writes: Racy, Threads: 2},
		{Update: Dense, Writes: Racy, Threads: 3, Simulate: true},
		{Solver: "auto", Threads: 2},
	} {
		o.Target = 1e-14
		got := f.solve(t, o).Weights
		wantNear(t, describe(o), got, want, 2e-6)
		if zeros(got) != zeros(want) || zeros(want) < 200 {
			t.Errorf("%s has %d zeros, want %d", describe(o), zeros(got), zeros(want))
		}
	}
}

func TestTheElasticNetsOptimumIsCertified(t *testing.T) {
	for _, f := range []*fixture{
		newFixture(Logistic, 100, 30, 0.2, 0.01).withL1(0.01), newFixture(Squared, 100, 9, 1, 1e-5).withL1(0.05),
	} {
		want := f.book.Minimiser()
		least := f.Objective(want)
		if got := must(f.Optimum(t.Context())); math.Abs(got.Value-least) > 1e-14 || got.Bound > 1e-14 {
			t.Errorf("%s: the optimum is %+v, want %v", f.loss, got, least)
		}
		sure := must(f.p.Certify(t.Context(), nil))
		wantNear(t, "Newton's point", sure.X, want, 1e-7)

		// The bound must hold anywhere: at 0, with signs that are wrong, and near the optimum.
		for _, factor := range []float64{0, -1, 0.999} {
			x := floats.ScaleTo(make([]float64, len(want)), factor, want)
			if c := f.p.Certificate(x, f.Objective(x), f.book.Gradient(x)); c.Bound < c.Value-least {
				t.Errorf("%s: at %v times the minimiser the gap is %g, and its bound %g",
					f.loss, factor, c.Value-least, c.Bound)
			}
		}

		r := f.solve(t, Options{Solver: "auto", GradientTarget: 1e-9})
		if r.Status != Converged || zeros(r.Weights) != zeros(want) || zeros(want) == 0 {
			t.Errorf("%s: %s %s, with %d zeros for %d", f.loss, r.Picked, r.Reason, zeros(r.Weights), zeros(want))
		}
		wantNear(t, r.Picked, f.solve(t, r.Options).Weights, r.Weights, 0)
	}
}

func TestOtherSolversRefuseAnL1Term(t *testing.T) {
	f := smallFixtures()[0]
	eachMethod(t, func(t *testing.T, m Method) {
		_, err := Solve(t.Context(), f.withL1(0.01).Problem, Options{Solver: m.Name, MaxPasses: 2})
		_, refused := errors.AsType[*OptionError](err)
		if takes := slices.Contains([]string{"svrg", "saga", "sgd", "auto"}, m.Name); refused == takes {
			t.Errorf("got %v", err)
		}
		f.withL1(0).solve(t, Options{Solver: m.Name, MaxPasses: 2})
	})
	_, lazy := Solve(t.Context(), f.withL1(0.01).Problem, Options{Update: Lazy})
	_, undefined := f.WithL1(math.NaN())
	for want, err := range map[string]error{"lazy update": lazy, "finite": undefined} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

package solvers

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/datasets"
)

// parabola returns f(x) = (x − 2)²/2 + x²/2 = 1 + (x − 1)², for which f(0) = 2, f′(0) = −2 and L = 2.
func parabola() *Problem {
	data := &datasets.Dataset{X: must(datasets.NewDense(1, 1, []float64{1})), Labels: []float64{2}}
	return must(NewProblem(data, Squared, 1))
}

func TestMonitorRefusesTargetsThatMeanNothing(t *testing.T) {
	_, err := Solve(t.Context(), parabola(), Options{Target: 0.5, Optimum: &Optimum{Value: 1, Bound: 0.051}})
	if err == nil || !strings.Contains(err.Error(), "too coarse") {
		t.Errorf("a bound over a tenth of the target: %v", err)
	}
	_, err = Solve(t.Context(), parabola(), Options{Target: 0.5, Optimum: &Optimum{Value: 1, Bound: 0.049}})
	if err != nil {
		t.Errorf("a bound under a tenth of the target: %v", err)
	}
}

func TestZeroIsAnAnswer(t *testing.T) {
	f := newFixture(Logistic, 40, 4, 1, 0.01)
	runs := map[string]*Result{
		"a large L1 weight": must(Solve(t.Context(), must(parabola().WithL1(2.5)), Options{Solver: "auto"})),
		"a gradient target": must(Solve(t.Context(), must(parabola().WithL1(2.5)), Options{GradientTarget: 0.1})),
	}
	for _, m := range Methods() {
		runs[m.Name] = f.solve(t, Options{Solver: m.Name, Target: 1})
	}
	for name, r := range runs {
		if r.Status != Converged || r.Last().Steps != 0 || slices.Max(r.Weights) != 0 || slices.Min(r.Weights) != 0 {
			t.Errorf("%s: %s at %v after %d steps", name, r.Reason, r.Weights, r.Last().Steps)
		}
	}
}

func TestAutoGoesOnWhileItGains(t *testing.T) {
	// Nearly square data whose singular values fall steadily is the worst case for conjugate gradients.
	const n, d = 520, 530
	rng, values, labels := rand.New(rand.NewPCG(1, 1)), make([]float64, n*d), make([]float64, n)
	for i := range n {
		labels[i] = rng.NormFloat64()
		for j := 1; j < d; j++ {
			values[i*d+j] = 0.9*values[i*d+j-1] + 10*rng.NormFloat64()
		}
	}
	p := must(NewProblem(&datasets.Dataset{X: must(datasets.NewDense(n, d, values)), Labels: labels}, Squared, 1.0/n))
	if r := must(Solve(t.Context(), p, Options{Solver: "auto"})); r.Status != Converged || r.Last().Passes < 1000 {
		t.Errorf("%s after %v passes, want convergence after over 1000", r.Reason, r.Last().Passes)
	}

	// No run can reach an optimum that is too low.
	r := must(Solve(t.Context(), parabola(), Options{Solver: "auto", Optimum: &Optimum{Value: 0.5}}))
	if r.Status != Budget || !strings.HasPrefix(r.Reason, "stalled") {
		t.Errorf("an unreachable target: %s", r.Reason)
	}
}

func TestEvaluationsFollowTheirSchedule(t *testing.T) {
	f := newFixture(Logistic, 1024, 4, 1, 0.01)
	// From n/256 the distance doubles, until it reaches n/Checks.
	twiceAPass := []int64{0, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 1536, 2048}
	for _, c := range []struct {
		o    Options
		want []int64
	}{
		{Options{Solver: "sgd"}, []int64{0, 1024, 2048}},
		{Options{Solver: "sgd", Checks: 2}, twiceAPass},
		{Options{Solver: "easgd", Period: 1}, []int64{0, 1024, 2048}},
		{Options{Solver: "easgd", Period: 1, Checks: 2}, twiceAPass},
		// At the first message after each whole pass.
		{Options{Solver: "easgd", Period: 300, MaxPasses: 3}, []int64{0, 1200, 2100, 3300}},
	} {
		c.o.MaxPasses = max(c.o.MaxPasses, 2)
		var got []int64
		for _, point := range f.solve(t, c.o).Trace {
			got = append(got, point.Steps)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s with %v checks: evaluated after %v steps, want %v", c.o.Solver, c.o.Checks, got, c.want)
		}
	}
}

// jump is an algorithm that goes to x = 11, where the parabola is at 50 times its start.
type jump struct{}

func (jump) Epoch(e *Engine) {
	e.Refresh()
	e.SetX([]float64{11})
}

func (jump) Read(*Thread, int) float64   { return 0 }
func (jump) Write(*Thread, int, float64) {}

func TestOvershootingIsAllowedOnlyUpToAStepOfOneOverL(t *testing.T) {
	for _, c := range []struct {
		overshoots bool
		step       float64
		want       Status
	}{{false, 0.5, Diverged}, {true, 0.5, Budget}, {true, 0.51, Diverged}} {
		m := Method{New: func(*Engine) Algorithm { return jump{} }, Overshoots: c.overshoots}
		o := Options{Update: Dense, Threads: 1, Step: c.step, MaxPasses: 3, Optimum: &Optimum{Value: 1}}
		if r := must(m.run(t.Context(), parabola(), o)); r.Status != c.want {
			t.Errorf("%+v: %s", c, r.Reason)
		}
	}
	got := methodNames(func(m *Method) bool { return m.Overshoots })
	if !slices.Equal(got, []string{"sag", "sdca", "acc-sdca", "auto", "cvr-async", "d-saga"}) {
		t.Errorf("%v may overshoot", got)
	}
}

// At the minimiser the arc's slack is held at 0 by the box, so only the projected gradient vanishes.
func TestGradientTargetIsReachedAgainstABox(t *testing.T) {
	data := must(datasets.FromArcs(2, []datasets.Arc{{From: 0, To: 1}}))
	f := &fixture{Problem: must(NewProblem(data, VertexCover, 0))}
	r := f.solve(t, Options{Solver: "gd", GradientTarget: 1e-6})
	if r.Status != Converged {
		t.Errorf("%s at a relative gradient norm of %g", r.Reason, r.Last().GradientNorm)
	}
}

func TestServerStopsInsideAPassWhenItsBudgetEnds(t *testing.T) {
	r := smallFixtures()[0].solve(t, Options{Solver: "easgd", Period: 1, MaxPasses: 1.5})
	if r.Status != Budget || r.Last().Steps != 36 {
		t.Errorf("%s after %d steps, want 1.5·24", r.Reason, r.Last().Steps)
	}
}

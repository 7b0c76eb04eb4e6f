package solvers

import (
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
	for refusal, o := range map[string]Options{
		"nothing to solve": {Target: 1, Optimum: &Optimum{Value: 1}},
		"too coarse":       {Target: 0.5, Optimum: &Optimum{Value: 1, Bound: 0.051}}, // Over a tenth of the target.
	} {
		_, err := Solve(t.Context(), parabola(), o)
		if err == nil || !strings.Contains(err.Error(), refusal) {
			t.Errorf("got error %v, want one with %q", err, refusal)
		}
	}
	_, err := Solve(t.Context(), parabola(), Options{Target: 0.5, Optimum: &Optimum{Value: 1, Bound: 0.049}})
	if err != nil {
		t.Errorf("a bound under a tenth of the target: %v", err)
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

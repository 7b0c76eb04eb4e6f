package solvers

import (
	"math"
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

func TestMonitorJudgesAPoint(t *testing.T) {
	for _, c := range []struct {
		name       string
		o          Options
		overshoots bool
		x          float64
		want       Point
		status     Status
	}{
		{name: "at the target", o: Options{Target: 0.25}, x: 0.5, want: Point{Gap: 0.25}, status: Converged},
		{name: "short of the target", o: Options{Target: 0.24}, x: 0.5, want: Point{Gap: 0.25}},
		{
			name: "at the gradient target", o: Options{GradientTarget: 0.5}, x: 0.5,
			want: Point{Gap: 0.25, GradientNorm: 0.5}, status: Converged,
		},
		{
			name: "short of the gradient target", o: Options{GradientTarget: 0.49}, x: 0.5,
			want: Point{Gap: 0.25, GradientNorm: 0.5},
		},
		{name: "under three times the start", x: 3.125, want: Point{Gap: 2.125 * 2.125}},
		{name: "over three times the start", x: 3.25, want: Point{Gap: 2.25 * 2.25}, status: Diverged},
		{name: "an overshoot at step 1/L", o: Options{Step: 0.5}, overshoots: true, x: 11, want: Point{Gap: 100}},
		{
			name: "an overshoot at a longer step", o: Options{Step: 0.51}, overshoots: true, x: 11,
			want: Point{Gap: 100}, status: Diverged,
		},
		{name: "undefined", x: math.NaN(), want: Point{Gap: Overflow}, status: Diverged},
	} {
		c.o.Optimum = &Optimum{Value: 1}
		mon := must(newMonitor(parabola(), &Method{overshoots: c.overshoots}, c.o))
		r := mon.result
		r.Weights[0] = c.x
		more := mon.observe(Point{})

		start := Point{Gap: 1}
		if c.o.GradientTarget > 0 {
			start.GradientNorm = 1
		}
		want := []Point{start, c.want}
		if !slices.Equal(r.Trace, want) || r.Status != c.status || more != (c.status == "") {
			t.Errorf("%s: %q with trace %+v, want %q with %+v", c.name, r.Status, r.Trace, c.status, want)
		}
	}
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

func TestWhichMethodsMayOvershoot(t *testing.T) {
	eachMethod(t, func(t *testing.T, m Method) {
		mon := must(newMonitor(parabola(), &m, Options{Step: 0.1, Optimum: &Optimum{Value: 1}}))
		mon.result.Weights[0] = 11
		got := mon.observe(Point{})
		want := slices.Contains([]string{"sag", "sdca", "cvr-async", "d-saga"}, m.Name)
		if got != want {
			t.Errorf("at 50 times the start, going on is %v, want %v", got, want)
		}
	})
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

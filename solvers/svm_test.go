package solvers

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
)

// The rows have b·a = 1, 1, 4 and 0. Beyond x = 1/4 the third has no loss, so f(x) = loss(x)/2 + 1/4 + λx²/2.
func TestTheSVMsClosedForms(t *testing.T) {
	data := &datasets.Dataset{X: must(datasets.NewDense(4, 1, []float64{1, -1, 4, 0})), Labels: []float64{7, 2, 7, 7}}
	for _, c := range []struct {
		loss              Loss
		lambda, x, lowest float64
	}{
		{SquaredHinge, 1, 0.5, 0.5},
		{Hinge, 1, 0.5, 0.625},
		{Hinge, 0.1, 1, 0.3}, // At the kink.
	} {
		problem := must(NewProblem(data, c.loss, c.lambda))
		optimum := must(problem.Optimum(t.Context()))
		if math.Abs(optimum.Value-c.lowest) > optimum.Bound || optimum.Bound > 1e-12 {
			t.Errorf("%+v: certified %+v", c, optimum)
		}
		for _, m := range Methods() {
			r, err := Solve(t.Context(), problem, Options{Solver: m.Name, MaxPasses: 1e4})
			if c.loss == Hinge && m.Kind != DualSteps && m.Name != "auto" {
				wantRefusal(t, err, "the hinge loss has none at its kink; sdca, acc-sdca, auto")
			} else if err != nil || !m.Inexact && (r.Status != Converged || math.Abs(r.Weights[0]-c.x) > 2e-3) {
				t.Errorf("%+v by %s: %+v, %v", c, m.Name, r, err)
			}
		}
	}
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want a refusal with %q", err, words)
	}
}

func TestPASSCoDe(t *testing.T) {
	f := newFixture(Hinge, 600, 200, 0.05, 0.01)
	o := Options{Solver: "sdca", Threads: 8, Simulate: true, Words: words{"damping": "none"}, MaxPasses: 300}
	atomic := f.solve(t, o)
	o.Writes, o.Overlap = Racy, 0.05
	wild := f.solve(t, o)
	if atomic.Status != Converged || atomic.Options.Target != 1e-6 {
		t.Errorf("Atomic %s", atomic.Reason)
	}
	if gap := wild.Last().Gap; wild.Status != Budget || wild.LostShare == 0 || gap > wild.Trace[0].Gap/10 {
		t.Errorf("Wild %s at a gap of %g, and lost %g of its writes", wild.Reason, gap, wild.LostShare)
	}

	// Without damping, a step is that of one thread: the first reaches the row's own optimum.
	first := func(threads int, damping string) float64 {
		m := sdcaMethod
		m.New = func(e *Engine) Algorithm { return oneStep{newSDCA(e)} }
		o := Options{Threads: threads, Simulate: true, Words: words{"damping": damping}, MaxPasses: 1.5 / 600}
		o, _, _ = o.fill(&m, must(NewProblem(f.data, Hinge, 1e-4)))
		return floats.Norm(must(m.run(t.Context(), must(NewProblem(f.data, Hinge, 1e-4)), o)).Weights, 2)
	}
	if serial := first(1, "auto"); first(8, "none") != serial || first(8, "auto") >= serial {
		t.Errorf("the first step is %g alone, %g undamped and %g damped", serial, first(8, "none"), first(8, "auto"))
	}
}

type oneStep struct{ *sdca }

func (oneStep) Epoch(e *Engine) { e.Steps(1) }

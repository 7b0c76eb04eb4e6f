package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/machine"
)

func eachMethod(t *testing.T, test func(t *testing.T, m Method)) {
	for _, m := range Methods() {
		t.Run(m.Name, func(t *testing.T) { test(t, m) })
	}
}

func describe(o Options) string {
	return fmt.Sprintf("%s %s %s %s threads=%d simulate=%v workers=%d",
		o.Update, o.Writes, o.Sampling, o.Word("snapshot"), o.Threads, o.Simulate, o.Workers)
}

// Package solvertest tries every method in the common ways. These two need more than its options.
func TestReachesTheMinimiserInSpecialWays(t *testing.T) {
	f := newFixture(Logistic, 300, 30, 0.15, 0.03)
	uneven := func(row, _ int) int { return min(row/60, 2) } // Two of the shards have one label only.
	random := words{"snapshot": "random"}
	all := []Options{{Solver: "svrg", Words: random}, {Solver: "hsag", Words: random}}
	for _, m := range Methods() {
		if m.Distributed() && !m.Inexact {
			all = append(all, Options{Solver: m.Name, Workers: 3, owner: uneven})
		}
	}
	for _, o := range all {
		o.Target, o.MaxPasses = 1e-13, 2000
		wantNear(t, o.Solver, f.solve(t, o).Weights, f.book.Minimiser(), 1.1*math.Sqrt(2*o.Target/f.book.Lambda))
	}
}

func TestTheSeedMatters(t *testing.T) {
	f := newFixture(Logistic, 300, 30, 0.15, 0.01)
	eachMethod(t, func(t *testing.T, m Method) {
		first := f.solve(t, Options{Solver: m.Name, MaxPasses: 4, Seed: 5})
		second := f.solve(t, Options{Solver: m.Name, MaxPasses: 4, Seed: 6})
		if slices.Equal(first.Weights, second.Weights) && m.Name != "gd" && m.Kind != wholePasses {
			t.Error("the seed changes nothing")
		}
	})
	if r := f.solve(t, Options{Simulate: true}); r.Clock != NoClock || r.Last().Seconds != 0 {
		t.Errorf("a simulated thread has the clock %s", r.Clock)
	}
}

func TestEndsWithAReason(t *testing.T) {
	eachMethod(t, func(t *testing.T, m Method) {
		for _, loss := range []Loss{Logistic, Squared} {
			f := newFixture(loss, 300, 30, 0.15, 1e-3)
			r := f.solve(t, Options{Solver: m.Name, MaxPasses: 3})
			want := Budget
			if m.Kind == wholePasses && loss == Squared { // One iteration of Newton's method solves it.
				want = Converged
			}
			if r.Status != want || r.TimedOut || r.Last().Passes < 2 || r.Last().Passes > 4 {
				t.Errorf("3 passes: %s after %v", r.Reason, r.Last().Passes)
			}
			r = f.solve(t, Options{Solver: m.Name, Timeout: time.Nanosecond})
			if r.Status != Budget || !r.TimedOut {
				t.Errorf("no time: %s", r.Reason)
			}
			if m.Step == nil {
				continue
			}
			survives := m.Name == "sag" && loss == Logistic // Its slopes are bounded and its regulariser implicit.
			r = f.solve(t, Options{Solver: m.Name, Step: 1e6})
			if !survives && (r.Status != Diverged || r.Last().Passes > 3.01) {
				t.Errorf("%s, a huge step: %s after %v passes", loss, r.Reason, r.Last().Passes)
			}
			if r := f.solve(t, Options{Solver: m.Name, Step: 1e-300, MaxPasses: 9}); r.Status != Budget {
				t.Errorf("a step that moves nothing: %s", r.Reason)
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		p := newFixture(Logistic, 20, 4, 1, 0.1).Problem
		if _, err := Solve(ctx, p, Options{Solver: m.Name, Optimum: &Optimum{}}); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled run: %v", err)
		}
	})
}

func TestExtremeValuesNeverPassForConvergence(t *testing.T) {
	for _, c := range []struct {
		size    float64
		loss    Loss
		refusal string // Part of the error, or empty if the run must start.
		solved  bool   // Every exact method must converge. The other problems are too ill-conditioned.
	}{
		{size: 1e-190, loss: Logistic, solved: true},
		{size: 1e-190, loss: Squared, solved: true},
		{size: 1e6, loss: Logistic},
		{size: 1e6, loss: Squared},
		{size: 1e120, loss: Logistic},
		{size: 1e120, loss: Squared, refusal: "can certify only to"},
		{size: 1e300, loss: Logistic, refusal: "too large to compute with"},
		{size: 1e300, loss: Squared, refusal: "too large to compute with"},
	} {
		values := []float64{c.size, -c.size, 1, 2, -1}
		x := must(datasets.NewCSR(2, []int64{0, 1, 3, 4, 5}, []int32{0, 0, 1, 1, 1}, values))
		data := &datasets.Dataset{X: x, Labels: []float64{1, -1, 1, -1}}
		for _, m := range Methods() {
			what := fmt.Sprintf("%s, %s loss, entries of %g", m.Name, c.loss, c.size)
			var r *Result
			p, err := NewProblem(data, c.loss, 0.25)
			if err == nil {
				r, err = Solve(t.Context(), p, Options{Solver: m.Name, MaxPasses: 500})
			}
			switch {
			case c.refusal != "":
				if err == nil || !strings.Contains(err.Error(), c.refusal) {
					t.Errorf("%s: got error %v, want one with %q", what, err, c.refusal)
				}
			case err != nil:
				t.Errorf("%s: %v", what, err)
			case r.Status == Converged:
				gap := p.Objective(r.Weights) - r.Options.Optimum.Value
				if !(gap <= 1e-10) || slices.Max(r.Weights) == 0 {
					t.Errorf("%s: converged at %v, with a gap of %g", what, r.Weights, gap)
				}
			case c.solved && !m.Inexact:
				t.Errorf("%s: %s at gap %g", what, r.Reason, r.Last().Gap)
			}
		}
	}
}

func TestThreadsReportTheirCPUs(t *testing.T) {
	f := newFixture(Logistic, 300, 30, 0.15, 0.01)
	cpus := min(machine.CPUs(), 8)
	r := f.solve(t, Options{Threads: cpus, ObserveDelay: true})
	misplaced := r.CPUs != nil && len(slices.Compact(slices.Sorted(slices.Values(r.CPUs)))) != cpus
	if r.Clock != Measured || r.Last().Seconds <= 0 || r.Delay == nil || misplaced {
		t.Errorf("clock %s, CPUs %v, delay %v", r.Clock, r.CPUs, r.Delay)
	}
	r = f.solve(t, Options{Threads: machine.CPUs() + 1, MaxPasses: 4})
	if r.Clock != NoClock || r.Last().Seconds != 0 {
		t.Errorf("threads that share CPUs have clock %s", r.Clock)
	}
}

func TestRefusals(t *testing.T) {
	f := newFixture(Logistic, 20, 4, 1, 0.1)
	for _, c := range []struct {
		option string
		o      Options
	}{
		{"solver", Options{Solver: "svgr"}},
		{"update", Options{Solver: "saga", Update: Lazy}},
		{"threads", Options{Solver: "sag", Threads: 2}},
		{"threads", Options{Solver: "cvr-sync", Threads: 2}},
		{"workers", Options{Solver: "cvr-sync", Workers: 21}},
		{"workers", Options{Workers: 2}},
		{"writes", Options{Solver: "sgd", Writes: Replica}},
		{"writes", Options{Solver: "sgd", Writes: Split}},
		{"writes", Options{Update: Lazy, Writes: Split}},
		{"writes", Options{Solver: "newton", Writes: CAS}},
		{"writes", Options{Solver: "auto", Writes: Split}},
		{"max_delay", Options{Threads: 2, Simulate: true, Writes: Split, MaxDelay: 3}},
		{"step", Options{Solver: "sdca", Step: 1}},
		{"step", Options{Step: math.NaN()}},
		{"frequencies", Options{Solver: "hsag", Frequencies: []int{1}}},
		{"max_delay", Options{Threads: 8, Simulate: true, MaxDelay: 3}},
	} {
		_, err := Solve(t.Context(), f.Problem, c.o)
		if refusal, ok := errors.AsType[*OptionError](err); !ok || refusal.Option != c.option {
			t.Errorf("%+v: got %v, want a refusal of %s", c.o, err, c.option)
		}
	}
}

// For one arc, x = (u, u, 0) minimises 5(2u − 1)²/2 + 2u + u²/5.
func TestVertexCoverOfOneArc(t *testing.T) {
	arc := must(datasets.FromArcs(2, []datasets.Arc{{From: 0, To: 1}}))
	f := &fixture{Problem: must(NewProblem(arc, VertexCover, 0))}
	eachMethod(t, func(t *testing.T, m Method) {
		o := Options{Solver: m.Name, Target: 1e-13, MaxPasses: 1e4}
		if m.Distributed() || m.Kind == DualSteps || m.Unconstrained {
			if o.Validate(VertexCover) == nil {
				t.Error("accepted, although the method cannot keep x in the box")
			}
			return
		}
		tolerance := 1e-6
		if m.Inexact {
			tolerance = 0.05
		}
		wantNear(t, "weights", f.solve(t, o).Weights, []float64{8 / 20.4, 8 / 20.4, 0}, tolerance)
	})
}

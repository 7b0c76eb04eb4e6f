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

// ways returns every way of running the method that it accepts.
func ways(m Method, loss Loss) []Options {
	var all []Options
	for _, update := range []Update{"", Dense, Lazy} {
		for _, writes := range []Writes{CAS, Racy, Lock, RWLock, Replica} {
			for _, o := range []Options{{Threads: 1}, {Threads: 2}, {Threads: 7, Simulate: true}} {
				o.Update, o.Writes = update, writes
				all = append(all, o)
			}
		}
	}
	all = append(all, Options{Sampling: Uniform}, Options{Sampling: Permutation}, Options{Snapshot: RandomIterate}, Options{Workers: 1},
		Options{Threads: 32, Simulate: true, Writes: Replica}, Options{Threads: 256, Simulate: true},
		Options{Workers: 3, owner: func(row, _ int) int { return min(row/60, 2) }}) // Uneven, and two of one label only.
	for k := range all {
		all[k].Solver = m.Name
	}
	return slices.DeleteFunc(all, func(o Options) bool { return o.Validate(loss) != nil })
}

// The tests that range over ways leave out what is refused, so a wrong refusal would only shorten them.
func TestWaysAreAcceptedByTheirMethods(t *testing.T) {
	const (
		serial    = "gd sag centralvr "
		primal    = "sgd saga svrg hsag "
		twoViews  = "ascd sdca "
		clustered = "cvr-sync cvr-async d-svrg d-saga ps-svrg easgd "
		all       = serial + primal + twoViews + clustered
	)
	for _, c := range []struct {
		o       Options
		methods string
	}{
		{Options{Sampling: Uniform}, all},
		{Options{Sampling: Permutation}, all},
		{Options{Threads: 1, Writes: Racy}, serial + primal + twoViews},
		{Options{Threads: 2, Writes: CAS}, primal + twoViews},
		{Options{Threads: 2, Writes: Lock}, primal + twoViews},
		{Options{Threads: 2, Writes: RWLock}, primal + twoViews},
		{Options{Threads: 2, Writes: Racy}, primal},
		{Options{Threads: 2, Writes: Replica}, "saga svrg sdca"},
		{Options{Threads: 256, Simulate: true}, primal + twoViews},
		{Options{Threads: 32, Simulate: true, Writes: Replica}, "saga svrg sdca"},
		{Options{Update: Lazy}, "svrg"},
		{Options{Snapshot: RandomIterate}, "svrg hsag"},
		{Options{Workers: 3}, clustered},
	} {
		for _, m := range Methods() {
			c.o.Solver = m.Name
			want := slices.Contains(strings.Fields(c.methods), m.Name)
			for _, loss := range []Loss{Logistic, Squared} {
				err := c.o.Validate(loss)
				if (err == nil) != want {
					t.Errorf("%s %s, %s loss: got error %v, want acceptance %v", m.Name, describe(c.o), loss, err, want)
				}
			}
		}
	}
}

func describe(o Options) string {
	return fmt.Sprintf("%s %s %s %s threads=%d simulate=%v workers=%d", o.Update, o.Writes, o.Sampling, o.Snapshot, o.Threads, o.Simulate, o.Workers)
}

func TestReachesTheMinimiser(t *testing.T) {
	for _, f := range []*fixture{newFixture(Logistic, 300, 30, 0.15, 0.03), newFixture(Squared, 300, 9, 1, 0.05)} {
		want := f.minimiser()
		eachMethod(t, func(t *testing.T, m Method) {
			for _, o := range ways(m, f.loss) {
				if o.Target, o.MaxPasses = 1e-13, 2000; m.Inexact {
					o.Target = 0.25 * (f.Objective(make([]float64, len(want))) - f.Objective(want))
				}
				r := f.solve(t, o)
				if r.Status != Converged {
					t.Errorf("%s, %s: %s at gap %.3g", f.loss, describe(o), r.Reason, r.Last().Gap)
					continue
				}
				wantNear(t, describe(o), r.Weights, want, 1.1*math.Sqrt(2*o.Target/f.lambda))
				if gap := f.Objective(r.Weights) - f.Objective(want); math.Abs(gap-r.Last().Gap) > 1e-14 {
					t.Errorf("%s: the trace ends at gap %g, the weights at %g", describe(o), r.Last().Gap, gap)
				}
			}
		})
	}
}

func TestRepeatsExactly(t *testing.T) {
	f := newFixture(Logistic, 300, 30, 0.15, 0.01)
	eachMethod(t, func(t *testing.T, m Method) {
		for _, o := range ways(m, f.loss) {
			if o.MaxPasses, o.Seed = 4, 5; o.Threads > 1 && !o.Simulate {
				continue
			}
			first := f.solve(t, o)
			if again := f.solve(t, o); !slices.Equal(first.Weights, again.Weights) {
				t.Errorf("%s: two runs differ", describe(o))
			}
			// With more threads than coordinates, all of ASCD's steps in a pass read one x, so their order is moot.
			ignoresSeed := m.Name == "gd" || m.Name == "ascd" && o.Threads > len(first.Weights)
			o.Seed++
			if !ignoresSeed && slices.Equal(first.Weights, f.solve(t, o).Weights) {
				t.Errorf("%s: the seed changes nothing", describe(o))
			}
			if o.Seed--; o.Threads == 1 {
				o.Simulate = true
				if r := f.solve(t, o); !slices.Equal(first.Weights, r.Weights) || r.Clock != NoClock || r.Last().Seconds != 0 {
					t.Errorf("%s: one simulated thread is not the serial run without its clock", describe(o))
				}
			}
		}
	})
}

func TestEndsWithAReason(t *testing.T) {
	eachMethod(t, func(t *testing.T, m Method) {
		for _, loss := range []Loss{Logistic, Squared} {
			f := newFixture(loss, 300, 30, 0.15, 1e-3)
			r := f.solve(t, Options{Solver: m.Name, MaxPasses: 3})
			if r.Status != Budget || r.TimedOut || r.Last().Passes < 2 || r.Last().Passes > 4 {
				t.Errorf("3 passes: %s after %v", r.Reason, r.Last().Passes)
			}
			if r := f.solve(t, Options{Solver: m.Name, Timeout: time.Nanosecond}); r.Status != Budget || !r.TimedOut {
				t.Errorf("no time: %s", r.Reason)
			}
			if m.Step == nil {
				continue
			}
			survives := m.Name == "sag" && loss == Logistic // Its slopes are bounded and its regulariser implicit.
			if r := f.solve(t, Options{Solver: m.Name, Step: 1e6}); !survives && (r.Status != Diverged || r.Last().Passes > 3.01) {
				t.Errorf("%s, a huge step: %s after %v passes", loss, r.Reason, r.Last().Passes)
			}
			if r := f.solve(t, Options{Solver: m.Name, Step: 1e-300, MaxPasses: 9}); r.Status != Budget {
				t.Errorf("a step that moves nothing: %s", r.Reason)
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := Solve(ctx, newFixture(Logistic, 20, 4, 1, 0.1).Problem, Options{Solver: m.Name, Optimum: &Optimum{}}); !errors.Is(err, context.Canceled) {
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
		{size: 1e120, loss: Squared, refusal: "can be certified only to"},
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

func TestStepsDoNotAllocate(t *testing.T) {
	f := newFixture(Logistic, 4000, 30, 0.15, 1e-4)
	eachMethod(t, func(t *testing.T, m Method) {
		allocations := func(passes float64) float64 {
			return testing.AllocsPerRun(1, func() {
				r := f.solve(t, Options{Solver: m.Name, MaxPasses: passes, Optimum: &Optimum{}})
				if r.Last().Passes < passes-1 {
					t.Errorf("%s after only %v of %v passes", r.Reason, r.Last().Passes, passes)
				}
			})
		}
		if more := allocations(12) - allocations(6); more > 400 { // Evaluations allocate a little.
			t.Errorf("6 more passes of 4000 steps allocate %v more times", more)
		}
	})
}

func TestThreadsReportTheirCPUs(t *testing.T) {
	f := newFixture(Logistic, 300, 30, 0.15, 0.01)
	cpus := min(machine.CPUs(), 8)
	r := f.solve(t, Options{Threads: cpus, ObserveDelay: true})
	if r.Clock != Measured || r.Last().Seconds <= 0 || r.Delay == nil || r.CPUs != nil && len(slices.Compact(slices.Sorted(slices.Values(r.CPUs)))) != cpus {
		t.Errorf("clock %s, CPUs %v, delay %v", r.Clock, r.CPUs, r.Delay)
	}
	if r := f.solve(t, Options{Threads: machine.CPUs() + 1, MaxPasses: 4}); r.Clock != NoClock || r.Last().Seconds != 0 {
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

package solvers

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
)

// workOnly is a machine on which sharing is free. Its unit is a microsecond.
var workOnly = MachineModel{PerRow: 10e-6, PerNonzero: 2e-6, GradientNonzero: 3e-6, PerFeature: 1e-6}

// withTraffic is one on which it is not.
var withTraffic = MachineModel{
	PerRow: 20e-9, PerNonzero: 2e-9, PerCoordinate: 0.2e-9, PerAtomic: 5e-9, GradientNonzero: 2e-9,
	Latency: 200e-9, ReadLine: 4e-9, WriteLine: 4e-9, AtomicLine: 10e-9, SweepLine: 4e-9,
	ContestedLine: 60e-9, ContestedAtomic: 150e-9,
}

func wantRatio(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

// A permutation visits every row once, so the time of one thread has a closed form.
func TestModelledSecondsOfOneThread(t *testing.T) {
	f := newFixture(Logistic, 200, 30, 0.3, 0.01)
	nonzeros := float64(f.data.X.Nonzeros())
	m := workOnly
	m.PerAtomic, m.PerCoordinate, m.Latency, m.Slowdown = 5e-6, 0.5e-6, 1e-3, 9
	base := 30*1 + 3*nonzeros + 200*10 + 2*nonzeros // The set-up, a full gradient and n steps.
	for _, c := range []struct {
		o    Options
		more float64
	}{
		{Options{}, 0},
		{Options{Writes: CAS}, 5 * nonzeros},
		{Options{Writes: Lock}, 200 * 2 * 5},
		{Options{Writes: RWLock}, 200 * 4 * 5},
		{Options{Update: Lazy}, 200 * 5},
		{Options{Update: Dense}, 200 * 30 * 0.5},
		{Options{StepCost: 7000}, 7 * nonzeros},
	} {
		o := c.o
		o.MachineModel, o.Sampling, o.Epoch, o.MaxPasses = &m, Permutation, 1, 2
		r := f.solve(t, o)
		wantRatio(t, describe(c.o)+": the time", r.Last().Seconds, 1e-6*(base+c.more), 1e-9)

		o.MachineModel, o.StepCost = nil, min(o.StepCost, 1)
		if r.Clock != Modelled || !slices.Equal(r.Weights, f.solve(t, o).Weights) {
			t.Errorf("%s: the clock is %s, or the weights are not a real thread's", describe(c.o), r.Clock)
		}
	}
}

// The write is half of a step, so under a lock no number of threads can more than double the rate.
func TestModelledSpeedupsWithoutTraffic(t *testing.T) {
	f := newFixture(Logistic, 4000, 30, 0.3, 0.01)
	solve := func(m MachineModel, writes Writes, threads int) *Result {
		return f.solve(t, Options{Solver: "sgd", MachineModel: &m, Writes: writes, Threads: threads, MaxPasses: 2})
	}
	serial := solve(workOnly, Lock, 1).Last().Seconds
	for writes, want := range map[Writes]float64{CAS: 8, Racy: 8, Lock: 2} {
		r := solve(workOnly, writes, 8)
		wantRatio(t, string(writes)+"'s speedup", serial/r.Last().Seconds, want, 0.04)
		if r.LostShare != 0 {
			t.Errorf("%s lost %v of its writes, although no line takes time to move", writes, r.LostShare)
		}
	}
	wantRatio(t, "the mean delay", solve(workOnly, CAS, 8).Delay.Mean, 7, 0.02)
	if speedup := serial / solve(workOnly, RWLock, 8).Last().Seconds; speedup < 1 || speedup > 1.9 {
		t.Errorf("rwlock's speedup is %v, want less than lock's, since readers wait too", speedup)
	}
	slowed := workOnly
	slowed.Slowdown, slowed.Disturbed = 2, true
	if !solve(slowed, CAS, 8).Disturbed || solve(workOnly, CAS, 8).Disturbed {
		t.Error("a run must be disturbed if its constants are, and only then")
	}
	wantRatio(t, "the speedup on slowed cores", serial/solve(slowed, CAS, 8).Last().Seconds, 4, 0.04)

	replicas := func(threads int) float64 {
		o := Options{MachineModel: &workOnly, Writes: Replica, Threads: threads, MaxPasses: 12, Step: 1e-3}
		return f.solve(t, o).Last().Seconds
	}
	if speedup := replicas(1) / replicas(4); speedup < 3 || speedup >= 4 {
		t.Errorf("the speedup of 4 replicas is %v, want a little under 4", speedup)
	}
}

func TestModelledTrafficFollowsTheData(t *testing.T) {
	solve := func(f *fixture, writes Writes, threads int) *Result {
		o := Options{Solver: "sgd", MachineModel: &withTraffic, Writes: writes, Threads: threads, MaxPasses: 2}
		return f.solve(t, o)
	}
	speedup := func(f *fixture, writes Writes) float64 {
		return solve(f, writes, 1).Last().Seconds / solve(f, writes, 8).Last().Seconds
	}
	crowded, scattered := newFixture(Logistic, 400, 16, 0.6, 0.01), newFixture(Logistic, 400, 4000, 0.0025, 0.01)
	if a, b := speedup(crowded, CAS), speedup(scattered, CAS); a >= 1 || b <= 1.5 {
		t.Errorf("speedups are %v where rows collide and %v where they do not", a, b)
	}
	many, few := solve(crowded, Racy, 8).LostShare, solve(scattered, Racy, 8).LostShare
	if many <= 0 || few > many/10 || solve(crowded, CAS, 8).LostShare != 0 {
		t.Errorf("racy threads lose %v where rows collide and %v where they do not", many, few)
	}
}

func TestModelledRunsConvergeAndRepeat(t *testing.T) {
	for _, f := range []*fixture{newFixture(Logistic, 120, 12, 0.4, 0.05), newFixture(Squared, 120, 12, 1, 0.05)} {
		want := f.solve(t, Options{Target: 1e-13}).Weights
		eachMethod(t, func(t *testing.T, m Method) {
			for _, update := range []Update{Dense, Lazy, Sparse} {
				for _, writes := range []Writes{CAS, Racy, Lock, RWLock, Replica} {
					o := Options{Solver: m.Name, Update: update, Writes: writes, Threads: 3, MachineModel: &withTraffic}
					if o.Validate(f.loss) != nil || m.Inexact {
						continue
					}
					r := f.solve(t, o)
					wantNear(t, describe(o), r.Weights, want, 1e-4)
					if again := f.solve(t, o); !reflect.DeepEqual(again.Trace, r.Trace) {
						t.Errorf("%s does not repeat", describe(o))
					}
				}
			}
		})
	}
}

// Blocks and prefetches change the order of memory accesses, and nothing else.
func TestRealThreadsOnWideDataReachTheOptimum(t *testing.T) {
	for _, f := range []*fixture{newFixture(Logistic, 80, 1500, 0.005, 0.02), newFixture(Logistic, 40, 700, 1, 0.02)} {
		want := f.solve(t, Options{Target: 1e-13}).Weights
		for _, o := range []Options{{Update: Dense, Writes: Racy}, {Writes: CAS}, {Writes: RWLock, StepCost: 1}} {
			o.Threads = 2
			wantNear(t, describe(o), f.solve(t, o).Weights, want, 1e-4)
		}
	}
}

func TestHostModelHasTheRunsCosts(t *testing.T) {
	f := newFixture(Logistic, 200, 30, 0.3, 0.01)
	m, err := HostModel(t.Context(), f.Problem, Options{Threads: 16, Writes: Lock, StepCost: 5})
	if machine.CPUs() < 2 {
		if err == nil {
			t.Error("one CPU was probed")
		}
		return
	}
	if err != nil || m.Name != "host" || min(m.PerNonzero, m.GradientNonzero, m.PerFeature, m.Latency) <= 0 {
		t.Fatalf("got %+v, %v", m, err)
	}
	if r := f.solve(t, Options{Threads: 16, MachineModel: m}); r.Status != Converged {
		t.Error(r.Reason)
	}
}

func TestMachineOptionsThatMakeNoSense(t *testing.T) {
	for want, o := range map[string]Options{
		"overlap needs":       {MachineModel: &workOnly, Simulate: true, Writes: Racy, Overlap: 0.1},
		"max_delay needs":     {MachineModel: &workOnly, Simulate: true, MaxDelay: 5},
		"machine_model needs": {MachineModel: &workOnly, Solver: "cvr-sync"},
		"per_row must be":     {MachineModel: &MachineModel{}},
		"latency is NaN":      {MachineModel: &MachineModel{PerRow: 1, Latency: math.NaN()}},
		"step_cost needs":     {StepCost: 1, Simulate: true},
		"step_cost is -1":     {StepCost: -1},
	} {
		if err := o.Validate(Logistic); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

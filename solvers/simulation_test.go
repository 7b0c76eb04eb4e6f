package solvers

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/cluster"
)

func TestLongDelayWithLargeStepDoesHarm(t *testing.T) {
	f := newFixture(Squared, 400, 4, 1, 0.01)
	o := Options{Step: 0.5, Simulate: true, Threads: 1}
	if r := f.solve(t, o); r.Status != Converged {
		t.Fatalf("without delay: %s", r.Reason)
	}
	o.Threads = 64
	if r := f.solve(t, o); r.Status != Diverged {
		t.Errorf("on 64 threads: %s", r.Reason)
	}
}

func TestSimulatedDelaysAreBounded(t *testing.T) {
	f := newFixture(Logistic, 2000, 30, 0.15, 0.01)
	for _, bound := range []int{15, 20, 100} {
		delay := f.solve(t, Options{Simulate: true, Threads: 16, MaxDelay: bound, MaxPasses: 4}).Delay
		if delay.Max != int64(bound) || math.Abs(delay.Mean-15) > 0.2 {
			t.Errorf("bound %d: %+v", bound, delay)
		}
	}
}

func TestRacyWritesAreLostAtTheDeclaredRate(t *testing.T) {
	f := newFixture(Logistic, 2000, 30, 1, 0.01)
	o := Options{Simulate: true, Threads: 10, Writes: Racy, Overlap: 0.01, MaxPasses: 4}
	if got, want := f.solve(t, o).LostShare, 1-math.Pow(0.99, 9); math.Abs(got-want) > 0.05*want {
		t.Errorf("lost %v of dense writes, want %v", got, want)
	}
	o.Writes, o.Overlap = CAS, 0
	if got := f.solve(t, o).LostShare; got != 0 {
		t.Errorf("cas lost %v", got)
	}
}

// Rows that share most features make replicas correct the same error, which a plain sum would overshoot.
func TestReplicasOnNearlyEqualRows(t *testing.T) {
	const n, groups, width = 640, 20, 50
	offsets, labels := []int64{0}, make([]float64, n)
	var indices []int32
	var values []float64
	for i := range n {
		for k := range width {
			indices = append(indices, int32(i/(n/groups)*width+k))
			values = append(values, 1+0.1*math.Sin(float64(i*k)))
		}
		offsets = append(offsets, int64(len(values)))
		labels[i] = float64(i % 7 % 2)
	}
	data := &datasets.Dataset{X: must(datasets.NewCSR(groups*width, offsets, indices, values)), Labels: labels}
	data.Normalize()
	f := &fixture{Problem: must(NewProblem(data, Squared, 1.0/n))}
	for _, solver := range []string{"svrg", "saga", "sdca"} {
		r := f.solve(t, Options{Solver: solver, Writes: Replica, Threads: 32, Simulate: true, Target: 1e-8})
		if r.Status != Converged {
			t.Errorf("%s: %s", solver, r.Reason)
		}
	}
}

func TestClusterClockAndCounters(t *testing.T) {
	const n, d, workers = 400, 10, 4
	f := newFixture(Logistic, n, d, 1, 0.01)
	model := Model{PerRow: 1, PerNonzero: 0.5, Latency: 100, PerMessage: 10, Bandwidth: 8, Spread: 3}
	r := f.solve(t, Options{Solver: "cvr-sync", Workers: workers, MaxPasses: 5, Model: &model})
	// The slowest worker's epoch, then three rounds of doubling among five ranks.
	round := 3*(n/workers)*(1+0.5*d) + 3*(100+10+2*d+cluster.Counters)
	last := r.Last()
	if r.Clock != Modelled || math.Abs(last.Seconds-5*round) > 1e-6 || last.Gradients != 5*n {
		t.Errorf("%+v, want %v modelled seconds", last, 5*round)
	}
	if r.Messages != 5*2*workers || r.Bytes != r.Messages*8*2*d {
		t.Errorf("%d messages of %d bytes in all", r.Messages, r.Bytes)
	}
	last = f.solve(t, Options{Solver: "d-svrg", MaxPasses: 3}).Last()
	if last.Steps != 2*n || last.Gradients != 5*n {
		t.Errorf("an epoch of d-svrg: %+v", last)
	}
}

func TestServerTakesOneMessageAtATime(t *testing.T) {
	f := newFixture(Logistic, 400, 10, 1, 0.01)
	model := &Model{PerMessage: 1, Bandwidth: math.MaxFloat64, Spread: 1}
	momentum := numbers{"momentum": 0.9}
	r := f.solve(t, Options{Solver: "easgd", Workers: 8, Parameters: momentum, MaxPasses: 4, Model: model})
	last := r.Last()
	if last.Seconds != float64(r.Messages/2) || last.Gap > r.Trace[0].Gap/2 {
		t.Errorf("%d messages: %+v", r.Messages, last)
	}
}

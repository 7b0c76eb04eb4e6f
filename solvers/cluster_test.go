package solvers

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/datasets"
)

// twoEntriesARow returns a problem of 24 rows, each with 2 of the 6 features.
func twoEntriesARow() *fixture {
	const n, d = 24, 6
	values := make([]float64, n*d)
	labels := make([]float64, n)
	for i := range n {
		values[i*d+i%d], values[i*d+(i+1)%d] = 0.6, 0.8
		labels[i] = float64(i % 5)
	}
	data := &datasets.Dataset{X: must(datasets.NewDense(n, d, values)).ToCSR(), Labels: labels}
	return &fixture{Problem: must(NewProblem(data, Squared, 0.05))}
}

func TestModelledSecondsUnderEachChargeForSVRG(t *testing.T) {
	const (
		visit   = 1 + 2*0.5 // It reads the row's 2 entries.
		step    = 1 + 6*0.5 // It writes all 6 coordinates.
		latency = 100
		sum     = 2 * latency // Two rounds of doubling among four ranks.
		largest = 12          // The shard that a sum waits for.
	)
	f := twoEntriesARow()
	for _, c := range []struct {
		solver  string
		passes  float64
		seconds float64
		second  float64 // What a second gradient in each step adds.
	}{
		// One epoch, in which the largest shard's worker takes 24 steps.
		{"d-svrg", 3, largest*visit + sum + 24*step + sum, 24 * visit},
		// One epoch, in which each worker takes 48/3 steps and waits for a reply to each.
		{"ps-svrg", 3, largest*visit + sum + 16*(step+2*latency) + sum, 16 * visit},
		{"cvr-sync", 2, 2 * (largest*step + sum), 0},
		// After the opening round, one message from each worker makes a pass.
		{"cvr-async", 2, largest*step + sum + largest*step + latency, 0},
		{"d-saga", 2, largest*visit + sum + 8*step + latency, 0},
		// Each worker's first message, and then one more.
		{"easgd", 2.5, 16*step + 2*latency + 16*step + latency, 0},
	} {
		for gradients, want := range []float64{c.seconds, c.seconds, c.seconds + c.second} {
			model := Model{
				PerRow: 1, PerNonzero: 0.5, Latency: latency, Bandwidth: math.Inf(1), Spread: 1,
				SVRGGradients: gradients,
			}
			r := f.solve(t, onUnevenShards(Options{Solver: c.solver, MaxPasses: c.passes, Model: &model}))
			if r.Last().Seconds != want {
				t.Errorf("%s with SVRGGradients %d: %v seconds, want %v", c.solver, gradients, r.Last().Seconds, want)
			}
		}
	}
}

func TestMaxSecondsEndsARun(t *testing.T) {
	for _, c := range []struct {
		o     Options
		steps int64
	}{
		// A round takes the largest shard's 12 seconds.
		{Options{Solver: "cvr-sync", MaxSeconds: 36}, 3 * 24},
		// Between evaluations, the server looks at the time on every 16th message.
		{Options{Solver: "easgd", Period: 1, MaxSeconds: 2}, 16},
	} {
		r := smallFixtures()[0].solve(t, onUnevenShards(c.o))
		if r.Status != Budget || r.TimedOut || r.Last().Steps != c.steps {
			t.Errorf("%s %s after %d steps, want %d", c.o.Solver, r.Reason, r.Last().Steps, c.steps)
		}
	}
}

// A round waits for the shard whose size times its worker's slowness is greatest.
func TestSeedDecidesWhichShardIsSlow(t *testing.T) {
	model := Model{PerRow: 1, Bandwidth: math.Inf(1), Spread: 4}
	f := smallFixtures()[0]
	seen := map[float64]bool{}
	for seed := range uint64(8) {
		r := f.solve(t, onUnevenShards(Options{Solver: "cvr-sync", MaxPasses: 1, Seed: seed, Model: &model}))
		seen[r.Last().Seconds] = true
	}
	if len(seen) < 2 {
		t.Errorf("every seed takes the same time: %v", seen)
	}
}

package main

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/solvers"
	"github.com/vrbench/vrbench/solvers/solvertest"
)

func init() { solvers.Register(method) }

func TestConformance(t *testing.T) { solvertest.Check(t, method.Name) }

// A batch of these rows has many groups, and several rows in most.
func sparseProblem(t *testing.T) *solvers.Problem {
	t.Helper()
	const rows, features, length = 2000, 2500, 3
	rng := rand.New(rand.NewPCG(1, 2))
	offsets := []int64{0}
	var indices []int32
	var values, labels []float64
	for range rows {
		for _, j := range slices.Sorted(slices.Values(rng.Perm(features)[:length])) {
			indices, values = append(indices, int32(j)), append(values, rng.NormFloat64())
		}
		offsets, labels = append(offsets, int64(len(values))), append(labels, float64(rng.IntN(2)))
	}
	x, err := datasets.NewCSR(features, offsets, indices, values)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := solvers.NewProblem(&datasets.Dataset{X: x, Labels: labels}, solvers.Logistic, 1e-4)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestAnyThreadsGiveTheWeightsOfOne(t *testing.T) {
	problem := sparseProblem(t)
	solve := func(o solvers.Options) *solvers.Result {
		o.Solver, o.MaxPasses = method.Name, 3.5
		r, err := solvers.Solve(t.Context(), problem, o)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	serial := solve(solvers.Options{})

	// The budget has room for three epochs and three batches, and planning those costs no pass.
	if last := serial.Last(); last.Steps != 3*2000+3*256 || last.Passes != float64(last.Steps)/2000 {
		t.Errorf("it ends at %+v", last)
	}
	for _, o := range []solvers.Options{
		{Threads: 2},
		{Threads: 3, Checks: 5},
		{Threads: 8, Writes: solvers.CAS},
		{Threads: 5, Simulate: true, Overlap: 1, Writes: solvers.Racy},
		{Threads: 64, Simulate: true},
	} {
		r := solve(o)
		if !floats.EqualApprox(r.Weights, serial.Weights, 1e-12) || r.LostShare != 0 {
			t.Errorf("%d threads are %g away, and lose %g of their writes",
				o.Threads, floats.Distance(r.Weights, serial.Weights, 2), r.LostShare)
		}
		if o.Simulate && r.Delay.Mean < float64(o.Threads)/2 {
			t.Errorf("%d threads have a mean delay of %.3g, so few of them had rows", o.Threads, r.Delay.Mean)
		}
	}
}

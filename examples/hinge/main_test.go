package main

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/solvers"
)

var loss = solvers.RegisterLoss(squaredHinge)

// Three rows of one feature have b·a = 1, 1 and 4, and λ is 1. Beyond x = 1/4 the third has no loss,
// so there f(x) = (2/3)(1 − x)² + x²/2. That is least at x = 4/7, where it is 2/7.
func TestEverySolverFindsTheClosedForm(t *testing.T) {
	x, err := datasets.NewDense(3, 1, []float64{1, -1, 4})
	if err != nil {
		t.Fatal(err)
	}
	problem, err := solvers.NewProblem(&datasets.Dataset{X: x, Labels: []float64{7, 2, 7}}, loss, 1)
	if err != nil {
		t.Fatal(err)
	}
	optimum, err := problem.Optimum(t.Context())
	if err != nil || math.Abs(optimum.Value-2.0/7) > 1e-15 || optimum.Bound > 1e-15 {
		t.Fatalf("certified %+v, with the error %v", optimum, err)
	}
	for _, m := range solvers.Methods() {
		if m.Inexact {
			continue
		}
		r, err := solvers.Solve(t.Context(), problem, solvers.Options{Solver: m.Name, Target: 1e-13, MaxPasses: 1e4})
		if err != nil {
			t.Fatal(err)
		}
		if r.Status != solvers.Converged || math.Abs(r.Weights[0]-4.0/7) > 1e-6 {
			t.Errorf("%s %s, at x = %v", m.Name, r.Reason, r.Weights)
		}
	}
}

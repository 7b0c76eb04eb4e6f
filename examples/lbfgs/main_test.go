package main

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/solvers"
	"github.com/vrbench/vrbench/solvers/solvertest"
)

func init() { solvers.Register(method) }

func TestConformance(t *testing.T) { solvertest.Check(t, method.Name) }

// In one dimension, the secant of a quadratic is exact. So the second iteration lands on the minimum.
func TestAQuadraticTakesTwoIterations(t *testing.T) {
	x, err := datasets.NewDense(2, 1, []float64{0.5, 1})
	if err != nil {
		t.Fatal(err)
	}
	// f′(x) = (0.625 + λ)x − 1.25.
	problem, err := solvers.NewProblem(&datasets.Dataset{X: x, Labels: []float64{1, 2}}, solvers.Squared, 0.125)
	if err != nil {
		t.Fatal(err)
	}
	for _, threads := range []int{1, 2} {
		r, err := solvers.Solve(t.Context(), problem, solvers.Options{Solver: method.Name, Threads: threads})
		if err != nil {
			t.Fatal(err)
		}
		if last := r.Last(); math.Abs(r.Weights[0]-1.25/0.75) > 1e-14 || last.Steps != 2 || last.Passes != 3 {
			t.Errorf("%d threads: x = %v at %+v", threads, r.Weights, last)
		}
	}
}

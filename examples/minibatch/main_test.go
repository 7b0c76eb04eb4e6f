package main

import (
	"math"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/solvers"
	"github.com/vrbench/vrbench/solvers/solvertest"
)

func init() { solvers.Register(method) }

func TestConformance(t *testing.T) { solvertest.Check(t, method.Name) }

// With 64 equal rows, a batch of 8 is one step of gradient descent, and an epoch reads every row twice.
func TestStepsAndPasses(t *testing.T) {
	const rows, batch, eta, lambda = 64, 8, 0.01, 1e-9
	x, err := datasets.NewDense(rows, 1, slices.Repeat([]float64{1}, rows))
	if err != nil {
		t.Fatal(err)
	}
	data := &datasets.Dataset{X: x, Labels: slices.Repeat([]float64{1}, rows)}
	problem, err := solvers.NewProblem(data, solvers.Squared, lambda)
	if err != nil {
		t.Fatal(err)
	}
	r, err := solvers.Solve(t.Context(), problem, solvers.Options{
		Solver: method.Name, Step: eta, Sampling: solvers.Permutation, MaxPasses: 6,
	})
	if err != nil {
		t.Fatal(err)
	}
	const epochs, steps = 3, 3 * rows / batch
	last, wantX := r.Last(), 1-math.Pow(1-eta, steps)
	if last.Passes != 2*epochs || last.Steps != steps || last.Gradients != 3*epochs*rows || r.RowsPerStep != batch {
		t.Errorf("it ends at %+v, with %v rows in a step", last, r.RowsPerStep)
	}
	if math.Abs(r.Weights[0]-wantX) > lambda {
		t.Errorf("x is %v, and gradient descent has %v", r.Weights[0], wantX)
	}
}

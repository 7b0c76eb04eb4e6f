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

// With one row, the recursion keeps v equal to the gradient, so SARAH is gradient descent.
func TestOneRowIsGradientDescent(t *testing.T) {
	x, err := datasets.NewDense(1, 1, []float64{1})
	if err != nil {
		t.Fatal(err)
	}
	// f′(x) = (x − 2) + x, so a step of 0.1 multiplies x − 1 by 0.8.
	problem, err := solvers.NewProblem(&datasets.Dataset{X: x, Labels: []float64{2}}, solvers.Squared, 1)
	if err != nil {
		t.Fatal(err)
	}
	// At γ = 1 an epoch is its first step alone, and at γ = 0 it has all of its 4 others.
	for gamma, wantSteps := range map[float64]int64{1: 0, 0: 4} {
		r, err := solvers.Solve(t.Context(), problem, solvers.Options{
			Solver: "sarah", Step: 0.1, Epoch: 4, MaxPasses: 5, Parameters: map[string]float64{"gamma": gamma},
		})
		if err != nil {
			t.Fatal(err)
		}
		last := r.Last()
		wantX := 1 - math.Pow(0.8, 5)
		if math.Abs(r.Weights[0]-wantX) > 1e-15 || last.Steps != wantSteps || last.Gradients != 5+wantSteps {
			t.Errorf("γ = %v: x = %v at %+v", gamma, r.Weights, last)
		}
	}
}

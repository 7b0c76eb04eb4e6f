package main

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/solvers"
	"github.com/vrbench/vrbench/solvers/solvertest"
)

func init() { solvers.Register(method) }

func TestConformance(t *testing.T) { solvertest.Check(t, method.Name) }

// Four rows with some features in common, for least squares.
var (
	rows   = [][]float64{{1, 0, 2, 0}, {0, 1, -1, 0}, {0, 0, 1, 1}, {1, 0, 1, 0}}
	labels = []float64{1, -1, 2, 0}
)

const lambda = 0.1

func smallProblem(t *testing.T) *solvers.Problem {
	t.Helper()
	var values []float64
	for _, row := range rows {
		values = append(values, row...)
	}
	x, err := datasets.NewDense(len(rows), len(rows[0]), values)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := solvers.NewProblem(&datasets.Dataset{X: x.ToCSR(), Labels: labels}, solvers.Squared, lambda)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// recorded notes the rows that MiG is given.
type recorded struct {
	solvers.Algorithm
	drawn *[]int
}

func (r recorded) Read(t *solvers.Thread, i int) float64 {
	*r.drawn = append(*r.drawn, i)
	return r.Algorithm.Read(t, i)
}

var drawn []int

func init() {
	twin := method
	twin.Name = "recorded"
	twin.New = func(e *solvers.Engine) solvers.Algorithm { return recorded{newMiG(e), &drawn} }
	solvers.Register(twin)
}

func TestWeightsAreThoseOfThePapersBox(t *testing.T) {
	const eta, theta, steps, epochs = 0.1, 0.5, 8, 4
	drawn = nil
	r, err := solvers.Solve(t.Context(), smallProblem(t), solvers.Options{
		Solver: "recorded", Step: eta, MaxPasses: 3 * epochs,
	})
	if err != nil || len(drawn) != steps*epochs {
		t.Fatalf("%d steps: %v", len(drawn), err)
	}

	shares := []float64{0.5, 0.25, 1, 0.25}
	slope := func(i int, x []float64) float64 { return floats.Dot(rows[i], x) - labels[i] }
	x, snapshot := make([]float64, 4), make([]float64, 4)
	for epoch := range epochs {
		mean, average := make([]float64, 4), make([]float64, 4)
		for i, row := range rows {
			floats.AddScaled(mean, slope(i, snapshot)/4, row)
		}
		for _, i := range drawn[epoch*steps:][:steps] {
			y := floats.AddScaledTo(make([]float64, 4), floats.ScaleTo(make([]float64, 4), theta, x), 1-theta, snapshot)
			for j, a := range rows[i] {
				if a != 0 {
					x[j] -= eta * ((slope(i, y)-slope(i, snapshot))*a + (mean[j]+lambda*y[j])/shares[j])
				}
			}
			floats.AddScaled(average, 1.0/steps, x)
		}
		floats.Scale(1-theta, snapshot)
		floats.AddScaled(snapshot, theta, average)
	}
	if !floats.EqualApprox(r.Weights, snapshot, 1e-14) {
		t.Errorf("got %v, want %v", r.Weights, snapshot)
	}
}

package solvers

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/testkit/textbook"
)

// fixture is a small problem, together with a textbook statement of it that shares no code with the solvers.
type fixture struct {
	*Problem
	book *textbook.Problem
	data *datasets.Dataset
	loss Loss
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newFixture draws unit rows, sorted by label. At a density of 1 they are stored dense.
func newFixture(loss Loss, n, d int, density, lambda float64) *fixture {
	f := &fixture{book: textbook.New(loss == Squared, n, d, density, lambda), loss: loss}
	f.data = must(f.book.Dataset())
	f.Problem = must(NewProblem(f.data, loss, lambda))
	return f
}

func (f *fixture) solve(t *testing.T, o Options) *Result {
	t.Helper()
	r, err := Solve(t.Context(), f.Problem, o)
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	return r
}

func wantNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if distance := floats.Distance(got, want, math.Inf(1)); !(distance <= tolerance) || floats.Norm(want, 2) == 0 {
		t.Errorf("%s: off by %.3g, more than %g", what, distance, tolerance)
	}
}

func wantRatio(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

// The values of a method's parameters.
type (
	numbers = map[string]float64
	words   = map[string]string
)

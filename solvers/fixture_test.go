package solvers

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vrbench/vrbench/datasets"
)

// fixture is a small problem, together with a textbook statement of it that shares no code with the solvers.
type fixture struct {
	*Problem
	data   *datasets.Dataset
	loss   Loss
	lambda float64
	rows   [][]float64
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newFixture draws unit rows, sorted by label. At a density of 1 they are stored dense.
func newFixture(loss Loss, n, d int, density, lambda float64) *fixture {
	rng := rand.New(rand.NewPCG(uint64(n), uint64(d)))
	f, values, labels := &fixture{loss: loss, lambda: lambda}, make([]float64, n*d), make([]float64, n)
	for i := range n {
		row := values[i*d:][:d]
		if labels[i] = -1; 2*i >= n {
			labels[i] = 1
		}
		for j := range row {
			if j == i%d || rng.Float64() < density*(1+2/float64(j+1)) {
				row[j] = rng.NormFloat64() + labels[i]*float64(j%3-1)/2
			}
		}
		floats.Scale(1/floats.Norm(row, 2), row)
		f.rows = append(f.rows, row)
	}
	if f.data = (&datasets.Dataset{X: must(datasets.NewDense(n, d, values)), Labels: labels}); density < 1 {
		f.data.X = f.data.X.ToCSR()
	}
	f.Problem = must(NewProblem(f.data, loss, lambda))
	return f
}

func (f *fixture) slope(i int, x []float64) float64 {
	margin, label := floats.Dot(f.rows[i], x), f.data.Labels[i]
	if f.loss == Squared {
		return margin - label
	}
	return -label / (1 + math.Exp(label*margin))
}

// meanGradient is that of the loss alone, with row i's taken at at(i).
func (f *fixture) meanGradient(at func(i int) []float64) []float64 {
	mean := make([]float64, len(f.rows[0]))
	for i, row := range f.rows {
		floats.AddScaled(mean, f.slope(i, at(i))/float64(len(f.rows)), row)
	}
	return mean
}

func (f *fixture) gradient(x []float64) []float64 {
	g := f.meanGradient(func(int) []float64 { return x })
	floats.AddScaled(g, f.lambda, x)
	return g
}

// minimiser is the closed form for squared loss, and Newton's method on the full Hessian for logistic.
func (f *fixture) minimiser() []float64 {
	d := len(f.rows[0])
	x := mat.NewVecDense(d, nil)
	for range 12 {
		hessian := mat.NewSymDense(d, nil)
		for j := range d {
			hessian.SetSym(j, j, f.lambda)
		}
		for i, row := range f.rows {
			bend := 1.0
			if s := math.Abs(f.slope(i, x.RawVector().Data)); f.loss == Logistic {
				bend = s * (1 - s)
			}
			hessian.SymRankOne(hessian, bend/float64(len(f.rows)), mat.NewVecDense(d, row))
		}
		var step mat.VecDense
		if err := step.SolveVec(hessian, mat.NewVecDense(d, f.gradient(x.RawVector().Data))); err != nil {
			panic(err)
		}
		x.SubVec(x, &step)
	}
	return x.RawVector().Data
}

// shares returns each feature's share of the rows.
func (f *fixture) shares() []float64 {
	shares := make([]float64, len(f.rows[0]))
	for _, row := range f.rows {
		for j, v := range row {
			if v != 0 {
				shares[j] += 1 / float64(len(f.rows))
			}
		}
	}
	return shares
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

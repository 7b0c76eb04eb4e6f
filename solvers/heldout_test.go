package solvers

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestEveryMethodIsScoredOnTestRowsAndBlindToThem(t *testing.T) {
	f, test := newFixture(Logistic, 200, 12, 0.4, 0.01), newFixture(Logistic, 70, 12, 0.4, 0.01)
	tested := &fixture{Problem: must(f.WithTest(test.data))}
	eachMethod(t, func(t *testing.T, m Method) {
		o := Options{Solver: m.Name, MaxPasses: 6}
		r := tested.solve(t, o)
		if !slices.Equal(r.Weights, f.solve(t, o).Weights) {
			t.Error("the test rows change the weights")
		}
		var wrong, loss float64
		for i, row := range test.book.Rows {
			margin, label := floats.Dot(row, r.Weights), test.book.Labels[i]
			loss += math.Log1p(math.Exp(-label*margin)) / 70
			if (margin > 0) != (label > 0) {
				wrong++
			}
		}
		first, last := r.Trace[0], r.Last()
		if last.TestError != wrong/70 || math.Abs(last.TestLoss-loss) > 1e-14 || wrong == 0 {
			t.Errorf("it ends at %+v, want an error of %v and a loss of %v", last, wrong/70, loss)
		}
		if first.TestError != 0.5 || math.Abs(first.TestLoss-math.Ln2) > 1e-15 {
			t.Errorf("it starts at %+v", first)
		}
	})
	if _, err := f.WithTest(newFixture(Logistic, 70, 13, 0.4, 0.01).data); err == nil {
		t.Error("test rows of another width are accepted")
	}
}

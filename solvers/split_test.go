package solvers

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/testkit/textbook"
)

// fixtureOf is newFixture for a textbook problem that the test has changed.
func fixtureOf(book *textbook.Problem) *fixture {
	f := &fixture{book: book, loss: Logistic, data: must(book.Dataset())}
	if book.Squared {
		f.loss = Squared
	}
	f.Problem = must(NewProblem(f.data, f.loss, book.Lambda))
	return f
}

func TestSplitWritesRepeatBitForBit(t *testing.T) {
	f := newFixture(Logistic, 4200, 40, 0.2, 1e-5) // A pass has two rounds.
	for _, solver := range []string{"svrg", "saga", "sdca", "acc-svrg", "acc-sdca"} {
		for _, threads := range []int{2, 5} {
			o := Options{Solver: solver, Writes: Split, Threads: threads, MaxPasses: 8, Optimum: &Optimum{}}
			simulated := o
			simulated.Simulate = true
			if !slices.Equal(f.solve(t, o).Weights, f.solve(t, simulated).Weights) {
				t.Errorf("%s %s differs from simulated threads", solver, describe(o))
			}
		}
	}
}

func TestSplitWritesBoundTheirDelayOnAlikeRows(t *testing.T) {
	const rows = 2000
	alike := textbook.New(true, rows, 64, 1, 1.0/rows)
	for _, row := range alike.Rows {
		floats.AddConst(0.4, row)
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	unalike := newFixture(Squared, rows, 400, 0.02, 1.0/rows)
	for _, solver := range []string{"svrg", "saga", "sdca"} {
		split := Options{Solver: solver, Writes: Split, Threads: 4, Simulate: true}
		serial, r := fixtureOf(alike).solve(t, Options{Solver: solver}), fixtureOf(alike).solve(t, split)
		if r.Status != Converged || r.Last().Passes > 1.5*serial.Last().Passes {
			t.Errorf("%s %s after %v passes; one thread takes %v",
				solver, r.Reason, r.Last().Passes, serial.Last().Passes)
		}
		if longer := unalike.solve(t, split).Delay.Max; r.Delay.Max > 3 || longer < 15 {
			t.Errorf("%s has delays of up to %d on alike rows, and %d on others", solver, r.Delay.Max, longer)
		}
	}
}

// Each thread may have vectors of length d, but nothing for each row.
func TestMemoryForARowDoesNotGrowWithTheThreads(t *testing.T) {
	const rows = 20_000
	small, large := newFixture(Logistic, rows, 16, 0.3, 1e-7), newFixture(Logistic, 2*rows, 16, 0.3, 1e-7)
	for _, o := range []Options{
		{Solver: "saga", Writes: Split}, {Solver: "acc-sdca", Writes: Split}, {Solver: "acc-svrg"}, {Solver: "newton"},
	} {
		o.Threads, o.MaxPasses, o.Optimum = 16, 2, &Optimum{}
		if o.Solver == "acc-svrg" {
			o.Sampling = Uniform
		}
		perRow := (float64(large.solve(t, o).Memory) - float64(small.solve(t, o).Memory)) / rows
		if perRow < 4 || perRow > 56 {
			t.Errorf("%s on 16 threads takes %.0f bytes for each row", o.Solver, perRow)
		}
	}
}

package solvers

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// uneven returns a problem in which every tenth row is so many times as long as the others.
func uneven(loss Loss, n int, density, factor float64) *fixture {
	f := newFixture(loss, n, 12, density, 0.05)
	for i := 0; i < n; i += 10 {
		_, values := f.data.X.Row(i)
		floats.Scale(factor, values)
	}
	f.Problem = must(NewProblem(f.data, loss, 0.05))
	return f
}

// Tiny steps leave the gradient as it is at the start, so their sum shows their mean.
type fromOnes struct{}

func (fromOnes) Epoch(e *Engine)                   { e.Steps(e.Rows()) }
func (fromOnes) Read(t *Thread, i int) float64     { return t.Slope(i) }
func (fromOnes) Write(t *Thread, i int, s float64) { t.Step(i, s, 0) }

func TestAStepUnderImportanceSamplingIsUnbiased(t *testing.T) {
	const n, passes, eta, lambda = 40, 20000, 1e-12, 0.05
	f := uneven(Logistic, n, 0.3, 4)
	ones := slices.Repeat([]float64{1}, 12)
	want := slices.Repeat([]float64{lambda}, 12)
	for i := range n {
		f.p.Add(i, want, f.p.Slope(i, f.p.Dot(i, ones))/n)
	}
	m := &Method{Name: "from-ones", Importance: true, Mean: NoMean, Step: sagaStep, New: func(e *Engine) Algorithm {
		e.SetX(ones)
		return fromOnes{}
	}}
	for _, update := range []Update{Dense, Sparse} {
		o := Options{Sampling: Importance, Update: update, Step: eta, MaxPasses: passes, Optimum: &Optimum{}}
		o, _, err := o.fill(m, f.Problem)
		if err != nil {
			t.Fatal(err)
		}
		got := floats.SubTo(make([]float64, 12), ones, must(m.run(t.Context(), f.Problem, o)).Weights)
		floats.Scale(1/(eta*n*passes), got)
		wantNear(t, "the mean "+string(update)+" step", got, want, 2e-3)
	}
}

func TestImportanceSamplingSparesPassesOnUnevenRows(t *testing.T) {
	f := uneven(Squared, 500, 0.3, 1)
	_, values := f.data.X.Row(7)
	floats.Scale(40, values)
	f.Problem = must(NewProblem(f.data, Squared, 0.05))
	for _, solver := range []string{"svrg", "saga"} {
		uniform := f.solve(t, Options{Solver: solver, Sampling: Uniform, MaxPasses: 1e4})
		weighted := f.solve(t, Options{Solver: solver, Sampling: Importance})
		wantNear(t, solver, weighted.Weights, uniform.Weights, 2e-4)
		if weighted.Status != Converged || weighted.Last().Passes > uniform.Last().Passes/5 {
			t.Errorf("%s takes %v passes, and %v with equal chances",
				solver, weighted.Last().Passes, uniform.Last().Passes)
		}
	}
}

// A lister steps on one row in each of its threads' lists, and then on sampled ones.
type lister struct {
	seen    [][]int // By thread.
	vectors []*Vector
}

func (l *lister) Epoch(e *Engine) {
	e.StepsOn([][]int{{3, 1, 3}, nil, {2}})
	e.Steps(6)
}

func (l *lister) Read(t *Thread, i int) float64 { return t.Margin(i) }

func (l *lister) Write(t *Thread, i int, _ float64) {
	l.seen[t.Index()] = append(l.seen[t.Index()], i)
	_, entries := t.Row(i).Entries()
	l.vectors[len(l.vectors)-1].Add(t, i, entries, 1)
}

func TestThreadsTakeTheirOwnListsAndShareAnyNumberOfVectors(t *testing.T) {
	f := newFixture(Logistic, 10, 5, 1, 0.1)
	for _, simulate := range []bool{false, true} {
		l := &lister{seen: make([][]int, 3)}
		m := &Method{Name: "lister", Sampling: Permutation, New: func(e *Engine) Algorithm {
			for range 100 {
				l.vectors = append(l.vectors, e.NewVector())
			}
			return l
		}}
		o := Options{Threads: 3, Simulate: simulate, MaxPasses: 2.3, Optimum: &Optimum{}}
		if simulate {
			o.Writes, o.Overlap = Racy, 0.5
		}
		o, _, err := o.fill(m, f.Problem)
		if err != nil {
			t.Fatal(err)
		}
		r := must(m.run(t.Context(), f.Problem, o))
		if last := r.Last(); last.Steps != 20 || last.Passes != 2 || len(slices.Concat(l.seen...)) != 20 {
			t.Errorf("it ends at %+v, after steps on %v", last, l.seen)
		}
		if !slices.Equal(l.seen[0][:3], []int{3, 1, 3}) || l.seen[2][0] != 2 || simulate != (r.LostShare > 0) {
			t.Errorf("the threads saw %v, and lost %v of their writes", l.seen, r.LostShare)
		}
	}
}

package solvers

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// improvised is SGD with a tiny step, and with more done in its read, in its write or between its steps.
type improvised struct {
	read, write func(t *Thread, i int)
	between     func(e *Engine)
}

func (a *improvised) Epoch(e *Engine) {
	e.Steps(e.Rows())
	if a.between != nil {
		a.between(e)
	}
}

func (a *improvised) Read(t *Thread, i int) float64 {
	if a.read != nil {
		a.read(t, i)
	}
	return 0
}

func (a *improvised) Write(t *Thread, i int, _ float64) {
	if a.write != nil {
		a.write(t, i)
	}
}

func (f *fixture) runMethod(t *testing.T, m Method, o Options) *Result {
	t.Helper()
	m.Step = func(Scale) float64 { return 1e-6 }
	o, _, err := o.fill(&m, f.Problem)
	if err != nil {
		t.Fatal(err)
	}
	return must(m.run(t.Context(), f.Problem, o))
}

func TestEveryRowThatIsTouchedIsCounted(t *testing.T) {
	f := smallFixtures()[0]
	n, d := f.Dims()
	v := make([]float64, d)
	var engine *Engine
	// on calls touch for so many rows, from the given distance after the step's own.
	on := func(from, count int, touch func(t *Thread, j int)) func(*Thread, int) {
		return func(t *Thread, i int) {
			for k := range count {
				touch(t, (i+from+k)%n)
			}
		}
	}
	slope, step := func(t *Thread, j int) { t.Slope(j) }, func(t *Thread, j int) { t.Step(j, 1, 0) }
	for name, c := range map[string]struct {
		improvised
		passes, gradients float64 // In an epoch, over n.
		unseen            string
	}{
		"its own row":         {improvised{read: on(0, 1, slope), write: on(0, 1, step)}, 1, 1, ""},
		"a batch":             {improvised{read: on(0, 4, slope), write: on(0, 4, step)}, 4, 4, "other rows"},
		"without its own":     {improvised{read: on(1, 4, slope), write: on(1, 4, step)}, 4, 4, "other rows"},
		"others in its write": {improvised{read: on(0, 1, slope), write: on(1, 2, step)}, 3, 3, "other rows"},
		"declared gradients": {improvised{read: on(0, 4, slope), write: func(t *Thread, _ int) {
			t.CountGradients(7)
		}}, 4, 8, "other rows"},
		"products": {improvised{read: on(0, 3, func(t *Thread, j int) { t.Row(j).Dot(v) })}, 3, 3, "vectors"},
		"entries":  {improvised{write: on(0, 1, func(t *Thread, j int) { t.Row(j).Entries() })}, 1, 1, "vectors"},
		"sums":     {improvised{write: on(0, 1, func(t *Thread, j int) { t.Add(j, v, 0) })}, 1, 1, "vectors"},
		"x itself": {improvised{write: func(t *Thread, _ int) { t.X() }}, 1, 1, "vectors"},
		"the engine's rows in a step": {improvised{
			read: on(0, 2, func(_ *Thread, j int) { engine.Row(j).Dot(v) }),
		}, 2, 2, "vectors"},
		"between steps": {improvised{between: func(e *Engine) {
			for i := range n {
				e.Row(i).AddTo(v, e.Row(i).Dot(v))
			}
		}}, 2, 2, "between"},
	} {
		m := Method{New: func(e *Engine) Algorithm { engine = e; return &c.improvised }}
		for _, o := range []Options{{}, {Threads: 3, Simulate: true}} {
			o.Update, o.Sampling, o.MaxPasses = Dense, Permutation, 3*c.passes
			r := f.runMethod(t, m, o)
			last := r.Last()
			epochs := float64(last.Steps) / float64(n)
			// Rows that follow each other by chance, outside a thread's count, are taken for one.
			slack := 0.0
			if strings.Contains(name, "engine") {
				slack = 0.1
			}
			if math.Abs(last.Passes/epochs-c.passes) > slack || math.Abs(epochs-3) > 2*slack ||
				math.Abs(float64(last.Gradients)/float64(last.Steps)-c.gradients) > slack {
				t.Errorf("%s, %s: %+v", name, describe(o), last)
			}
			if o.Simulate && ((r.Unseen == "") != (c.unseen == "") || !strings.Contains(r.Unseen, c.unseen)) {
				t.Errorf("%s: unseen is %q", name, r.Unseen)
			}
		}
	}
}

func TestRealThreadsCountTheirBatches(t *testing.T) {
	f := smallFixtures()[0]
	batch := &improvised{read: func(t *Thread, i int) {
		t.Slope(i)
		t.Slope((i + 1) % len(f.book.Rows))
	}}
	r := f.runMethod(t, Method{New: func(*Engine) Algorithm { return batch }}, Options{Threads: 2, MaxPasses: 5})
	if last := r.Last(); last.Passes != 5 || last.Steps != 60 || r.RowsPerStep != 2 {
		t.Errorf("%+v, with %v rows in a step", last, r.RowsPerStep)
	}
}

// countOnVector runs steps that each add 1 along their row, and returns the share of those that did not arrive.
func (f *fixture) countOnVector(t *testing.T, o Options) (r *Result, missing float64) {
	_, d := f.Dims()
	ones, sums := slices.Repeat([]float64{1}, d), make([]float64, d)
	var v *Vector
	r = f.runMethod(t, Method{Mean: NoMean, New: func(e *Engine) Algorithm {
		v = e.NewVector()
		return &improvised{write: func(t *Thread, i int) {
			_, values := t.Row(i).Entries()
			v.Add(t, i, ones[:len(values)], 1)
		}}
	}}, o)
	v.CopyTo(sums)
	var total float64
	for _, sum := range sums {
		total += sum
	}
	return r, 1 - total/(r.Last().Passes*float64(f.data.X.Nonzeros()))
}

func TestSharedVectorsFollowTheWritePolicy(t *testing.T) {
	for _, f := range []*fixture{newFixture(Logistic, 400, 16, 0.3, 0.01), newFixture(Logistic, 400, 16, 1, 0.01)} {
		for _, c := range []struct {
			o     Options
			loses bool
		}{
			{Options{Threads: 2, Writes: CAS}, false},
			{Options{Threads: 2, Writes: Lock}, false},
			{Options{Threads: 4, Writes: CAS, Simulate: true}, false},
			{Options{Threads: 4, Writes: Racy, Simulate: true, Overlap: 0.05}, true},
		} {
			c.o.Sampling, c.o.MaxPasses = Permutation, 50
			r, missing := f.countOnVector(t, c.o)
			if (missing > 0) != c.loses || math.Abs(r.LostShare-missing) > 0.2*missing || r.Unseen != "" {
				t.Errorf("%s: %v of the writes are missing, and %v are reported lost",
					describe(c.o), missing, r.LostShare)
			}
		}
	}
}

// rereading keeps the rows of its first pass, and goes over them itself.
type rereading struct {
	rows []Row
	x    []float64
}

func (a *rereading) X() []float64 { return a.x }

func (a *rereading) Iterate() bool {
	for _, row := range a.rows {
		row.Dot(a.x)
	}
	return true
}

func TestAMethodOfPassesCannotHideThem(t *testing.T) {
	m := Method{Kind: wholePasses, NewPasses: func(p *Passes) PassAlgorithm {
		a := &rereading{make([]Row, p.Rows()), make([]float64, p.Features())}
		p.OverRows(func(_, i int, row Row) { a.rows[i] = row })
		return a
	}}
	r := smallFixtures()[0].runMethod(t, m, Options{Threads: 3, Simulate: true, MaxPasses: 5})
	if last := r.Last(); last.Passes != 5 || last.Steps != 4 {
		t.Errorf("it ends at %+v", last)
	}
}

func TestAWorkersFurtherRowsAreCounted(t *testing.T) {
	m := Method{
		Serve: func(s *Server) {
			for s.Sum(nil); s.EndRound(); {
				s.Sum(nil)
			}
		},
		Work: func(w *Worker) {
			for goOn := true; goOn; goOn = w.EndRound() {
				w.Draw()
				for i := range w.Rows() {
					w.Row(i).Dot(w.X())
				}
				w.Sum()
			}
		},
	}
	if last := smallFixtures()[0].runMethod(t, m, Options{Workers: 1, MaxPasses: 3}).Last(); last.Steps != 3 {
		t.Errorf("it ends at %+v", last)
	}
}

func TestMethodsThatAreSparedTheCountTouchOneRow(t *testing.T) {
	f := smallFixtures()[0]
	eachMethod(t, func(t *testing.T, m Method) {
		if !m.ownRow {
			return
		}
		o := Options{Simulate: true, MaxPasses: 9}
		spared := f.runMethod(t, m, o)
		m.ownRow = false
		if counted := f.runMethod(t, m, o); !slices.Equal(counted.Trace, spared.Trace) || counted.Unseen != "" {
			t.Errorf("it ends at %+v, and once counted at %+v: %s", spared.Last(), counted.Last(), counted.Unseen)
		}
	})
}

package solvers

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/testkit/textbook"
)

// passesTo returns those that a run needs, after checking its weights against the textbook's minimiser.
func (f *fixture) passesTo(t *testing.T, want []float64, o Options) float64 {
	t.Helper()
	o.Target, o.MaxPasses = 1e-11, 5000
	r := f.solve(t, o)
	wantNear(t, o.Solver+" "+describe(o), r.Weights, want, 1.1*math.Sqrt(2*o.Target/f.book.Lambda))
	return r.Last().Passes
}

func TestAccelerationPaysAtASmallLambdaAndCostsLittleElsewhere(t *testing.T) {
	for _, c := range []struct {
		what       string
		f          *fixture
		svrg, sdca float64 // The most passes, over those of the plain method.
	}{
		{"small λ", newFixture(Logistic, 300, 120, 0.05, 0.003/300), 0.5, 0.6},
		{"large λ", newFixture(Logistic, 300, 120, 0.05, 1.0/300), 1.25, 1},
		{"convex by its data", newFixture(Logistic, 2000, 6, 1, 0.01/2000), 1.25, 0.5},
		{"independent rows", newFixture(Squared, 20, 200, 0.03, 0.01/20), 1.25, 1.25},
	} {
		want := c.f.book.Minimiser()
		for _, way := range []Options{{}, {Writes: Split}, {Writes: Replica}, {Writes: CAS}} {
			if way.Writes != "" {
				way.Threads, way.Simulate = 2, true
			}
			for solver, most := range map[string]float64{"svrg": c.svrg, "sdca": c.sdca} {
				plain, accelerated := way, way
				plain.Solver, accelerated.Solver = solver, "acc-"+solver
				ratio := c.f.passesTo(t, want, accelerated) / c.f.passesTo(t, want, plain)
				if ratio > most {
					t.Errorf("%s, %s %s: %.2f times the passes", c.what, accelerated.Solver, way.Writes, ratio)
				}
			}
		}
	}
}

func TestNewtonSolvesRidgeRegressionInOneIteration(t *testing.T) {
	for _, density := range []float64{0.3, 1} {
		f := newFixture(Squared, 200, 12, density, 1e-4)
		r := f.solve(t, Options{Solver: "newton", Threads: 3, Simulate: true})
		wantNear(t, "newton", r.Weights, f.book.Minimiser(), 1e-12)
		if last := r.Last(); last.Steps != 1 || last.Passes != 2 {
			t.Errorf("it took %d iterations and %v passes", last.Steps, last.Passes)
		}
	}
}

func TestNewtonUnderEachPreconditioner(t *testing.T) {
	for _, c := range []struct {
		f          *fixture
		sampled    bool
		mostPasses float64
	}{
		{newFixture(Logistic, 6000, 40, 0.3, 1e-6), true, 22},
		{newFixture(Logistic, 6000, 40, 1, 1e-6), true, 22},
		{newFixture(Logistic, 150, 260, 0.4, 1e-4), false, 70},
		{newFixture(Logistic, 151, 260, 1, 1e-4), false, 70},
	} {
		if share := sampleShare(c.f.p); share == 1 || c.sampled != (share > 0) {
			t.Fatalf("the sample is %v of the rows", share)
		}
		if passes := c.f.passesTo(t, c.f.book.Minimiser(), Options{Solver: "newton"}); passes > c.mostPasses {
			t.Errorf("it took %v passes", passes)
		}
		pinned := c.f.solve(t, Options{Solver: "newton", Threads: 2})
		simulated := c.f.solve(t, Options{Solver: "newton", Threads: 2, Simulate: true})
		rising := func(a, b Point) int { return int(math.Copysign(1, b.Gap-a.Gap)) }
		if !slices.Equal(pinned.Weights, simulated.Weights) || !slices.IsSortedFunc(pinned.Trace, rising) {
			t.Errorf("real threads differ from simulated ones, or the gap rose: %v", pinned.Trace)
		}
	}
}

func TestUnusedFeaturesAreLeftOut(t *testing.T) {
	const spread = 5000
	f := newFixture(Logistic, 200, 20, 0.2, 1e-4)
	place := func(j int) int { return j*spread + 63 }
	want := make([]float64, 20*spread)
	for j, x := range f.book.Minimiser() {
		want[place(j)] = x
	}
	f.Problem = spreadOut(f, len(want), place)
	for _, solver := range []string{"newton", "acc-svrg", "acc-sdca"} {
		f.passesTo(t, want, Options{Solver: solver})
		if memory := f.solve(t, Options{Solver: solver}).Memory; memory > uint64(2*len(want)) {
			t.Errorf("%s allocates %d bytes for 20 features that are used", solver, memory)
		}
	}
}

func TestAutoPicksByTheData(t *testing.T) {
	sparse := func(rows, features int, nonzeros float64) *datasets.Dataset {
		shape := synth.Shape{Rows: rows, Features: features, Nonzeros: nonzeros}
		data := generate(synth.Sparse{Labels: synth.Labels{Sharpness: 4}}, shape)
		data.Normalize()
		return data
	}
	narrow, long, short := sparse(12_000, 30, 10), sparse(1500, 30_000, 80), sparse(26_000, 3000, 10)
	for _, c := range []struct {
		data    *datasets.Dataset
		lambda  float64 // Over n.
		threads int
		want    string
	}{
		{narrow, 1, 2, "newton on 2 threads,"},
		{long, 1, 1, "acc-sdca on 1 thread,"},
		{long, 0.01, 64, "acc-sdca on 7 threads with split writes,"},
		{long, 1e-5, 2, "newton on 2 threads,"},
		{sparse(1000, 2000, 50), 1, 2, "newton on 2 threads, since the data is small"},
		{short, 1, 2, "dual ascent on 2 threads,"},
		{short, 1e-3, 2, "newton on 2 threads,"},
	} {
		p := must(NewProblem(c.data, Logistic, c.lambda/float64(len(c.data.Labels))))
		r := must(Solve(t.Context(), p, Options{Solver: "auto", Threads: c.threads, Simulate: true}))
		again := must(Solve(t.Context(), p, r.Options))
		if !strings.HasPrefix(r.Picked, c.want) || r.Status != Converged || !slices.Equal(r.Weights, again.Weights) {
			t.Errorf("auto picked %q and %s; want %q, and options that repeat the run", r.Picked, r.Reason, c.want)
		}
	}
}

// A sample of the rows, weighted by their curvatures, must stand for all: M⁻¹·H·v is then near v.
func TestSampledPreconditionerIsNearTheHessian(t *testing.T) {
	f := newFixture(Logistic, 6000, 40, 1, 1e-6)
	p := f.p
	m := newPreconditioner(engineOf(t, f))
	v := slices.Repeat([]float64{1}, p.Cols)
	curvatures, product := make([]float64, p.N), floats.ScaleTo(make([]float64, p.Cols), f.book.Lambda, v)
	for i, row := range f.book.Rows {
		curvatures[i] = float64(i%7) / 24
		floats.AddScaled(product, curvatures[i]*floats.Dot(row, v)/float64(p.N), row)
	}
	m.survey(0, 0, p.N, curvatures)
	m.renew()
	got := make([]float64, p.Cols)
	m.solve(got, product)
	if off := floats.Distance(got, v, 2) / floats.Norm(v, 2); m.sample > 0.5 || off > 0.6 {
		t.Errorf("a sample of %v of the rows is off by %.2f", m.sample, off)
	}
}

// engineOf returns the engine of a finished run of newton on one simulated thread.
func engineOf(t *testing.T, f *fixture) *engine.Engine {
	t.Helper()
	var core *engine.Engine
	spy := newtonMethod
	spy.passes = func(e *engine.Engine, from []float64) engine.PassMethod {
		core = e
		return newNewton(e, from)
	}
	o := Options{Solver: spy.Name, Threads: 1, Simulate: true, Target: 1e-3, MaxPasses: 2}
	must(spy.run(t.Context(), f.Problem, o))
	return core
}

// spreadOut returns the problem with feature j renamed to place(j), among so many.
func spreadOut(f *fixture, features int, place func(j int) int) *Problem {
	offsets, indices, values := f.data.X.Raw()
	indices = slices.Clone(indices)
	for k, j := range indices {
		indices[k] = int32(place(int(j)))
	}
	wide := &datasets.Dataset{X: must(datasets.NewCSR(features, offsets, indices, values)), Labels: f.data.Labels}
	return must(NewProblem(wide, f.loss, f.book.Lambda))
}

// On wide data the engine renumbers the features and prefetches them. Neither may change a step.
func TestWideDataTakesTheSameSteps(t *testing.T) {
	const features, spread = 300, 500
	f := newFixture(Logistic, 120, features, 0.03, 1e-3)
	place := func(j int) int { return j*spread + 7 }
	wide := spreadOut(f, features*spread, place)
	for _, o := range []Options{
		{Update: Lazy},
		{Writes: CAS},
		{Words: words{"snapshot": "random"}},
		{Solver: "saga"},
		{Solver: "centralvr"},
		{Solver: "sgd", Threads: 3, Simulate: true},
		{Threads: 3, Simulate: true, Writes: Racy, Overlap: 0.5},
	} {
		o.Step, o.MaxPasses, o.Optimum = 0.5, 6, &Optimum{}
		want := make([]float64, features*spread)
		for j, x := range f.solve(t, o).Weights {
			want[place(j)] = x
		}
		if got := must(Solve(t.Context(), wide, o)).Weights; !slices.Equal(got, want) {
			t.Errorf("%s %s: off by %g", o.Solver, describe(o), floats.Distance(got, want, 2))
		}
	}

	// Real threads renumber in parts, and add up their full gradients in those numbers.
	r := must(Solve(t.Context(), wide, Options{Threads: 2, Target: 1e-13}))
	for j, want := range f.book.Minimiser() {
		if got := r.Weights[place(j)]; math.Abs(got-want) > 2e-5 {
			t.Fatalf("two threads give weight %d as %v, want %v", j, got, want)
		}
	}
}

func TestAutoSolvesUnscaledData(t *testing.T) {
	book := textbook.New(false, 270, 13, 1, 1.0/270)
	for _, row := range book.Rows {
		row[0], row[5] = 300+100*row[0], 1e4*row[5]
	}
	if passes := fixtureOf(book).passesTo(t, book.Minimiser(), Options{Solver: "auto"}); passes > 20 {
		t.Errorf("auto took %v passes", passes)
	}
}

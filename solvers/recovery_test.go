package solvers

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/synth"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/testkit/textbook"
)

// repeatedRows returns unit rows with random features and labels, of which a share are one and the same.
func repeatedRows(seed uint64, rows, features, length int, share float64) *datasets.Dataset {
	rng := rand.New(rand.NewPCG(seed, 0))
	draw := func() []int32 {
		row := make([]int32, length)
		for k := range row {
			row[k] = rng.Int32N(int32(features))
		}
		slices.Sort(row)
		return slices.Compact(row)
	}
	common, offsets := draw(), []int64{0}
	var indices []int32
	var labels []float64
	for range rows {
		row := draw()
		if rng.Float64() < share {
			row = common
		}
		indices = append(indices, row...)
		offsets, labels = append(offsets, int64(len(indices))), append(labels, float64(2*rng.IntN(2)-1))
	}
	values := slices.Repeat([]float64{1 / math.Sqrt(float64(length))}, len(indices))
	return &datasets.Dataset{X: must(datasets.NewCSR(features, offsets, indices, values)), Labels: labels}
}

// wantRecovery checks that o finds the weights of one thread, in at most three times its passes, and repeats.
func wantRecovery(t *testing.T, p *Problem, lambda float64, o Options) {
	t.Helper()
	serial := must(Solve(t.Context(), p, Options{Solver: o.Solver}))
	o.Optimum = serial.Options.Optimum
	r := must(Solve(t.Context(), p, o))
	if r.Status != Converged || r.Last().Passes > 3*serial.Last().Passes {
		t.Errorf("%s %s after %v passes; one thread takes %v",
			o.Solver, r.Reason, r.Last().Passes, serial.Last().Passes)
	}
	wantNear(t, o.Solver, r.Weights, serial.Weights, 2*math.Sqrt(2e-10/lambda))
	o.Simulate = true
	if !slices.Equal(must(Solve(t.Context(), p, o)).Weights, r.Weights) {
		t.Errorf("%s does not repeat on simulated threads", o.Solver)
	}
}

func TestSplitWritesRecoverFromRowsThatTheSampleMissed(t *testing.T) {
	const rows, wanted = 4000, 2
	for _, c := range []struct {
		length        int
		share, lambda float64
		ways          []Options
	}{
		{100, 0.06, 1.0 / rows, []Options{{Solver: "auto"}}},
		{30, 0.06, 0.2 / rows, []Options{{Solver: "saga", Writes: Split}, {Solver: "svrg", Writes: Split}}},
		{30, 0.1, 1.0 / rows, []Options{{Solver: "sdca", Writes: Split}}},
		{10, 0.12, 0.3 / rows, []Options{{Solver: "saga", Writes: Split}}}, // It rises far above its start first.
	} {
		for seed, found := uint64(0), 0; found < wanted && (found == 0 || !testing.Short()); seed++ {
			p := must(NewProblem(repeatedRows(seed, rows, 50_000, c.length, c.share), Squared, c.lambda))
			if p.p.Coherence().Product > 0.02 { // The sample has met the repeated row.
				continue
			}
			found++
			for _, o := range c.ways {
				o.Threads = 2
				wantRecovery(t, p, c.lambda, o)
			}
		}
	}
}

func TestSplitWritesOnFewRows(t *testing.T) {
	text := synth.Text{Top: 0.82, Head: 0.33, Tail: 1.5, Spread: 0.75, Topics: synth.Topics{Count: 2, Positive: 1}}
	for _, rows := range []int{60, 150} {
		data := generate(text, synth.Shape{Rows: rows, Features: 47_236, Nonzeros: 74})
		data.Normalize()
		for _, loss := range []Loss{Logistic, Squared} {
			p := must(NewProblem(data, loss, 1/float64(rows)))
			for _, solver := range []string{"saga", "sdca"} {
				wantRecovery(t, p, 1/float64(rows), Options{Solver: solver, Writes: Split, Threads: 2})
			}
		}
	}
}

func TestSplitWritesKeepTheirBatchOnUnalikeRows(t *testing.T) {
	p := must(NewProblem(repeatedRows(1, 4000, 5000, 30, 0), Squared, 1.0/4000))
	for _, solver := range []string{"svrg", "saga", "sdca"} {
		delay := must(Solve(t.Context(), p, Options{Solver: solver, Writes: Split, Threads: 2, Simulate: true})).Delay
		if delay.Mean < 0.65*float64(delay.Max) { // With one batch throughout it is three quarters.
			t.Errorf("%s has the delays %+v", solver, delay)
		}
	}
}

func TestSplitWritesStillDivergeAtTooLongAStep(t *testing.T) {
	f := newFixture(Squared, 2000, 50, 0.3, 1e-4)
	r := f.solve(t, Options{Solver: "saga", Writes: Split, Threads: 2, Simulate: true, Step: 3})
	if r.Status != Diverged {
		t.Errorf("it %s", r.Reason)
	}
}

// textbookCG returns the products with the Hessian that plain conjugate gradients need for a gap of 1e-10.
func textbookCG(book *textbook.Problem, p *Problem, optimum float64) float64 {
	d, n := len(book.Rows[0]), float64(len(book.Rows))
	x, residual := make([]float64, d), make([]float64, d)
	for i, row := range book.Rows {
		floats.AddScaled(residual, book.Labels[i]/n, row)
	}
	search, products := slices.Clone(residual), 0.0
	for ; p.Objective(x)-optimum > 1e-10; products++ {
		product := floats.ScaleTo(make([]float64, d), book.Lambda, search)
		for _, row := range book.Rows {
			floats.AddScaled(product, floats.Dot(row, search)/n, row)
		}
		size := floats.Dot(residual, residual)
		length := size / floats.Dot(search, product)
		floats.AddScaled(x, length, search)
		floats.AddScaled(residual, -length, product)
		floats.AddScaledTo(search, residual, floats.Dot(residual, residual)/size, search)
	}
	return products
}

func TestNewtonKeepsUpWithTextbookCG(t *testing.T) {
	for _, rows := range []int{150, 500} {
		f := newFixture(Squared, rows, 600, 0.03, 1e-4/float64(rows))
		r := f.solve(t, Options{Solver: "newton"})
		plain := textbookCG(f.book, f.Problem, r.Options.Optimum.Value)
		if r.Status != Converged || r.Last().Passes > 1.2*plain+2 {
			t.Errorf("on %d rows newton %s after %v passes, and plain CG takes %v",
				rows, r.Reason, r.Last().Passes, plain)
		}
	}
}

// The line search must end where f is least along the direction, of which the ridge is here the larger part.
func TestNewtonsLineSearchFindsTheMinimumAlongItsDirection(t *testing.T) {
	f := newFixture(Logistic, 100, 8, 1, 0.5)
	a := newNewton(engineOf(t, f), nil).(*newton)
	best := f.book.Minimiser()
	for _, want := range []float64{0.3, 3} {
		// The line runs from −2·best through best.
		floats.ScaleTo(a.origin, -2, best)
		floats.ScaleTo(a.direction, 3/want, best)
		for i, row := range f.book.Rows {
			a.margins[i], a.directionRates[i] = floats.Dot(row, a.origin), floats.Dot(row, a.direction)
		}
		wantRatio(t, "the length", a.lineSearch(-1), want, 0.1)
	}
}

// choosing returns auto with its choice replaced.
func choosing(choose func(*objective.Problem, int) []choice) *Method {
	m := autoMethod
	m.choose = choose
	return &m
}

// Gradient descent stalls on this problem, and the dual method then solves it.
func TestAutoHandsOverWhenAMethodStalls(t *testing.T) {
	f := newFixture(Logistic, 300, 120, 0.05, 0.003/300)
	want := f.book.Minimiser()
	for _, next := range []string{"acc-sdca", "newton"} {
		m := choosing(func(*objective.Problem, int) []choice {
			return []choice{{solver: "gd", threads: 1}, {solver: next, threads: 1}}
		})
		o, _, _ := Options{Solver: "auto"}.resolve(f.Problem)
		r := must(m.run(t.Context(), f.Problem, o))
		wantNear(t, next, r.Weights, want, 1.1*math.Sqrt(2e-10/f.book.Lambda))
		backwards := func(k int) bool {
			a, b := r.Trace[k], r.Trace[k+1]
			return b.Passes <= a.Passes || b.Seconds < a.Seconds || b.Steps < a.Steps || b.Gradients <= a.Gradients
		}
		rose := false
		for k := range len(r.Trace) - 1 {
			rose = rose || r.Trace[k+1].Gap > r.Trace[k].Gap
			if backwards(k) {
				t.Fatalf("the trace goes from %+v to %+v", r.Trace[k], r.Trace[k+1])
			}
		}
		if next == "newton" && rose {
			t.Error("newton did not go on from where gd stalled")
		}
		if r.Status != Converged || r.Options.Solver != "auto" || !strings.Contains(r.Picked, "passes "+next) {
			t.Errorf("auto picked %q and %s, with the options of %s", r.Picked, r.Reason, r.Options.Solver)
		}

		// The budget is for all the methods together.
		o.MaxPasses, o.Target, o.Optimum = 500, 1e-3, &Optimum{Value: -1}
		if r := must(m.run(t.Context(), f.Problem, o)); r.Last().Passes > 500 || r.Status != Budget {
			t.Errorf("auto %s after %v passes", r.Reason, r.Last().Passes)
		}
	}
}

func TestForecastOfAGeometricFall(t *testing.T) {
	var p progress
	for _, passes := range []float64{30, 60, 90} {
		p.levels = append(p.levels, level{passes, 1 + math.Pow(10, -passes/50)})
	}
	wantRatio(t, "the passes to go", p.forecast(), 500-90, 1e-3)
}

func TestAutoChoosesOnTheClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := smallFixtures()[0]
		m := choosing(func(p *objective.Problem, threads int) []choice {
			time.Sleep(7 * time.Second)
			return chooseMethods(p, threads)
		})
		o, _, _ := Options{Solver: "auto"}.resolve(f.Problem)
		if seconds := must(m.run(t.Context(), f.Problem, o)).Last().Seconds; seconds != 7 {
			t.Errorf("the run took %v seconds", seconds)
		}
	})
}

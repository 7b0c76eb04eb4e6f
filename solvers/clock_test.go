package solvers

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// These tests run on synctest's clock, which moves only during sleeps, so their times are exact.

// slowGroup makes each evaluation of the objective take an hour.
type slowGroup struct{ objective.Alone }

func (slowGroup) Sum([]float64) { time.Sleep(time.Hour) }

// slowAlgorithm makes each step take a second.
type slowAlgorithm struct{ Algorithm }

func (a slowAlgorithm) Read(t *Thread, i int) float64 {
	time.Sleep(time.Second)
	return a.Algorithm.Read(t, i)
}

// solveSlowly solves a problem of 24 rows at an hour an evaluation and a second a step.
// On threads, the set-up takes 5 seconds.
func solveSlowly(t *testing.T, o Options) *Result {
	t.Helper()
	f := smallFixtures()[0]
	problem := must(newProblem(f.data, f.loss, f.book.Lambda, slowGroup{}))
	o.Step, o.Optimum = naiveStep, &Optimum{}
	o, method, err := o.resolve(problem)
	if err != nil {
		t.Fatal(err)
	}
	slow := *method
	slow.New = func(e *Engine) Algorithm {
		time.Sleep(5 * time.Second)
		return slowAlgorithm{method.New(e)}
	}
	return must(slow.run(t.Context(), problem, o))
}

func TestClockCountsSetUpAndStepsButNotEvaluation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got []float64
		for _, point := range solveSlowly(t, Options{Solver: "sgd", MaxPasses: 3}).Trace {
			got = append(got, point.Seconds)
		}
		want := []float64{0, 5 + 24, 5 + 48, 5 + 72}
		if !slices.Equal(got, want) {
			t.Errorf("the trace is at %v seconds, want %v", got, want)
		}
	})
}

func TestTimeoutCountsStepsButNotEvaluation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := solveSlowly(t, Options{Solver: "sgd", MaxPasses: 10, Timeout: (5 + 72) * time.Second})
		if !r.TimedOut || r.Last().Steps != 72 {
			t.Errorf("%s after %d steps, want a timeout after 72", r.Reason, r.Last().Steps)
		}
	})
}

// sleeper's set-up takes 5 seconds, and an epoch one, and 7 for its full gradient, and one for each step.
type sleeper struct{}

func (sleeper) Epoch(e *Engine) {
	time.Sleep(time.Second)
	e.core.Visit(e.Rows(), func() { time.Sleep(7 * time.Second) })
	e.Steps(e.Rows())
}

func (sleeper) Read(*Thread, int) float64   { time.Sleep(time.Second); return 0 }
func (sleeper) Write(*Thread, int, float64) {}

func TestPhasesSayWhereTheTimeWent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := smallFixtures()[0]
		problem := must(newProblem(f.data, f.loss, f.book.Lambda, slowGroup{}))
		m := Method{New: func(*Engine) Algorithm { time.Sleep(5 * time.Second); return sleeper{} }}
		o := Options{Update: Dense, Threads: 1, MaxPasses: 4, Target: 1e-9, Optimum: &Optimum{}}
		for _, c := range []struct {
			stretch *Stretch
			want    Phases
		}{
			{nil, Phases{Setup: 5, Gradients: 14, Steps: 2 + 48}},
			{&Stretch{From: make([]float64, f.p.Cols), Steps: 30}, Phases{Setup: 5, Gradients: 14, Steps: 2 + 30}},
		} {
			o.Stretch = c.stretch
			r := must(m.run(t.Context(), problem, o))
			total := c.want.Setup + c.want.Gradients + c.want.Steps
			if r.Phases != c.want || r.Last().Seconds != total || r.SerialSeconds != total {
				t.Errorf("%+v in %v seconds, want %+v", r.Timing, r.Last().Seconds, c.want)
			}
		}
	})
}

package solvers

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vrbench/vrbench/internal/cluster"
	"github.com/vrbench/vrbench/internal/objective"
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

// slowLink makes each row that a worker visits take a second.
type slowLink struct{ cluster.Worker }

func (l slowLink) Compute(rows, entries int) {
	time.Sleep(time.Duration(rows) * time.Second)
	l.Worker.Compute(rows, entries)
}

// solveSlowly solves a problem of 24 rows at an hour an evaluation and a second a step.
// On threads, the set-up takes 5 seconds.
func solveSlowly(t *testing.T, o Options) *Result {
	t.Helper()
	f := smallFixtures()[0]
	problem := must(newProblem(f.data, f.loss, f.lambda, slowGroup{}))
	o.Step, o.Optimum = naiveStep, &Optimum{}
	o, method, err := o.resolve(problem)
	if err != nil {
		t.Fatal(err)
	}
	slow := *method
	mon := must(newMonitor(problem, &slow, o))
	if method.distributed == nil {
		slow.New = func(e *Engine) Algorithm {
			time.Sleep(5 * time.Second)
			return slowAlgorithm{method.New(e)}
		}
		solveOnThreads(t.Context(), problem.p, &slow, mon)
		return mon.result
	}
	slow.distributed = new(*method.distributed)
	slow.distributed.work = func(w *worker) {
		w.link = slowLink{w.link}
		method.distributed.work(w)
	}
	solveOnCluster(t.Context(), problem, &slow, mon)
	return mon.result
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
	for _, c := range []struct {
		solver  string
		timeout time.Duration
	}{
		{"sgd", (5 + 72) * time.Second},
		{"cvr-sync", 72 * time.Second},
	} {
		synctest.Test(t, func(t *testing.T) {
			r := solveSlowly(t, Options{Solver: c.solver, MaxPasses: 10, Timeout: c.timeout})
			if !r.TimedOut || r.Last().Steps != 72 {
				t.Errorf("%s %s after %d steps, want a timeout after 72", c.solver, r.Reason, r.Last().Steps)
			}
		})
	}
}

// The server looks at the time on every 16th message, which here is well inside the first pass.
func TestTimeoutHoldsBetweenEvaluations(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := solveSlowly(t, Options{Solver: "easgd", Period: 1, Timeout: 10 * time.Second})
		if !r.TimedOut || r.Last().Steps != 16 {
			t.Errorf("%s after %d steps, want a timeout after 16", r.Reason, r.Last().Steps)
		}
	})
}

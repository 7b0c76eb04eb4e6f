package cluster

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// parabola returns f(x) = (x − 2)²/2 + x²/2 = 1 + (x − 1)², for which f(0) = 2 and f′(0) = −2,
// as the mean of n equal rows.
func parabola(t *testing.T, n int, group objective.Group) *objective.Problem {
	t.Helper()
	x, err := datasets.NewDense(n, 1, slices.Repeat([]float64{1}, n))
	if err != nil {
		t.Fatal(err)
	}
	p, err := objective.NewSquared(&datasets.Dataset{X: x, Labels: slices.Repeat([]float64{2}, n)}, 1, group)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func watch(t *testing.T, p *objective.Problem, goal engine.Goal) *engine.Monitor {
	t.Helper()
	goal.Optimum = 1
	monitor, err := engine.NewMonitor(p, goal)
	if err != nil {
		t.Fatal(err)
	}
	return monitor
}

// slowGroup makes each evaluation of the objective take an hour on synctest's clock.
type slowGroup struct{ objective.Alone }

func (slowGroup) Sum([]float64) { time.Sleep(time.Hour) }

// idling is a method whose workers draw a row in a second, and then send a message that changes nothing.
type idling struct{ synchronous bool }

func (idling) Prepare() {}

func (m idling) Serve(s *Server) {
	for more := true; more; {
		if m.synchronous {
			s.Sum(nil)
			more = s.EndRound()
		} else {
			worker, _ := s.Receive()
			s.Reply(worker, Continue)
			more = s.Proceed()
		}
	}
}

func (m idling) Work(w *Worker) {
	for more := true; more; {
		time.Sleep(time.Second)
		w.Draw()
		if m.synchronous {
			w.Sum()
			more = w.EndRound()
		} else {
			more = w.Exchange() != Stop
		}
	}
}

var threeWorkers = Config{Workers: 3, Vectors: 1, Model: Model{Bandwidth: 1, Spread: 1}}

func TestServerStopsInTime(t *testing.T) {
	for _, c := range []struct {
		name      string
		method    idling
		timeout   time.Duration
		cancelled bool
		wantSteps int64
	}{
		{"the deadline counts steps and not evaluations", idling{synchronous: true}, 12 * time.Second, false, 12},
		// An asynchronous server looks at the time on every 16th message, which here is inside the first pass.
		{"the deadline holds between evaluations", idling{}, 10 * time.Second, false, 16},
		{"so does the context", idling{}, 0, true, 16},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if c.cancelled {
				cancel()
			}
			p := parabola(t, 24, slowGroup{})
			monitor := watch(t, p, engine.Goal{MaxPasses: 10, Timeout: c.timeout})
			_, err := Run(ctx, p, threeWorkers, c.method, monitor)
			steps := monitor.Trace[len(monitor.Trace)-1].Steps
			if err != nil || !monitor.TimedOut || steps != c.wantSteps {
				t.Errorf("%s: it %s after %d steps, with the error %v", c.name, monitor.Reason, steps, err)
			}
		})
	}
}

// quitting is a method whose server returns too soon.
type quitting struct{ idling }

func (quitting) Serve(*Server) {}

func TestAServerThatReturnsEarlyIsAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := parabola(t, 24, objective.Alone{})
		monitor := watch(t, p, engine.Goal{MaxPasses: 1})
		if _, err := Run(t.Context(), p, threeWorkers, quitting{}, monitor); err == nil {
			t.Error("a run without an end passed for a result")
		}
	})
}

// Over MPI, iterates are scored in batches, so the run has gone on beyond the one that converged.
func TestBatchEndsAtItsFirstConvergedIterate(t *testing.T) {
	p := parabola(t, 1, objective.Alone{})
	monitor := watch(t, p, engine.Goal{Target: 0.25})
	s := newServer(t.Context(), p, threeWorkers, monitor)
	s.link = NewMPIServer(nil, 0) // Only its clock is used.
	for _, x := range []float64{0.25, 0.5, 1} {
		s.X[0] = x
		s.count(s.message, 1)
		s.keep()
	}
	more := s.inspect()

	if more || monitor.Status != engine.Converged || len(monitor.Trace) != 3 || monitor.Weights[0] != 0.5 {
		t.Errorf("%q at %v with trace %+v, want convergence at the second iterate",
			monitor.Status, monitor.Weights, monitor.Trace)
	}
	if s.Report.Messages != 4 || s.Report.Bytes != 4*8 {
		t.Errorf("%+v, want two exchanges of one number", s.Report)
	}
}

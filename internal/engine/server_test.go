package engine

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vrbench/vrbench/internal/engine/cluster"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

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
			s.Reply(worker, cluster.Continue)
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
			more = w.Exchange() != cluster.Stop
		}
	}
}

var threeWorkers = ClusterConfig{Workers: 3, Vectors: 1, Model: cluster.Model{Bandwidth: 1, Spread: 1}}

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
			monitor := watch(t, p, Goal{MaxPasses: 10, Timeout: c.timeout})
			_, err := RunOnCluster(ctx, p, threeWorkers, c.method, monitor)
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
		monitor := watch(t, p, Goal{MaxPasses: 1})
		if _, err := RunOnCluster(t.Context(), p, threeWorkers, quitting{}, monitor); err == nil {
			t.Error("a run without an end passed for a result")
		}
	})
}

// Over MPI, iterates are scored in batches, so the run has gone on beyond the one that converged.
func TestBatchEndsAtItsFirstConvergedIterate(t *testing.T) {
	p := parabola(t, 1, objective.Alone{})
	monitor := watch(t, p, Goal{Target: 0.25})
	s := newServer(t.Context(), p, threeWorkers, monitor)
	s.link = cluster.NewMPIServer(nil, 0) // Only its clock is used.
	for _, x := range []float64{0.25, 0.5, 1} {
		s.X[0] = x
		s.count(s.message, 1)
		s.keep()
	}
	more := s.inspect()

	if more || monitor.Status != Converged || len(monitor.Trace) != 3 || monitor.Weights[0] != 0.5 {
		t.Errorf("%q at %v with trace %+v, want convergence at the second iterate",
			monitor.Status, monitor.Weights, monitor.Trace)
	}
	if s.Report.Messages != 4 || s.Report.Bytes != 4*8 {
		t.Errorf("%+v, want two exchanges of one number", s.Report)
	}
}

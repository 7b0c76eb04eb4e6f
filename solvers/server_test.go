package solvers

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/cluster"
)

func TestServerStopsInsideAPassWhenItsBudgetEnds(t *testing.T) {
	r := smallFixtures()[0].solve(t, Options{Solver: "easgd", Period: 1, MaxPasses: 1.5})
	if r.Status != Budget || r.Last().Steps != 36 {
		t.Errorf("%s after %d steps, want 1.5·24", r.Reason, r.Last().Steps)
	}
}

func TestServerStopsInsideAPassWhenCancelled(t *testing.T) {
	problem := smallFixtures()[0].Problem
	o, method, err := Options{Solver: "easgd", Period: 1, Optimum: &Optimum{}}.resolve(problem)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	mon := must(newMonitor(problem, method, o))
	solveOnCluster(ctx, problem, method, mon) // Solve would discard the result.

	steps := mon.result.Last().Steps
	if steps != 16 {
		t.Errorf("stopped after %d steps, want the 16 before the first look at the context", steps)
	}
}

// Over MPI, iterates are scored in batches, so the run has gone on beyond the one that converged.
func TestBatchEndsAtItsFirstConvergedIterate(t *testing.T) {
	mon := must(newMonitor(parabola(), &easgd, Options{Target: 0.25, Optimum: &Optimum{Value: 1}}))
	s := newServer(t.Context(), mon, easgd.distributed, time.Now())
	s.link = cluster.NewMPIServer(nil, 0) // Only its clock is used.
	for _, x := range []float64{0.25, 0.5, 1} {
		s.x[0] = x
		s.count(s.message, 1)
		s.keep()
	}
	more := s.inspect()

	r := mon.result
	if more || r.Status != Converged || len(r.Trace) != 3 || !slices.Equal(r.Weights, []float64{0.5}) {
		t.Errorf("%q at %v with trace %+v, want convergence at the second iterate", r.Status, r.Weights, r.Trace)
	}
	if r.Messages != 4 || r.Bytes != 4*8 {
		t.Errorf("%d messages and %d bytes, want those of two exchanges of one number", r.Messages, r.Bytes)
	}
}

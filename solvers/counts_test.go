package solvers

import (
	"math"
	"testing"
)

// work is what a run counts. Its visits to rows are its passes times n.
type work struct{ visits, steps, gradients, stored int }

// wantWork runs o on 24 rows and 7 features, with a budget of the given visits, and checks its counts.
func wantWork(t *testing.T, o Options, budget int, want work) *Result {
	t.Helper()
	o.Step, o.MaxPasses = 0.01, float64(budget)/24
	r := smallFixtures()[1].solve(t, o)
	last := r.Last()
	got := work{int(math.Round(24 * last.Passes)), int(last.Steps), int(last.Gradients), r.StoredGradients}
	if got != want {
		t.Errorf("%s %s: counted %+v, want %+v", o.Solver, describe(o), got, want)
	}
	return r
}

func TestThreadsCountTheirWork(t *testing.T) {
	// Two epochs, each of a full gradient and 24 steps of two gradients.
	svrgWork := work{visits: 2 * (24 + 24), steps: 2 * 24, gradients: 2 * (24 + 2*24)}
	// A pass to fill the table, and three of steps.
	sagaWork := work{visits: 24 + 72, steps: 72, gradients: 24 + 72, stored: 24}

	for _, c := range []struct {
		o    Options
		want work
	}{
		{Options{Solver: "svrg"}, svrgWork},
		{Options{Solver: "svrg", Update: Lazy}, svrgWork},
		{Options{Solver: "svrg", Threads: 2}, svrgWork},
		{Options{Solver: "svrg", Threads: 3, Simulate: true}, svrgWork},
		{Options{Solver: "svrg", Threads: 3, Simulate: true, Writes: Replica}, svrgWork},
		{Options{Solver: "svrg", Epoch: 2}, work{visits: 2 * (24 + 48), steps: 2 * 48, gradients: 2 * (24 + 2*48)}},
		{Options{Solver: "saga"}, sagaWork},
		{Options{Solver: "saga", Threads: 2}, sagaWork},
		{Options{Solver: "sag"}, sagaWork},
		// Two epochs of 48 steps. The first refreshes all rows, and the second only those outside S:
		// half of them, and then three quarters. That share of the steps takes a second gradient.
		{Options{Solver: "hsag"}, work{visits: 24 + 12 + 96, steps: 96, gradients: 24 + 12 + 96 + 48, stored: 12}},
		{
			Options{Solver: "hsag", Parameters: numbers{"saga_share": 0.25}},
			work{visits: 24 + 18 + 96, steps: 96, gradients: 24 + 18 + 96 + 72, stored: 6},
		},
		{Options{Solver: "sgd"}, work{visits: 72, steps: 72, gradients: 72}},
		{Options{Solver: "centralvr"}, work{visits: 72, steps: 72, gradients: 72, stored: 24}},
		// An iteration is an epoch of SVRG with a single step.
		{Options{Solver: "gd"}, work{visits: 3 * (24 + 1), steps: 3, gradients: 3 * (24 + 2)}},
	} {
		wantWork(t, c.o, c.want.visits, c.want)
	}
}

// The shards have 5, 7 and 12 rows. An exchange is 2 messages, and a sum over the three workers is 6.
func TestClustersCountTheirWorkAndTraffic(t *testing.T) {
	for _, c := range []struct {
		o                 Options
		budget            int
		want              work
		messages, vectors int64
	}{
		{ // Three rounds.
			o: Options{Solver: "cvr-sync"}, budget: 72,
			want:     work{visits: 72, steps: 72, gradients: 72, stored: 24},
			messages: 3 * 6, vectors: 2,
		},
		{ // One round, and then epochs that end 5, 7, 10 and 12 seconds later: 24 + 5 + 7 + 5 + 12 rows.
			o: Options{Solver: "cvr-async"}, budget: 48,
			want:     work{visits: 53, steps: 53, gradients: 53, stored: 24},
			messages: 6 + 4*2, vectors: 2,
		},
		{ // Two rounds, each of a full gradient, 48 steps and two sums.
			o: Options{Solver: "d-svrg"}, budget: 144,
			want:     work{visits: 2 * (24 + 48), steps: 2 * 48, gradients: 2 * (24 + 2*48)},
			messages: 2 * 2 * 6, vectors: 1,
		},
		{ // A full gradient, and six exchanges of 24/3 steps.
			o: Options{Solver: "d-saga"}, budget: 72,
			want:     work{visits: 24 + 6*8, steps: 6 * 8, gradients: 24 + 6*8, stored: 24},
			messages: 6 + 6*2, vectors: 2,
		},
		{ // As d-svrg, with an exchange for each step.
			o: Options{Solver: "ps-svrg"}, budget: 144,
			want:     work{visits: 2 * (24 + 48), steps: 2 * 48, gradients: 2 * (24 + 2*48)},
			messages: 2 * (2*6 + 48*2), vectors: 1,
		},
		{ // Five exchanges of 16 steps.
			o: Options{Solver: "easgd"}, budget: 80,
			want:     work{visits: 80, steps: 80, gradients: 80},
			messages: 5 * 2, vectors: 1,
		},
	} {
		r := wantWork(t, onUnevenShards(c.o), c.budget, c.want)
		bytes := c.messages * c.vectors * 7 * 8
		if r.Messages != c.messages || r.Bytes != bytes {
			t.Errorf("%s: %d messages and %d bytes, want %d and %d", c.o.Solver, r.Messages, r.Bytes, c.messages, bytes)
		}
	}
}

package solvers

import (
	"math"
	"testing"

	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/engine/iterate"
)

// standIn returns one of the papers' problems, with its rows and features cut to a share.
func standIn(name string, share float64) *Problem {
	entry, _, _ := catalog.Lookup(name)
	shape := entry.Shape
	shape.Rows, shape.Features = int(share*float64(shape.Rows)), int(share*float64(shape.Features))
	data := generate(entry.Model, shape)
	if entry.Graph {
		return must(NewProblem(data, VertexCover, 0))
	}
	data.Normalize()
	return must(NewProblem(data, Logistic, 2/float64(shape.Rows)))
}

// A vector for each thread would take 8 bytes for each thread and feature.
func TestMemoryDoesNotGrowAsThreadsTimesFeatures(t *testing.T) {
	for _, c := range []struct {
		data   string
		share  float64
		update Update
	}{{"eswiki-2013", 0.01, Sparse}, {"news20", 0.1, Lazy}, {"news20", 0.1, Sparse}, {"news20", 0.1, Dense}} {
		p := standIn(c.data, c.share)
		memory := func(threads int) float64 {
			stretch := &Stretch{From: make([]float64, p.p.Cols), Steps: 64}
			o := Options{Update: c.update, Threads: threads, Sampling: Uniform, Step: 1e-9, Stretch: stretch}
			return float64(must(Solve(t.Context(), p, o)).Memory)
		}
		if growth := (memory(64) - memory(16)) / 48 / float64(p.p.Cols); growth > 1.5 {
			t.Errorf("%s, %s: %.2f bytes for each thread and feature", c.data, c.update, growth)
		}
	}
}

// batching gives simulated threads the lazy counter of real ones.
type batching struct {
	Algorithm
	own []*iterate.Lazy
}

func (b batching) Epoch(e *Engine) {
	publish := func() {
		for _, lazy := range b.own {
			lazy.Publish()
		}
	}
	e.Refresh()
	publish()
	e.Steps(e.EpochSteps())
	publish()
}

func TestPublishingTheLazyCounterInBatchesCostsNoPasses(t *testing.T) {
	p := standIn("rcv1", 0.25)
	o := Options{Update: Lazy, Sampling: Uniform, Epoch: 2, Simulate: true, Optimum: new(must(p.Optimum(t.Context())))}
	for _, o.Threads = range []int{2, 10, 16} {
		o, m, _ := o.resolve(p)
		exact := must(m.run(t.Context(), p, o))
		m.New = func(e *Engine) Algorithm {
			b := batching{Algorithm: svrgMethod.New(e)}
			for _, thread := range e.core.Team {
				b.own = append(b.own, thread.X.(*iterate.Lazy).ForThread())
				thread.X = b.own[thread.ID]
			}
			return b
		}
		batched := must(m.run(t.Context(), p, o))
		t.Log(o.Threads, exact.Last(), batched.Last())
		if batched.Last().Passes != exact.Last().Passes || batched.Last().Gap == exact.Last().Gap {
			t.Errorf("%d threads end at %+v, and with an exact count at %+v", o.Threads, batched.Last(), exact.Last())
		}
	}
}

// Lock-free Hogwild! must stream no vector that its locked twin skips.
func TestDenseSGDNeverReadsTheMeanGradient(t *testing.T) {
	const d = 3 * iterate.SweepBlock
	for _, f := range []*fixture{newFixture(Logistic, 4, d, 0.1, 0.1), newFixture(Logistic, 4, d, 1, 0.1)} {
		locked := iterate.NewDense(f.p, iterate.Access{}, true)
		free := iterate.NewDense(f.p, iterate.Access{}, true).WithSweep(iterate.NewSweep(d, 1))
		atomic := iterate.NewDense(f.p, iterate.Access{AtomicX: true}, true)
		for _, x := range []*iterate.Dense{locked, free, atomic} {
			for j := range x.Mean {
				x.Mean[j] = math.NaN()
			}
			x.Step(0, 0.5, 1, 0)
			x.Step(1, 0.5, 1, 0)
			wantNear(t, "x", x.X, locked.X, 1e-15)
		}
	}
}

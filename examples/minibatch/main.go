// Command minibatch is vrbench with mini-batch SVRG (Konečný, Liu, Richtárik and Takáč 2016). A step reads
// the slopes of b rows at one x, and then gives each row SVRG's update with η/b.
// The method counts nothing itself: the engine sees which rows it touches.
//
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"os"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.Register(method)
	os.Exit(vrbench.Main())
}

var method = solvers.Method{
	Name:    "minibatch",
	Summary: "SVRG on several rows at a time",
	New:     newMiniBatch,
	Step: func(s solvers.Scale) float64 {
		// A batch of b rows is as stale as b threads are, and each of P threads has one under way.
		b, threads := s.Options.Parameter("batch"), float64(s.Options.Threads)
		return b / (2*s.Smoothness + s.Ridge*float64(s.Rows) + b*threads*s.MeanSmoothness())
	},
	Epoch: 1,
	Parameters: []solvers.Parameter{
		{Name: "batch", Usage: "the rows in a step", Default: 8, Min: 1, Max: 1e6, Integer: true},
	},
	Mean:     solvers.FixedMean,
	Proximal: true, // It moves x only by Thread.Step.
}

type miniBatch struct {
	size    int
	batches [][]member // By thread.
}

// A member is a row of a batch, with how its slope has changed since the snapshot.
type member struct {
	row    int
	change float64
}

func newMiniBatch(e *solvers.Engine) solvers.Algorithm {
	o := e.Options()
	m := &miniBatch{size: int(o.Parameter("batch"))}
	for range o.Threads {
		m.batches = append(m.batches, make([]member, m.size))
	}
	e.SetStep(o.Step / float64(m.size))
	return m
}

// Epoch takes a snapshot, and then as many batches as have the rows of SVRG's epoch.
func (m *miniBatch) Epoch(e *solvers.Engine) {
	e.Refresh()
	e.Steps(max(1, e.EpochSteps()/m.size))
}

// Read fills the thread's batch, which starts with the step's own row.
func (m *miniBatch) Read(t *solvers.Thread, i int) float64 {
	batch := m.batches[t.Index()]
	for k := range batch {
		if k > 0 {
			i = t.Draw()
		}
		batch[k] = member{i, t.Slope(i) - t.Stored(i)}
	}
	return 0
}

func (m *miniBatch) Write(t *solvers.Thread, _ int, _ float64) {
	for _, member := range m.batches[t.Index()] {
		t.Step(member.row, member.change, 0)
	}
}

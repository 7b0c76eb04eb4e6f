// Command mig is vrbench with sparse asynchronous MiG (Zhou, Shang and Cheng 2018), whose threads share two vectors
// of its own. An epoch has a snapshot x̃, and m steps that each work on the features of one row:
//
//	y ← θx + (1 − θ)x̃
//	x ← x − η((sᵢ(y) − s̃ᵢ)·aᵢ + (ḡ + λy)/p)
//
// Then x̃ ← θx̄ + (1 − θ)x̃, where x̄ is the mean of the epoch's x.
// The engine's x is the snapshot, and is what is scored.
//
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"os"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.Register(method)
	os.Exit(vrbench.Main())
}

var method = solvers.Method{
	Name:    "mig",
	Summary: "MiG, an accelerated SVRG that stays sparse and asynchronous",
	New:     newMiG,
	Step: func(s solvers.Scale) float64 {
		return 1 / (s.Options.Parameter("theta") * (3*s.Smoothness + 2*s.Ridge*float64(s.Rows)))
	},
	Epoch: 2,
	Parameters: []solvers.Parameter{
		{Name: "theta", Usage: "θ, x's share of the point where slopes are taken", Default: 0.5, Min: 1e-6, Max: 1},
	},
	Mean:          solvers.FixedMean,
	Updates:       []solvers.Update{solvers.Sparse},
	Unconstrained: true,
}

type mig struct {
	x, average    *solvers.Vector
	theta, lambda float64
	perStep       float64 // The share of an epoch that passes between two steps of one thread.
	threads       []thread

	// Steps only read these.
	snapshot, mean, shares []float64
	scratch                []float64
}

type thread struct {
	gradient []float64 // On the row's features.
	done     float64   // The share of the epoch, as far as this thread can tell.
	_        [128]byte // It keeps the threads off each other's cache lines.
}

func newMiG(e *solvers.Engine) solvers.Algorithm {
	o, d := e.Options(), e.Features()
	return &mig{
		x: e.NewVector(), average: e.NewVector(), theta: o.Parameter("theta"), lambda: e.Lambda(),
		perStep: float64(o.Threads) / float64(e.EpochSteps()), threads: make([]thread, o.Threads),
		snapshot: make([]float64, d), mean: make([]float64, d), shares: e.Shares(), scratch: make([]float64, d),
	}
}

func (m *mig) Epoch(e *solvers.Engine) {
	e.Refresh()
	e.CopyMean(m.mean)
	m.x.CopyTo(m.scratch)
	m.average.Set(m.scratch)
	for k := range m.threads {
		m.threads[k].done = 0
	}

	before := e.Taken()
	e.Steps(e.EpochSteps())
	if e.Taken()-before < int64(e.EpochSteps()) {
		return // The run has ended, and x̄ is no mean yet.
	}
	m.average.CopyTo(m.scratch)
	floats.Scale(1-m.theta, m.snapshot)
	floats.AddScaled(m.snapshot, m.theta, m.scratch)
	e.SetX(m.snapshot)
}

// Read works out the whole step, and leaves it with the thread.
func (m *mig) Read(t *solvers.Thread, i int) float64 {
	own, row := &m.threads[t.Index()], t.Row(i)
	features, values := row.Entries()
	y := m.x.Load(t, i, own.gradient)
	for k, j := range features {
		y[k] = m.theta*y[k] + (1-m.theta)*m.snapshot[j]
	}
	change := row.Slope(floats.Dot(values, y)) - t.Stored(i)
	own.gradient = y // Each entry of y is needed once more, and then gives way.
	for k, j := range features {
		own.gradient[k] = change*values[k] + (m.mean[j]+m.lambda*y[k])/m.shares[j]
	}
	return 0
}

// Write moves x, and x̄ by the share of the epoch's iterates that will have this move in them.
func (m *mig) Write(t *solvers.Thread, i int, _ float64) {
	own := &m.threads[t.Index()]
	m.x.Add(t, i, own.gradient, -t.Eta())
	m.average.Add(t, i, own.gradient, -t.Eta()*max(1-own.done, 0))
	own.done += m.perStep
}

// Command loopless is vrbench with one more solver: SVRG that takes its snapshots at random times.
// It uses only exported packages, so it builds in a module of its own.
package main

import (
	"math/rand/v2"
	"os"

	"github.com/vrbench/vrbench"
	"github.com/vrbench/vrbench/solvers"
)

func main() {
	solvers.Register(method)
	os.Exit(vrbench.Main())
}

var method = solvers.Method{
	Name:    "loopless",
	Summary: "SVRG with snapshots at random times",
	New: func(e *solvers.Engine) solvers.Algorithm {
		return loopless{rand.New(rand.NewPCG(e.Options().Seed, 1))}
	},
	Step: func(s solvers.Scale) float64 { return 1 / (4*s.Smoothness + s.Ridge*float64(s.Rows)) },
}

type loopless struct{ rng *rand.Rand }

// Epoch takes a snapshot, and then n steps on average.
func (l loopless) Epoch(e *solvers.Engine) {
	e.Refresh()
	e.Steps(1 + int(l.rng.ExpFloat64()*float64(e.Rows())))
}

// Read and Write are SVRG's step: x ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx).
func (loopless) Read(t *solvers.Thread, i int) float64 { return t.Slope(i) }

func (loopless) Write(t *solvers.Thread, i int, slope float64) { t.Step(i, slope-t.Stored(i), 0) }

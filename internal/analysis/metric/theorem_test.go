package metric_test

import (
	"testing"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
	"github.com/vrbench/vrbench/solvers"
)

const theorems = `
data: {a: {}}
variants: {svrg: {theorem: reddi-2}, hsag: {theorem: reddi-1}}
sweeps: {simulated: {threads: [1, 3]}}
`

func TestRateIsTheMeanFactorOfWholeEpochs(t *testing.T) {
	e := invented.New(t, theorems)
	run := invented.Run(1, 0.9, 0.5, 0.4, 0.05, 0.04) // An epoch of n steps is two checks.
	snapshot := invented.Run(1, 0.9, 0.5, 0.25)
	snapshot.Trace[3].Steps = snapshot.Trace[2].Steps // The epoch ends at its random snapshot.
	c := e.Ran("svrg", 1, run, snapshot, invented.Diverged(run))
	for _, m := range []spec.Metric{spec.Rate, spec.Contraction} {
		wantReps(t, e.Measure(c, m, stopRule), is((0.5+0.1)/2), is(0.25), never)
	}
	c = e.Ran("svrg", 1, run)
	c.Record.Options.Epoch = 2
	wantReps(t, e.Measure(c, spec.Rate, stopRule), is(0.05))
}

func TestContractionOfALyapunovFunctionNeedsItsFactors(t *testing.T) {
	e := invented.New(t, theorems)
	run := invented.Run(1, 0.9, 0.125)
	run.Factors = []float64{0.2, 0.3, 0.7}
	c := e.Ran("hsag", 1, run)
	wantMissing(t, e.Measure(c, spec.Contraction, stopRule), "as_analysed")
	c.Record.Settings.Analysed = "reddi-1"
	wantReps(t, e.Measure(c, spec.Contraction, stopRule), is(0.4))
	wantReps(t, e.Measure(c, spec.Rate, stopRule), is(0.125))
}

func TestBoundFollowsEachRepetitionsDrawAndStep(t *testing.T) {
	e := invented.New(t, theorems)
	c := e.Ran("svrg", 3, invented.Timed(1, 1)...)
	r := c.Record
	r.Lambda, r.Smoothness, r.Settings.Tunings = 1, 2, 2
	r.Options = store.Options{
		Solver: "svrg", Threads: 1, Simulate: true, Epoch: 4, Step: 0.025,
		Snapshot: "random", Sampling: solvers.Uniform, Update: solvers.Dense,
	}
	c.Samples[1].Draw = &store.Draw{Smoothness: 4}
	c.Samples[1].Tuning = &store.Tuning{Winner: store.Trial{StepOverL: 0.1}}
	// Without delay, θ = (1/(ληm) + 4ηL)/(1 − 4ηL). Here ληm = 10, and ηL is 0.05 and then 0.1.
	wantReps(t, e.Measure(c, spec.Bound, stopRule), is(0.3/0.8), is(0.5/0.6))

	// Modelled threads and split writes have no bound on their delay, which must not pass for a delay of 0.
	r.Options.Threads = 3
	wantMissing(t, e.Measure(c, spec.Bound, stopRule), "no theorem's conditions")

	// With s = LΔτ²η² = 2 · 0.5 · 4 · 0.025² = 0.0025, 4ηL becomes 4L(η + s)/(1 − 2Ls) = 0.22/0.99 = 2/9.
	c.Samples, r.Options.MaxDelay = c.Samples[:1], 2
	e.Manifest.Data[0].Overlap = &workload.Overlap{Delta: 0.5}
	wantReps(t, e.Measure(c, spec.Bound, stopRule), is((0.1+2.0/9)/(7.0/9)))

	r.Options.Step = 1
	wantMissing(t, e.Measure(c, spec.Bound, stopRule), "no theorem's conditions")
}

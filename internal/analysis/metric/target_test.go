package metric_test

import (
	"testing"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestCostIsThatOfTheFirstCheckAtTheTarget(t *testing.T) {
	e := invented.New(t, grid)
	c := e.Ran("svrg", 1, invented.Run(1, 0.1, 0.01, 0.5, 1e-10))
	for cost, perPass := range map[spec.Metric]float64{
		spec.Seconds: 2, spec.Passes: 1, spec.Gradients: 3, spec.Steps: 0.5,
	} {
		wantReps(t, e.Measure(c, cost, stopRule), is(4*perPass))
		wantReps(t, e.Measure(c, cost, gap(0.1)), is(perPass))
		wantReps(t, e.Measure(c, cost, gap(0.09)), is(2*perPass))
		wantReps(t, e.Measure(c, cost, gap(1e-12)), atLeast(4*perPass))
	}
}

func TestMissedTargetGivesOnlyABound(t *testing.T) {
	e := invented.New(t, grid)
	run := invented.Run(1, 0.1, 0.01)
	c := e.Ran("svrg", 1, invented.OutOfPasses(run), invented.TimedOut(run), invented.Diverged(run))
	wantReps(t, e.Measure(c, spec.Passes, stopRule), atLeast(2), atLeast(2), never)
	wantReps(t, e.Measure(c, spec.Passes, gap(0.1)), is(1), is(1), never)
}

func TestProgressIsAShareOfTheRunsOwnDecrease(t *testing.T) {
	e := invented.New(t, grid)
	run := invented.Run(10, 5, 4, 2, 3) // 75% of the way from 10 to 2 is 4.
	c := e.Ran("svrg", 1, run, invented.TimedOut(run), invented.Run(1, 2))
	wantReps(t, e.Measure(c, spec.Passes, spec.Target{Error: spec.Progress, Level: 0.75}),
		is(2), atLeast(2), atLeast(1))
}

func TestGradientTargetReadsTheGradientNorm(t *testing.T) {
	e := invented.New(t, grid)
	run := invented.Run(1, 1e-6, 1e-7, 1e-8)
	for k, norm := range []float64{1, 0.1, 0.01, 1e-5} {
		run.Trace[k].GradientNorm = norm
	}
	c := e.Ran("sgd", 1, run)
	wantReps(t, e.Measure(c, spec.Passes, spec.Target{Error: spec.Gradient, Level: 0.01}), is(2))
	wantReps(t, e.Measure(c, spec.FinalError, stopRule), is(1e-5))
	wantReps(t, e.Measure(c, spec.FinalError, gap(1)), is(1e-8))
}

func TestEachDrawIsNormalisedByItsOwnLowestGap(t *testing.T) {
	e := invented.New(t, grid)
	redrawn := func(s store.Sample) store.Sample {
		s.Draw = &store.Draw{Digest: "second"}
		return s
	}
	c := e.Ran("svrg", 1, invented.Run(10, 6, 4), redrawn(invented.Run(10, 8, 8)))
	e.Ran("saga", 1, invented.Run(10, 2, 3), redrawn(invented.Run(10, 6)))
	e.RanAt(spec.Cell{Data: "b"}, redrawn(invented.Run(10, 0)))
	// (4 − 2)/(10 − 2) and (8 − 6)/(10 − 6).
	wantReps(t, e.Measure(c, spec.FinalNormalised, stopRule), is(0.25), is(0.5))
	wantReps(t, e.Measure(c, spec.Passes, spec.Target{Error: spec.Normalised, Level: 0.3}), is(2), atLeast(2))
}

func TestStepSpan(t *testing.T) {
	reached := invented.Run(1, 1e-10)
	missed := invented.OutOfPasses(invented.Run(1, 0.5))
	late := invented.TimedOut(invented.Run(1, 0.5))
	e := invented.New(t, "{data: {a: {}}, variants: {svrg: {}}, sweeps: {s: {threads: [1, 2], steps: [1, 2, 8, 16]}}}")
	// Each column is a repetition.
	c := e.RanAt(spec.Cell{At: "step=1"}, missed, missed, reached, missed, late)
	e.RanAt(spec.Cell{At: "step=2"}, reached, missed, reached, missed, reached)
	e.RanAt(spec.Cell{At: "step=8"}, reached, missed, missed, reached, missed)
	wantMissing(t, e.Measure(c, spec.StepSpan, stopRule), "not run")
	e.RanAt(spec.Cell{At: "step=16"}, invented.Diverged(missed), missed, missed, reached, missed)
	// 8/2; none; 2/1 and 16/8 at the edges; 2/2 beside a run that might yet have arrived.
	wantReps(t, e.Measure(c, spec.StepSpan, stopRule), is(4), is(0), atLeast(2), atLeast(2), atLeast(1))
}

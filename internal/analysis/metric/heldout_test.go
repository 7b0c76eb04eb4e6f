package metric_test

import (
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestMetricsOfTestRows(t *testing.T) {
	run := invented.Run(1, 1e-2, 1e-5, 1e-10)
	for k, wrong := range []float64{0.5, 0.1, 0, 0.2} {
		run.Trace[k].TestError, run.Trace[k].TestLoss = wrong, 1+wrong
	}
	e := invented.New(t, grid)
	c := e.Ran("svrg", 1, run, invented.OutOfPasses(run), invented.TimedOut(run), invented.Diverged(run))
	wantMissing(t, e.Measure(c, spec.TestLoss, stopRule), "no test rows")
	c.Record.Data.Test = workload.TestFacts{Rows: 10}
	wantMissing(t, e.Measure(c, spec.TestError, stopRule), "no classes")

	c.Record.Data.Test.Classes = true
	unknown := metric.Span{Hi: inf}
	wantReps(t, e.Measure(c, spec.TestError, stopRule), is(0.2), is(0.2), unknown, never)
	wantReps(t, e.Measure(c, spec.TestLoss, gap(0.1)), is(1.1), is(1.1), is(1.1), never)
	wantReps(t, e.Measure(c, spec.TestLoss, gap(1e-12)), unknown, unknown, unknown, never)
	wantReps(t, e.Measure(c, spec.Passes, spec.Target{Error: spec.TestError, Level: 0.05}), is(2), is(2), is(2), never)
}

func TestWhatASimulationCannotSeeIsMissing(t *testing.T) {
	run := invented.Run(1, 1e-10)
	run.Unseen, run.RowsPerStep = "it hides", 8
	e := invented.New(t, grid)
	c := e.RanAt(spec.Cell{Sweep: "simulated", Variant: "svrg", Threads: 4}, run)
	wantMissing(t, e.Measure(c, spec.Lost, stopRule), "since it hides")
	wantReps(t, e.Measure(c, spec.Passes, stopRule), is(1))
	if e.UnlikeSteps(spec.Steps, c, e.Ran("saga", 1, invented.Run(1, 1e-10))) == "" {
		t.Error("a step on 8 rows is compared with a step on one")
	}
}

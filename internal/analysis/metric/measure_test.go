package metric_test

import (
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
	"github.com/vrbench/vrbench/solvers"
)

func TestCountedMetrics(t *testing.T) {
	run := invented.Run(1, 0.1, 0.1, 0.1, 0.01) // 8 s, 4 passes, 200 steps and 1200 gradients.
	run.Delay = &solvers.Delay{Mean: 2.5, Max: 6}
	run.LostShare = 0.125
	run.Memory = 4096
	run.StoredGradients = 50
	run.Messages = 12
	run.Bytes = 1000
	for _, test := range []struct {
		sweep  string
		metric spec.Metric
		want   float64
	}{
		{"simulated", spec.Delay, 2.5},
		{"simulated", spec.Lost, 0.125},
		{"measured", spec.Memory, 4096},
		{"measured", spec.Stored, 50.0 / 100},
		{"measured", spec.GradientsPerStep, 1200.0 / 200},
		{"measured", spec.SecondsPerStep, 8.0 / 200},
		{"cluster", spec.MessagesPerPass, 12.0 / 4},
		{"cluster", spec.BytesPerPass, 1000.0 / 4},
	} {
		t.Run(string(test.metric), func(t *testing.T) {
			e := invented.New(t, grid)
			wantReps(t, e.Measure(e.RanAt(spec.Cell{Sweep: test.sweep}, run), test.metric, stopRule), is(test.want))
		})
	}
}

func TestWhatWasNotRecordedIsNeverANumber(t *testing.T) {
	gradient := spec.Target{Error: spec.Gradient, Level: 1e-3}
	for _, test := range []struct {
		sweep  string
		metric spec.Metric
		to     spec.Target
		why    string
	}{
		{"measured", spec.Passes, gradient, "gradient norm was not recorded for svrg"},
		{"measured", spec.FinalError, gradient, "gradient norm was not recorded"},
		{"measured", spec.Steadiness, gradient, "gradient norm was not recorded"},
		{"measured", spec.Delay, stopRule, "not observed"},
		{"measured", spec.Lost, stopRule, "simulated threads only"},
		{"cluster", spec.Lost, stopRule, "simulated threads only"},
		{"measured", spec.MessagesPerPass, stopRule, "cluster only"},
		{"simulated", spec.BytesPerPass, stopRule, "cluster only"},
		{"simulated", spec.Memory, stopRule, "real threads only"},
		{"cluster", spec.Memory, stopRule, "real threads only"},
		{"simulated", spec.Seconds, stopRule, "no clock"},
	} {
		t.Run(test.sweep+"/"+string(test.metric), func(t *testing.T) {
			e := invented.New(t, grid)
			c := e.RanAt(spec.Cell{Sweep: test.sweep}, invented.Timed(1)...)
			wantMissing(t, e.Measure(c, test.metric, test.to), test.why)
		})
	}

	e := invented.New(t, grid)
	shared := e.Ran("svrg", 4, invented.Timed(1, 1)...)
	shared.Samples[1].Clock = solvers.NoClock
	wantMissing(t, e.Measure(shared, spec.Seconds, stopRule), "needs a CPU for each of 4 threads")
	analysed := e.RanAt(spec.Cell{Sweep: "simulated"}, invented.Timed(1)...)
	analysed.Record.Settings.Analysed = "reddi-1"
	wantMissing(t, e.Measure(analysed, spec.Lost, stopRule), "simulated threads only")
	wantMissing(t, e.Measure(analysed, spec.Stored, stopRule), "not counted")
}

func TestFinalError(t *testing.T) {
	e := invented.New(t, grid)
	run := invented.Run(1, 0.01, 0.1)
	tiny := invented.Run(1, 1e-20)
	redrawn := tiny
	redrawn.Draw = &store.Draw{Optimum: solvers.Optimum{Bound: 1e-12}}
	c := e.Ran("svrg", 1, run, invented.TimedOut(run), invented.Diverged(run), tiny, redrawn)
	c.Record.Optimum.Bound = 1e-15 // No gap is known more finely than its draw's optimum.
	wantReps(t, e.Measure(c, spec.FinalError, stopRule), is(0.1), metric.Span{Hi: 0.1}, never, is(1e-15), is(1e-12))
}

func TestSteadiness(t *testing.T) {
	e := invented.New(t, grid)
	c := e.Ran("svrg", 1,
		invented.Run(1, 1e-4, 1e-6),       // 2 digits after 4.
		invented.Run(1, 1e-1, 1e-3, 1e-8), // Half way is 1e-2, so 6 digits after 2.
		invented.Run(1, 1e-4, 1e-3),
		invented.Diverged(invented.Run(1, 1e-1, 1e-2)),
	)
	wantReps(t, e.Measure(c, spec.Steadiness, stopRule), is(0.5), is(3), is(0), is(0))
}

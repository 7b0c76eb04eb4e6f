package metric_test

import (
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestSpeedupAndEfficiency(t *testing.T) {
	e := invented.New(t, grid)
	e.Ran("svrg", 1, invented.Timed(12, 8)...)
	c := e.Ran("svrg", 4, invented.Timed(4, 4, 1)...)
	wantReps(t, e.Measure(c, spec.Speedup, stopRule), is(3), is(2))
	wantReps(t, e.Measure(c, spec.Efficiency, stopRule), is(0.75), is(0.5))
	wantMissing(t, e.Measure(e.Ran("saga", 4, invented.Timed(1)...), spec.Speedup, stopRule), "not run")
}

func TestWorkSpeedup(t *testing.T) {
	e := invented.New(t, grid)
	e.RanAt(spec.Cell{Sweep: "simulated", Threads: 1}, invented.Run(1, 0.1, 0.1, 0))
	c := e.RanAt(spec.Cell{Sweep: "simulated", Threads: 4}, invented.Run(1, 1, 0.1, 0.1, 0))
	wantReps(t, e.Measure(c, spec.WorkSpeedup, stopRule), is(3)) // 4 · 3/4.
	wantReps(t, e.Measure(c, spec.WorkSpeedup, gap(0.1)), is(2)) // 4 · 1/2.
}

func TestSpeedupOfRunsCutShortIsFromStepsPerSecond(t *testing.T) {
	e := invented.New(t, grid)
	e.Ran("svrg", 1, invented.Timed(12)...)                        // 12 s for 100 steps.
	c := e.Ran("svrg", 2, invented.TimedOut(invented.Run(1, 0.5))) // 2 s for 50 steps.
	v := e.Measure(c, spec.Speedup, stopRule)
	wantReps(t, v, is(3))
	if got, want := v.Brief(spec.Speedup), "3 (from steps/s)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSpeedupOverBest(t *testing.T) {
	e := invented.New(t, grid)
	c := e.Ran("svrg", 4, invented.Timed(2, 2, 2)...)
	wantMissing(t, e.Measure(c, spec.SpeedupOverBest, stopRule), "no variant reached")

	e.Ran("svrg", 1, invented.Timed(1, 12, 12)...) // It has the fastest run, but not the fastest median.
	e.Ran("saga", 1, invented.Timed(6, 8, 10)...)
	// These are faster, but on more threads, other data or another clock.
	e.Ran("saga", 2, invented.Timed(1, 1, 1)...)
	e.RanAt(spec.Cell{Data: "b", Threads: 1}, invented.Timed(1, 1, 1)...)
	e.RanAt(spec.Cell{Sweep: "simulated", Threads: 1}, invented.Timed(1, 1, 1)...)
	wantReps(t, e.Measure(c, spec.SpeedupOverBest, stopRule), is(3), is(4), is(5))
	wantMissing(t, e.Measure(c, spec.SpeedupOverBest, spec.Target{Error: spec.Progress, Level: 0.5}), "progress target")

	// A rival that its deadline stopped after 2 s might have needed no more than that.
	short := invented.Run(1, 0.5)
	e.Ran("sgd", 1, invented.TimedOut(short), invented.OutOfPasses(short))
	wantReps(t, e.Measure(c, spec.SpeedupOverBest, stopRule), metric.Span{Lo: 1, Hi: 3}, is(4), is(5))
}

func TestBestSerialHasTheSameCostOfWorkAndRows(t *testing.T) {
	e := invented.New(t, grid)
	e.RanAt(spec.Cell{Threads: 1, At: "compute_factor=1"}, invented.Timed(1)...)
	e.RanAt(spec.Cell{Threads: 1, At: "compute_factor=10"}, invented.Timed(10)...)
	smaller := e.RanAt(spec.Cell{Variant: "saga", Threads: 1, At: "compute_factor=10"}, invented.Timed(2)...)
	smaller.Record.Data.Digest = "fewer"
	c := e.RanAt(spec.Cell{Threads: 4, At: "compute_factor=10"}, invented.Timed(5)...)
	wantReps(t, e.Measure(c, spec.SpeedupOverBest, stopRule), is(2))
}

func TestStepsPerSecondOfDifferentMethodsGiveNoSpeedup(t *testing.T) {
	for picked, want := range map[string]metric.Span{
		"acc-sdca on 2 threads, since the rows are long": is(3),
		"newton on 2 threads, since the data is small":   {Hi: 6}, // 12 s over at least 2.
	} {
		e := invented.New(t, grid)
		e.Ran("svrg", 1, invented.Timed(12, 12)...).Record.Options.Solver = "acc-sdca"
		short := invented.TimedOut(invented.Run(1, 0.5))
		c := e.Ran("svrg", 2, short, short)
		c.Record.Options.Solver, c.Samples[1].Picked = "acc-sdca", picked
		wantReps(t, e.Measure(c, spec.Speedup, stopRule), want, want)
		c.Record.Options.Solver, _, _ = strings.Cut(picked, " ")
		wantReps(t, e.Measure(c, spec.Speedup, stopRule), want, want)
	}
}

func TestBestSerialOfModelledThreadsIsOfTheSameMachine(t *testing.T) {
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}}
sweeps: {host: {machine_model: host, threads: [1, 2]}, far: {machine_model: far, threads: [1, 2]}}`)
	for sweep, speedup := range map[string]float64{"host": 2, "far": 5} {
		e.RanAt(spec.Cell{Sweep: sweep, Threads: 1}, invented.Timed(speedup)...)
		e.RanAt(spec.Cell{Sweep: sweep, Threads: 2}, invented.Timed(1)...)
	}
	wantReps(t, e.Measure(e.Cells[3], spec.SpeedupOverBest, stopRule), is(5))
}

package metric_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// withSpeedups gives each named sweep a speedup on two threads.
func withSpeedups(t *testing.T, text string, speedups map[string]float64) invented.Experiment {
	t.Helper()
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}}
machine_models:
  far: {per_row: 1, per_nonzero: 0, per_coordinate: 0, per_atomic: 0, gradient_nonzero: 0, per_feature: 0, latency: 0,
    read_line: 0, write_line: 0, atomic_line: 0, sweep_line: 0, contested_line: 0, contested_atomic: 0}
`+text)
	for sweep, speedup := range speedups {
		e.RanAt(spec.Cell{Sweep: sweep, Threads: 1}, invented.Timed(speedup)...)
		e.RanAt(spec.Cell{Sweep: sweep, Threads: 2}, invented.Timed(1)...)
	}
	return e
}

func TestAModelIsCheckedAgainstTheSweepThatItIsLike(t *testing.T) {
	for model, want := range map[string]float64{
		"like: second":                     3,
		"like: short":                      5,
		"like: second, machine_model: far": 3,
		"like: absent":                     0,
		"machine_model: host":              2,
		"machine_model: far":               0,

		"machine_model: host, step: default":     7,
		"machine_model: host, stop: {passes: 3}": 5,
	} {
		e := withSpeedups(t, `
sweeps:
  untuned: {threads: [1, 2], step: default}
  first: {threads: [1, 2]}
  second: {threads: [1, 2]}
  short: {threads: [1, 2], stop: {passes: 3}}
  absent: {threads: [1, 2]}
  model: {threads: [1, 2], `+model+`}
`, map[string]float64{"untuned": 7, "first": 2, "second": 3, "short": 5, "model": 1})
		if got := e.ReferenceSpeedup(e.Cells[len(e.Cells)-1], stopRule).Median().Lo; got != want {
			t.Errorf("%s: got %v, want %v", model, got, want)
		}
	}
}

func TestTheModelsErrorIsGivenBySource(t *testing.T) {
	e := withSpeedups(t, `
sweeps:
  real: {threads: [1, 2]}
  host: {like: real}
  a: &far {machine_model: far, threads: [1, 2]}
  b: *far
  c: *far
  d: *far
published:
  - &roe {source: Roe, sweep: a, data: a, variant: svrg, threads: 2, speedups: 6}
  - {<<: *roe, sweep: b}
  - {<<: *roe, sweep: c, source: Doe}
  - {<<: *roe, sweep: d, source: Doe}
`, map[string]float64{"real": 1, "host": 2, "a": 3, "b": 2, "c": 4.8, "d": 8.4})
	var got []string
	for _, sentence := range e.ModelErrors(e.Cells, stopRule) {
		got = append(got, strings.TrimSuffix(sentence, " cells are within a factor of 1.5."))
	}
	if want := []string{
		"Against measured speedups, the model is 2 times too high in every cell; its median error is 100%, and 0 of 1",
		"Against the speedups of Roe, the model is 2 to 3 times too low in every cell; " +
			"its median error is 58%, and 0 of 2",
		"Against the speedups of Doe, the model is from 1.25 times too low to 1.4 times too high; " +
			"its median error is 30%, and 2 of 2",
	}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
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

func TestAModelIsCheckedAtOneTargetAndInItsOwnRounds(t *testing.T) {
	e := withSpeedups(t, "sweeps: {real: {threads: [1, 2]}, host: {like: real}}", map[string]float64{"host": 6})
	e.Ran("svrg", 1, invented.Timed(2, 50)...).Samples[0].Trace[1].Seconds = 0.75 // Against 0.25 on two threads.
	e.Ran("svrg", 2, invented.Timed(1, 1)...)
	c := e.Cells[3]
	wantReps(t, e.ReferenceSpeedup(c, stopRule), is(2))
	wantReps(t, e.Measure(c, spec.ModelRatio, stopRule), is(3))
	wantReps(t, e.Measure(c, spec.ModelRatio, gap(1e-3)), is(2))
}

func TestBestSerialIsOfTheSameMachine(t *testing.T) {
	e := withSpeedups(t,
		"sweeps: {host: {machine_model: host, threads: [1, 2]}, far: {machine_model: far, threads: [1, 2]}}",
		map[string]float64{"host": 2, "far": 5})
	wantReps(t, e.Measure(e.Cells[3], spec.SpeedupOverBest, stopRule), is(5))
}

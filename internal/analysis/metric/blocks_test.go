package metric_test

import (
	"math"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// onThreads returns cells on 1, 2 and 4 threads, whose whole runs all took 100 seconds.
func onThreads(t *testing.T) (e invented.Experiment, one, two, four *metric.Cell) {
	t.Helper()
	e = invented.New(t, "{data: {a: {}}, variants: {svrg: {}}, sweeps: {measured: {threads: [1, 2, 4]}}}")
	whole := invented.Steady(100)
	return e, e.Ran("svrg", 1, whole...), e.Ran("svrg", 2, whole...), e.Ran("svrg", 4, whole...)
}

func wantRounds(t *testing.T, v metric.Value, want float64, rounds int, at metric.Placement, latency time.Duration) {
	t.Helper()
	all := v.Range()
	if len(v.Reps) != rounds || math.Abs(all.Lo-want)+math.Abs(all.Hi-want) > 1e-9 ||
		v.Placement != at || v.Latency != latency {
		t.Errorf("got %v (%s) on %s at %v, want %d of %v on %s at %v",
			v.Reps, v.Missing, v.Placement, v.Latency, rounds, want, at, latency)
	}
}

func TestDriftCancelsWithinABlock(t *testing.T) {
	e, one, two, four := onThreads(t)
	for round := range 14 { // The cells use 12.
		for k, c := range []*metric.Cell{two, four} {
			slow := func(turn int) float64 { return float64(1 + round + 4*k + turn) }
			own := 6 / float64(c.Threads)
			e.Block(round, invented.Took(one, 6*slow(0), 0), invented.Took(c, own*slow(1), 40),
				invented.Took(c, own*slow(2), 40), invented.Took(one, 6*slow(3), 0))
		}
	}
	wantRounds(t, e.Measure(two, spec.Speedup, spec.Target{}), 2, 12, metric.Steady, 40)
	wantRounds(t, e.Measure(four, spec.SpeedupOverBest, spec.Target{}), 4, 12, metric.Steady, 40)
	for m, want := range map[spec.Metric]float64{spec.Seconds: 0.5, spec.Speedup: 2, spec.Efficiency: 1} {
		ratio := e.Ratio(metric.Term{Cell: four, Metric: m}, metric.Term{Cell: two, Metric: m})
		wantRounds(t, ratio, want, 12, metric.Steady, 40)
	}

	// The median trace on two threads takes 3 × 8 seconds, and is half as long as one thread's run.
	wantRounds(t, e.Unit(two, metric.Term{Cell: one, Metric: spec.Seconds}), 48, 12, metric.Steady, 40)
}

func TestPlacementsAreKeptApart(t *testing.T) {
	e, one, two, _ := onThreads(t)
	base := invented.Took(one, 8, 0)
	near, far := invented.Took(two, 5, 40), invented.Took(two, 10, 200)
	moved, disturbed := invented.Took(two, 1, 0), invented.Took(one, 80, 0)
	moved.Run.Probes, disturbed.Run.Disturbed = []store.Probe{{Least: 40, Most: 116}}, true
	for round := range 12 {
		e.Block(round, base, near, near, base)
		e.Block(round, base, near, far, base)
		e.Block(round, base, moved, moved, base)
		e.Block(round, disturbed, near, near, base)
	}
	e.Block(0, base, far, far, base)
	e.Block(1, base, far, far, base)
	wantRounds(t, e.Measure(two, spec.Speedup, spec.Target{}), 1.6, 12, metric.Steady, 40)

	e.Block(2, base, far, far, base) // A third round gives a point.
	wantRounds(t, e.Measure(two, spec.Speedup, spec.Target{}), 1.6, 12, metric.Near, 40)
	wantRounds(t, e.Placements()[1].Measure(two, spec.Speedup, spec.Target{}), 0.8, 3, metric.Far, 200)
	wantRounds(t, e.Placements()[1].Measure(two, spec.Seconds, spec.Target{}), 10, 3, metric.Far, 200)

	for k, want := range []float64{5, 10} { // Neither is the 100 seconds of the whole runs.
		curve := e.Placements()[k].Curve(two, spec.OverSeconds, spec.Gap)
		if last := curve[len(curve)-1]; last.X != want || !last.Range.Exact() {
			t.Errorf("a curve ends at %+v, want all its runs to end after %v seconds", last, want)
		}
	}
}

func TestASecondSocketIsNotFar(t *testing.T) {
	e, one, _, four := onThreads(t)
	spread := invented.Took(four, 2, 0)
	spread.Run.CPUs, spread.Run.Latency = []int{0, 1, 8, 9}, 210
	spread.Run.Probes = []store.Probe{{Least: 30, Most: 90}, {Least: 200, Most: 390}, {Least: 200, Most: 220}}
	for round := range 3 {
		e.Block(round, invented.Took(one, 6, 0), spread)
	}
	wantRounds(t, e.Measure(four, spec.Speedup, spec.Target{}), 3, 3, metric.Steady, 210)
}

func TestAStretchRebuildsAWholeRun(t *testing.T) {
	e, _, two, _ := onThreads(t)

	// A whole run has 100 steps and one pass of gradients, and is at 1e-3 after half of each.
	turn := invented.Took(two, 0, 40)
	turn.Run.Stretch, turn.Run.Phases = true, store.Phases{Setup: 1, Gradients: 8, Steps: 3}
	turn.Run.Trace = store.Trace{{}, {Seconds: 12, Passes: 2.1, Steps: 10}}
	for round := range 3 {
		e.Block(round, turn)
	}
	for m, want := range map[spec.Metric]float64{
		spec.Seconds: 35, spec.SetupSeconds: 1, spec.GradientSeconds: 4, spec.StepSeconds: 30,
		spec.SecondsPerStep: 0.35,
	} {
		wantRounds(t, e.Measure(two, m, spec.Target{}), want, 3, metric.Steady, 40)
	}
	wantRounds(t, e.Measure(two, spec.Seconds, spec.Target{Error: spec.Gap, Level: 1e-3}), 18, 3, metric.Steady, 40)
}

func TestARunInABlockMayEndBelowEveryRepetition(t *testing.T) {
	e, _, two, _ := onThreads(t)
	for round := range 3 {
		turn := invented.Took(two, float64(5+round), 40)
		turn.Run.Trace[len(turn.Run.Trace)-1].Gap /= 2
		e.Block(round, turn)
	}
	for _, at := range e.Curve(two, spec.OverSeconds, spec.Normalised) {
		if math.IsNaN(at.Range.Lo) || at.Range.Lo < 0 {
			t.Errorf("the normalised objective is %+v", at)
		}
	}
}

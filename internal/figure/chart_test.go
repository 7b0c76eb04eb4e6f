package figure

import (
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/testkit/invented"
	"github.com/vrbench/vrbench/solvers"
)

func TestTracePanelHasMediansAndRanges(t *testing.T) {
	e := withPanel(t, "x: seconds")
	e.Ran("svrg", 1, invented.Run(1, 0.1), invented.Run(1, 0.9), invented.Run(1, 0.2))
	e.Ran("saga", 1, invented.Diverged(invented.Run(1, 5)))
	e.Ran("sgd", 1, invented.TimedOut(invented.Run(1, 0.5)))
	wantPoints(t, e,
		"svrg 0 1 1 1", "svrg 2 0.2 0.1 0.9",
		"saga 0 1 1 1", "saga 2 5 5 5 diverged",
		"sgd 0 1 1 1", "sgd 2 0.5 0.5 0.5 timed out")
}

func TestTraceInUnitsOfAnotherRunOnLogAxes(t *testing.T) {
	e := withPanel(t, "x: passes, variants: svrg, x_unit: {variant: saga}, log_x: true")
	e.Ran("svrg", 1, invented.Run(1, 0.5, 0))
	e.Ran("saga", 1, invented.Run(1, 1, 1, 1, 0))
	wantPoints(t, e, "svrg 0.25 0.5 0.5 0.5", "svrg 0.5 0 0 0") // The point at x = 0 has no place.
	e.Ran("saga", 1, invented.OutOfPasses(invented.Run(1, 1)))
	wantPoints(t, e)
}

func TestValuePanelHasMediansAndRanges(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds")
	e.Ran("svrg", 1, invented.Timed(9, 1, 2)...)
	e.Ran("svrg", 2, invented.TimedOut(invented.Run(1, 0.5)))
	e.Ran("svrg", 8, invented.Diverged(invented.Run(1, 5)))
	wantPoints(t, e, "svrg 1 2 1 9", "svrg 2 2 2 Inf "+string(atLeast), "svrg 8 Inf Inf Inf diverged")
}

func TestSpeedupFromStepsPerSecondIsMarked(t *testing.T) {
	e := withPanel(t, "x: threads, y: speedup")
	e.Ran("svrg", 1, invented.Timed(12)...)                   // 12 s for 100 steps.
	e.Ran("svrg", 2, invented.TimedOut(invented.Run(1, 0.5))) // 2 s for 50 steps.
	wantPoints(t, e, "svrg 1 1 1 1", "svrg 2 3 3 3 "+string(fromRate))
}

func TestRatioPanel(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds, variants: svrg, over: {variant: saga}")
	late := invented.TimedOut(invented.Run(1, 0.5)) // At least 2 s.
	e.Ran("svrg", 1, invented.Timed(6)...)
	e.Ran("saga", 1, invented.Timed(2)...)
	e.Ran("svrg", 2, invented.Timed(1)...)
	e.Ran("saga", 2, late)
	e.Ran("svrg", 8, late)
	e.Ran("saga", 8, late)
	wantPoints(t, e, "svrg 1 3 3 3", "svrg 2 0.5 0 0.5 "+string(atMost))
}

func TestEachAxisPlacesACell(t *testing.T) {
	for axis, x := range map[string]string{
		"workers": "4", "step": "0.5", "spread": "3", "compute_factor": "10", "variant": "svrg",
	} {
		e := withPanel(t, "sweep: cluster, y: seconds, x: "+axis)
		e.Ran("svrg", 4, invented.Timed(7)...)
		wantPoints(t, e, "svrg "+x+" 7 7 7")
		if got := chartOf(e).yName; got != "modelled seconds" {
			t.Errorf("y is called %q, want modelled seconds", got)
		}
	}
}

func TestMostThreadsThatRanStandInForMore(t *testing.T) {
	e := withPanel(t, "x: variant, y: seconds, threads: 8")
	e.Ran("svrg", 1, invented.Timed(5)...)
	e.Ran("svrg", 2, invented.Timed(3)...)
	wantPoints(t, e, "svrg svrg 3 3 3")
	if got, want := chartOf(e).subtitle, "2 threads, to gap 1e-10"; got != want {
		t.Errorf("got subtitle %q, want %q", got, want)
	}
}

func TestWhatWasNotRecordedIsNamedAndNotDrawn(t *testing.T) {
	const noGradient = "the gradient norm was not recorded for svrg"
	for _, test := range []struct{ panel, point, why string }{
		{"x: passes, y: gradient", "sgd 1 0.25 0.25 0.25", noGradient},
		{"x: threads, y: passes, to: gradient 0.5", "sgd 1 1 1 1", noGradient},
		{"x: delay, y: passes", "sgd 1.5 1 1 1", "svrg are missing: delays were not observed"},
	} {
		e := withPanel(t, test.panel+", log_x: true")
		run := invented.Run(1, 1e-10)
		e.Ran("svrg", 1, run)
		run = invented.Run(1, 1e-10)
		run.Trace[0].GradientNorm = 1
		run.Trace[1].GradientNorm = 0.25
		run.Delay = &solvers.Delay{Mean: 1.5}
		e.Ran("sgd", 1, run)
		wantPoints(t, e, test.point)
		if got := warningsOf(e); !strings.Contains(got, test.why) {
			t.Errorf("%s: got %q, want %q", test.panel, got, test.why)
		}
	}
	for _, m := range []string{"lost", "messages-per-pass", "bytes-per-pass"} {
		e := withPanel(t, "x: threads, y: "+m)
		e.Ran("svrg", 1, invented.Timed(1)...)
		wantPoints(t, e)
	}
}

func TestOnlySpeedupsHaveAnIdealLine(t *testing.T) {
	for y, want := range map[string]bool{
		"speedup": true, "work-speedup": true,
		"efficiency": false, "seconds": false, "speedup, over: {threads: 1}": false,
	} {
		if got := chartOf(withPanel(t, "x: threads, y: "+y)).ideal; got != want {
			t.Errorf("%s: ideal is %v", y, got)
		}
	}
}

func TestOverlaidMachinesGetACurveEach(t *testing.T) {
	var sources []Source
	for _, name := range []string{"old", "new"} {
		e := withPanel(t, "x: threads, y: seconds")
		e.Ran("svrg", 1, invented.Timed(1)...)
		sources = append(sources, Source{name, e.Experiment})
	}
	c := mainCharts(sources)[0]
	if !slices.Equal(c.keys(), []string{"old", "new"}) || c.title != "a (synthetic)" {
		t.Errorf("got keys %q under %q", c.keys(), c.title)
	}
}

func TestThinningKeepsBothEnds(t *testing.T) {
	points := make([]metric.CurvePoint, 1000)
	for k := range points {
		points[k].X = float64(k)
	}
	kept := thin(points)
	if len(kept) > 100 || !slices.Equal(kept[:10], points[:10]) || kept[len(kept)-1].X != 999 {
		t.Errorf("kept %v", kept)
	}
}

func TestRanksThatSharedCPUsShowPasses(t *testing.T) {
	for keys, want := range map[string][]string{
		"x: seconds":             {"svrg 0 1 1 1", "svrg 1 0.5 0.5 0.5"},
		"x: workers, y: seconds": {"svrg 4 1 1 1"},
	} {
		e := withPanel(t, "sweep: cluster, "+keys)
		e.Manifest.MPI = true
		e.Ran("svrg", 4, invented.Run(1, 0.5)).Samples[0].Clock = solvers.NoClock
		wantPoints(t, e, want...)
	}
}

func TestOverlaidSpecMayLackTheSweep(t *testing.T) {
	e := withPanel(t, "x: threads, y: seconds, threads: 1")
	e.Ran("svrg", 1, invented.Timed(1)...)
	other := invented.New(t, "{data: {a: {}}, variants: {svrg: {}}, sweeps: {other: {}}}")
	if got := mainCharts([]Source{{"one", e.Experiment}, {"two", other.Experiment}})[0].series; len(got) != 1 {
		t.Errorf("got %v, want one curve", got)
	}
}

func TestRanksWithACPUEachShowMeasuredSeconds(t *testing.T) {
	e := withPanel(t, "sweep: cluster, x: workers, y: seconds")
	e.Manifest.MPI = true
	e.Ran("svrg", 4, invented.Timed(7)...).Samples[0].Clock = solvers.Measured
	wantPoints(t, e, "svrg 4 7 7 7")
	if got := chartOf(e).yName; got != "measured seconds" {
		t.Errorf("y is called %q, want measured seconds", got)
	}
}

func TestNoPanelDividesUnlikeSteps(t *testing.T) {
	for _, keys := range []string{"x: variant, y: steps, variants: saga, over: {variant: svrg}", "x: tau, y: steps"} {
		e := withPanel(t, "threads: 1, "+keys)
		e.Ran("svrg", 1, invented.Timed(1)...).Record.Options.Solver = "newton"
		e.Ran("saga", 1, invented.Timed(1)...)
		if p := chartOf(e); p.series != nil || !strings.Contains(warningsOf(e), "all rows for svrg") {
			t.Errorf("%s: got %v, absent because %q", keys, p.series, warningsOf(e))
		}
	}
}

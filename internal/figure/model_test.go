package figure

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// withModel returns an experiment whose model gives speedups of 2.2 and 8, where real threads have 2 and 4.
func withModel(t *testing.T, panel string) invented.Experiment {
	t.Helper()
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}}
sweeps:
  measured: {threads: [1, 2, 4]}
  model: {like: measured}
  padded: {threads: 1, step_costs: [0, 20]}
panels: [{`+panel+`}]
`)
	for sweep, times := range map[string][]float64{"measured": {8, 4, 2}, "model": {11, 5, 1.375}} {
		for k, threads := range []int{1, 2, 4} {
			c := e.RanAt(spec.Cell{Sweep: sweep, Threads: threads}, invented.Timed(times[k])...)
			c.Record.Settings.HostModel = sweep == "model"
		}
	}
	e.RanAt(spec.Cell{Sweep: "padded"}, invented.Timed(3)...)
	e.RanAt(spec.Cell{Sweep: "padded", StepCost: 20}, invented.Timed(5)...)
	return e
}

func TestTheModelIsDrawnAgainstRealThreads(t *testing.T) {
	e := withModel(t, "sweep: model, x: measured_speedup, y: speedup")
	wantPoints(t, e, "svrg 2 2.2 2.2 2.2", "svrg 4 8 8 8")
	want := "the model fails its check: 2× the real speedup for svrg on 4 threads"
	if c := chartOf(e); warningsOf(e) != want || c.yName != "modelled speedup" {
		t.Errorf("got %q on the axis %q", warningsOf(e), c.yName)
	}
	// The errors are 10% and 100%.
	if caption := notesOf(e); !strings.Contains(caption, "median error is 55%, and 1 of 2 cells") {
		t.Error(caption)
	}
	if c := chartOf(withModel(t, "x: threads, y: speedup")); c.faults != nil {
		t.Errorf("a measured panel warns: %q", c.faults)
	}
}

func TestPaddingIsNamedWhereverItIsDrawn(t *testing.T) {
	wantPoints(t, withModel(t, "sweep: padded, x: step_cost, y: seconds"), "svrg 0 3 3 3", "svrg 20 5 5 5")
	keys := chartOf(withModel(t, "sweep: padded, x: threads, y: seconds")).keys()
	if got := fmt.Sprint(keys); got != "[unpadded padded by 20 ns]" {
		t.Errorf("the key is %s", got)
	}
}

func TestBoundariesAreMarkedForRealThreadsOnly(t *testing.T) {
	for sweep, want := range map[string]string{"measured": "[{2 shared cores}]", "model": "[]"} {
		e := withModel(t, "x: threads, y: speedup, sweep: "+sweep)
		e.Manifest.Machine.Shape = machine.Shape{SocketCores: 2, LikeCores: 2, Cores: 2}
		if got := fmt.Sprint(chartOf(e).boundaries); got != want {
			t.Errorf("%s: got %s, want %s", sweep, got, want)
		}
	}
}

func TestASpeedupOfARunThatDivergedIsMarked(t *testing.T) {
	e := withPanel(t, "x: threads, y: speedup, variants: svrg")
	e.Ran("svrg", 1, invented.Timed(8)...)
	e.Ran("svrg", 2, invented.Diverged(invented.Run(1, 5)))
	wantPoints(t, e, "svrg 1 1 1 1", "svrg 2 0 0 0 diverged")
}

func TestBothSpeedupsAreTakenAtThePanelsTarget(t *testing.T) {
	e := withModel(t, "sweep: model, x: measured_speedup, y: speedup, to: gap 1e-3")
	e.Cells[1].Samples[0].Trace[1].Seconds = 4.0 / 3 // On two real threads, against 2 s on one.
	e.Cells[2].Samples[0].Trace[1].Seconds = 0.25
	wantPoints(t, e, "svrg 1.5 2.2 2.2 2.2", "svrg 8 8 8 8")
	if notes := notesOf(e); strings.Contains(notes, "fails") || !strings.Contains(notes, "2 of 2 cells") {
		t.Errorf("the model passes its check at this target, but the notes are %q", notes)
	}
}

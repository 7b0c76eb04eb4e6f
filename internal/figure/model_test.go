package figure

import (
	"fmt"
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
			e.RanAt(spec.Cell{Sweep: sweep, Threads: threads}, invented.Timed(times[k])...)
		}
	}
	e.RanAt(spec.Cell{Sweep: "padded"}, invented.Timed(3)...)
	e.RanAt(spec.Cell{Sweep: "padded", At: "step_cost=20"}, invented.Timed(5)...)
	return e
}

func TestStoredModelledThreadsAreDrawnAsSuch(t *testing.T) {
	e := withModel(t, "sweep: model, x: threads, y: [speedup, published-speedup]")
	wantPoints(t, e, "svrg 1 1 1 1", "svrg 2 2.2 2.2 2.2", "svrg 4 8 8 8")
	if c := chartOf(e); c.xName != "modelled threads" || c.yName != "modelled speedup" {
		t.Errorf("the axes are %q and %q", c.xName, c.yName)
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

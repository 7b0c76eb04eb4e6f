package claims_test

import (
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// withModel returns an experiment in which 2 real threads have a speedup of 2, and 16 modelled ones of 8.
func withModel(t *testing.T, keys string) invented.Experiment {
	t.Helper()
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}, slow: {solver: svrg, step_cost: 20}}
sweeps:
  measured: {threads: [1, 2, 4, 16]}
  model: {machine_model: host, threads: [1, 2, 16]}
claims: {c: {says: something, `+keys+`}}
`)
	for sweep, times := range map[string]map[int]float64{
		"measured": {1: 8, 2: 4},
		"model":    {1: 8, 2: 4, 16: 1},
	} {
		for threads, seconds := range times {
			e.RanAt(spec.Cell{Sweep: sweep, Variant: "svrg", Threads: threads}, invented.Steady(seconds)...)
		}
	}
	return e
}

func TestStoredModelledTimesDecideNothing(t *testing.T) {
	wantFinding(t, withModel(t, "of: {sweep: model, variant: svrg, metric: speedup}, at_least: 4"),
		"8 [8, 8] not testable: these times are of modelled threads, and were never measured")
}

func TestNeedsCountPhysicalCoresOfOneKind(t *testing.T) {
	const claim = "of: {variant: svrg, metric: speedup, threads: 4}, at_least: 2, needs: {cpus: 4}"
	e := withModel(t, claim)
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 4}, invented.Steady(2)...)
	wantFinding(t, e, "4 [4, 4] holds")
	e.Manifest.Machine.Shape = machine.Shape{LikeCores: 2, Cores: 2}
	wantFinding(t, e, "4 [4, 4] not testable: needs 4 physical cores of one kind")
}

func TestMillisecondsSayNothingOfScaling(t *testing.T) {
	e := withModel(t, "of: {variant: svrg, metric: speedup, threads: 4}, at_least: 2")
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 1}, invented.Steady(0.016)...)
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 4}, invented.Steady(0.016)...)
	wantFinding(t, e, "1 [1, 1] not testable: the problem takes 16 ms on one thread, too little to share among 4")
}

func TestAPaddedRunIsNoBaseline(t *testing.T) {
	padded := spec.Cell{Sweep: "measured", Variant: "slow", Threads: 1, At: "step_cost=20"}
	e := withModel(t, "of: {variant: svrg, metric: seconds, threads: 1}, over: {variant: slow}, at_most: 1")
	e.RanAt(padded, invented.Steady(16)...)
	wantFinding(t, e,
		"0.5 [0.5, 0.5] not testable: one side is padded more than the other, and a padded run is no baseline")

	// Nor is it the best one-thread variant, even if it is the fastest.
	e = withModel(t, "of: {variant: svrg, metric: speedup-over-best, threads: 2}, at_least: 1")
	e.RanAt(padded, invented.Steady(1)...)
	wantFinding(t, e, "2 [2, 2] holds")
}

func TestDisturbedSamplesAreNoted(t *testing.T) {
	e := withModel(t, "of: {variant: svrg, metric: speedup, threads: 2}, at_least: 1")
	samples := invented.Steady(8)
	samples[3].Disturbed = true
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 1}, samples...)
	wantFinding(t, e, "2 [2, 2] holds", "during 1 of the runs")
}

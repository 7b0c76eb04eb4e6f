package claims_test

import (
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// withModel returns an experiment in which 2 real threads have a speedup of 2, and 16 modelled ones of 8.
func withModel(t *testing.T, keys string, modelledOnTwo float64) invented.Experiment {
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
		"model":    {1: 8, 2: modelledOnTwo, 16: 1},
	} {
		for threads, seconds := range times {
			e.RanAt(spec.Cell{Sweep: sweep, Variant: "svrg", Threads: threads}, invented.Steady(seconds)...)
		}
	}
	return e
}

func TestAModelPredictsAndDoesNotJudge(t *testing.T) {
	const scaling = "of: {variant: svrg, metric: speedup, threads: max}, at_least: 4, needs: {cpus: 16}"
	f := wantFinding(t, withModel(t, scaling, 5), "2 [2, 2] not testable: needs 16 CPUs",
		"predicts 8 on 16 modelled threads.")
	if f.Predicted == nil || *f.Predicted.Lo != 8 {
		t.Errorf("predicted %+v", f.Predicted)
	}
	wantFinding(t, withModel(t, scaling, 8), "2 [2, 2] not testable: needs 16 CPUs",
		"but fails its check: 0.5× the real speedup for svrg on 2 threads.")

	// That the model fails on another variant says nothing of this one.
	e := withModel(t, scaling, 4)
	for sweep, onTwo := range map[string]float64{"measured": 4, "model": 40} {
		e.RanAt(spec.Cell{Sweep: sweep, Variant: "slow", Threads: 1, StepCost: 20}, invented.Steady(8)...)
		e.RanAt(spec.Cell{Sweep: sweep, Variant: "slow", Threads: 2, StepCost: 20}, invented.Steady(onTwo)...)
	}
	wantFinding(t, e, "2 [2, 2] not testable: needs 16 CPUs", "predicts 8 on 16 modelled threads.")
	wantFinding(t, withModel(t, "of: {sweep: model, variant: svrg, metric: speedup}, at_least: 4", 4),
		"8 [8, 8] not testable: these times are modelled, and a model of threads predicts and does not judge")
}

func TestNeedsCountPhysicalCoresOfOneKind(t *testing.T) {
	const claim = "of: {variant: svrg, metric: speedup, threads: 4}, at_least: 2, needs: {cpus: 4}"
	e := withModel(t, claim, 4)
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 4}, invented.Steady(2)...)
	wantFinding(t, e, "4 [4, 4] holds")
	e.Manifest.Machine.Shape = machine.Shape{LikeCores: 2, Cores: 2}
	wantFinding(t, e, "4 [4, 4] not testable: needs 4 physical cores of one kind")
}

func TestMillisecondsSayNothingOfScaling(t *testing.T) {
	e := withModel(t, "of: {variant: svrg, metric: speedup, threads: 4}, at_least: 2", 4)
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 1}, invented.Steady(0.016)...)
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 4}, invented.Steady(0.016)...)
	wantFinding(t, e, "1 [1, 1] not testable: the problem takes 16 ms on one thread, too little to share among 4")
}

func TestAPaddedRunIsNoBaseline(t *testing.T) {
	padded := spec.Cell{Sweep: "measured", Variant: "slow", Threads: 1, StepCost: 20}
	e := withModel(t, "of: {variant: svrg, metric: seconds, threads: 1}, over: {variant: slow}, at_most: 1", 4)
	e.RanAt(padded, invented.Steady(16)...)
	wantFinding(t, e,
		"0.5 [0.5, 0.5] not testable: one side is padded more than the other, and a padded run is no baseline")

	// Nor is it the best one-thread variant, even if it is the fastest.
	e = withModel(t, "of: {variant: svrg, metric: speedup-over-best, threads: 2}, at_least: 1", 4)
	e.RanAt(padded, invented.Steady(1)...)
	wantFinding(t, e, "2 [2, 2] holds")
}

func TestDisturbedSamplesAreNoted(t *testing.T) {
	e := withModel(t, "of: {variant: svrg, metric: speedup, threads: 2}, at_least: 1", 4)
	samples := invented.Steady(8)
	samples[3].Disturbed = true
	e.RanAt(spec.Cell{Sweep: "measured", Variant: "svrg", Threads: 1}, samples...)
	wantFinding(t, e, "2 [2, 2] holds", "during 1 of the samples")
}

func TestAPredictionComesFromTheModelOfTheClaimsOwnSweep(t *testing.T) {
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}}
sweeps: {own: {threads: [1, 4]}, other: {threads: [1, 4]}, m1: {like: other}, m2: {like: own}}
claims: {c: {says: something, of: {variant: svrg, metric: seconds}, at_most: 1, needs: {cpus: 4}}}
`)
	e.Manifest.Machine.Shape = machine.Shape{LikeCores: 2, Cores: 2}
	for sweep, seconds := range map[string]float64{"own": 1, "m1": 2, "m2": 3} {
		e.RanAt(spec.Cell{Sweep: sweep, Threads: 4}, invented.Steady(seconds)...)
	}
	wantFinding(t, e, "1 [1, 1] not testable: needs 4 physical cores of one kind", "predicts 3 on")
}

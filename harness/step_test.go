package harness

import "testing"

func TestASweepOverridesItsVariantsSteps(t *testing.T) {
	e := newBench(t).run(`
reps: 1
data: {zipf: {rows: 100, features: 20, normalize: true}}
variants: {svrg: {step: 0.01/L}, saga: {tune_from: 1}, sdca: {}}
sweeps: {tuned: {step: tuned}, untuned: {step: default}}
`)[0]
	for _, variant := range []string{"svrg", "saga", "sdca"} {
		tuned, untuned := e.Select("tuned", "zipf", variant)[0].Record, e.Select("untuned", "zipf", variant)[0].Record
		if variant == "sdca" {
			if tuned.Key() != untuned.Key() {
				t.Error("a solver without a step was measured twice")
			}
		} else if tuned.Tuning == nil || untuned.Tuning != nil || !untuned.Settings.Step.Default {
			t.Errorf("%s has the steps %+v and %+v", variant, tuned.Settings.Step, untuned.Settings.Step)
		}
	}
}

package model

import (
	"math"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

func TestFitMakesTheModelTakeAsLongAsTheRun(t *testing.T) {
	p := &objective.Problem{Rows: objective.Rows{Cols: 12_850, Stored: 256 * 50}, N: 256}
	e := &engine.Engine{Config: engine.Config{Threads: 1, PassLength: p.N}, P: p}
	s := steps.Config{Layout: steps.Gradients{}, Update: steps.Sparse, Mean: steps.FixedMean}
	s.Guard.AtomicX = true
	took := engine.Profile{
		SetUp: 12850 * time.Nanosecond, Stepping: 800 * time.Microsecond, Gradients: 76800 * time.Nanosecond,
		Steps: 1000, GradientRows: 512,
	}

	// A step of this machine takes 50 + 50·2 + 50·5 = 400 ns, and the run's took twice that.
	got := Fit(Constants{PerRow: 50e-9, PerNonzero: 2e-9, PerAtomic: 5e-9, Latency: 1e-7}, e, s, took)
	for name, pair := range map[string][2]float64{
		"row": {got.PerRow, 100e-9}, "nonzero": {got.PerNonzero, 4e-9}, "atomic": {got.PerAtomic, 10e-9},
		"gradient": {got.GradientNonzero, 3e-9}, "feature": {got.PerFeature, 1e-9}, "latency": {got.Latency, 1e-7},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 1e-9 {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
}

package solvers

import (
	"math"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/datasets"
)

func TestDefaultStepsOnACluster(t *testing.T) {
	// Every row is the number 1, so both a row's smoothness and that of f are 1 + λ.
	const (
		n, lambda  = 6000, 0.001
		smoothness = 1 + lambda
		base       = 4 * smoothness // 2L, doubled for a quadratic loss.
	)
	ones := slices.Repeat([]float64{1}, n)
	p := must(NewProblem(&datasets.Dataset{X: must(datasets.NewDense(n, 1, ones)), Labels: ones}, Squared, lambda))
	for _, c := range []struct {
		o       Options
		inverse float64 // 1/η.
	}{
		// These add λ for each step that a worker takes between messages, or for each row if it is alone.
		{Options{Solver: "cvr-sync", Workers: 3}, base + lambda*n/3},
		{Options{Solver: "cvr-async", Workers: 3}, base + lambda*n/3},
		{Options{Solver: "d-svrg", Workers: 3}, base + lambda*2*n/3},
		{Options{Solver: "d-svrg", Workers: 3, Period: 50}, base + lambda*50},
		{Options{Solver: "d-svrg", Workers: 1}, base + lambda*n},
		{Options{Solver: "d-saga", Workers: 3}, base + lambda*1000},
		{Options{Solver: "d-saga", Workers: 10}, base + lambda*n/10},
		// A gradient is as many steps old as there are other workers.
		{Options{Solver: "ps-svrg", Workers: 3}, base + lambda*n + 1.5*2*smoothness},
		// SGD's step, times 1 − δ.
		{Options{Solver: "easgd"}, 2*base + 4*lambda*n},
		{Options{Solver: "easgd", Parameters: numbers{"momentum": 0.75}}, (2*base + 4*lambda*n) / 0.25},
	} {
		got := must(DefaultStep(p, c.o))
		if !(math.Abs(got*c.inverse-1) <= 1e-12) {
			t.Errorf("%s on %d workers: step 1/%v, want 1/%v", c.o.Solver, c.o.Workers, 1/got, c.inverse)
		}
	}
}

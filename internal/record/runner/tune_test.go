package runner

import (
	"math"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/internal/record/store"
	"github.com/vrbench/vrbench/solvers"
)

func TestGridWidensToTheBestStep(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		best, limit, divergesAbove float64
		wantGrid                   []float64
		want                       float64
		wantEdge                   bool
	}{
		{1, inf, inf, []float64{0.5, 1, 2}, 1, false},
		{8, inf, inf, []float64{0.5, 1, 2, 4, 8, 16}, 8, false},
		{0.25, inf, 0.3, []float64{0.125, 0.25, 0.5, 1, 2}, 0.25, false},
		{8, 3, inf, []float64{0.5, 1, 2, 3}, 3, true},
	} {
		found, err := walk(1.1, c.limit, func(step float64, _ *store.Trial) (store.Trial, error) {
			if step > c.divergesAbove {
				return store.Trial{Step: step, Status: solvers.Diverged}, nil
			}
			return store.Trial{Step: step, Status: solvers.Converged, Cost: step/c.best + c.best/step}, nil
		})
		var grid []float64
		for _, trial := range found.trials {
			grid = append(grid, trial.Step)
		}
		slices.Sort(grid)
		if err != nil || !slices.Equal(grid, c.wantGrid) || found.best.Step != c.want || found.atEdge != c.wantEdge {
			t.Errorf("%+v: chose %v of %v, at an edge: %v", c, found.best.Step, grid, found.atEdge)
		}
	}
}

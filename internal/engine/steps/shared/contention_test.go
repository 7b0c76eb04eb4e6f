package shared

import (
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// runOn returns a run for 256 rows of 50 entries. So many of them are in every row, and the rest in one.
func runOn(t *testing.T, common, threads int, update steps.Update) *steps.Run {
	t.Helper()
	const rows, length = 256, 50
	offsets, indices, values := []int64{0}, []int32{}, []float64{}
	for i := range rows {
		for k := range length {
			j := k
			if k >= common {
				j += length * (i + 1)
			}
			indices, values = append(indices, int32(j)), append(values, 1)
		}
		offsets = append(offsets, int64(len(indices)))
	}
	x, err := datasets.NewCSR(length*(rows+1), offsets, indices, values)
	if err != nil {
		t.Fatal(err)
	}
	labels := make([]float64, rows)
	p, err := objective.NewSquared(&datasets.Dataset{X: x, Labels: labels}, 1, objective.Alone{})
	if err != nil {
		t.Fatal(err)
	}
	e := &engine.Engine{Config: engine.Config{Threads: threads}, P: p}
	return &steps.Run{Engine: e, Config: steps.Config{Layout: steps.Gradients{}, Update: update}}
}

func TestRowsArePrefetchedWhereTheySeldomCollide(t *testing.T) {
	for _, c := range []struct {
		common, threads int
		update          steps.Update
		want            bool
	}{
		{0, 64, steps.Sparse, true},
		{1, 2, steps.Sparse, true},
		{1, 3, steps.Sparse, false},
		{5, 2, steps.Sparse, false},
		{0, 1, steps.Sparse, false},
		{0, 2, steps.Dense, false},
	} {
		e := runOn(t, c.common, c.threads, c.update)
		got := prefetchesForWrite(e)
		if got != (c.want && kernel.CanPrefetch) || collisionShare(e.P) != float64(c.common)/50 {
			t.Errorf("%+v: got %v at a share of %v", c, got, collisionShare(e.P))
		}
	}
}

package engine

import (
	"math"
	"testing"
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/model"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// engineOn returns an engine for 256 rows of 50 entries. So many of them are in every row, and the rest in one.
func engineOn(t *testing.T, common int, c Config) *Engine {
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
	c.Layout = Gradients{}
	return &Engine{Config: c, P: p, items: rows}
}

func TestRowsAreClaimedWhereTheySeldomCollide(t *testing.T) {
	for _, c := range []struct {
		common, threads int
		update          Update
		want            bool
	}{
		{0, 64, Sparse, true},
		{1, 2, Sparse, true},
		{1, 3, Sparse, false},
		{5, 2, Sparse, false},
		{0, 1, Sparse, false},
		{0, 2, Dense, false},
	} {
		e := engineOn(t, c.common, Config{Threads: c.threads, Update: c.update})
		if got := e.claimsAhead(); got != (c.want && kernel.CanPrefetch) || e.collisionShare() != float64(c.common)/50 {
			t.Errorf("%+v: got %v at a share of %v", c, got, e.collisionShare())
		}
	}
}

func TestPaddingCarriesFractionsOfARound(t *testing.T) {
	p := padding{perNonzero: 0.25, state: 2}
	for range 4 {
		p.half(3)
	}
	if want := uint64(677); p.state != want { // 2, 5, 26, 677: three rounds.
		t.Errorf("the state is %d, want %d", p.state, want)
	}
}

func TestFitMakesTheModelTakeAsLongAsTheRun(t *testing.T) {
	e := engineOn(t, 0, Config{Threads: 1, Update: Sparse, Writes: CAS, Mean: FixedMean})
	e.steps, e.refreshed = 1000, 512
	f := fit{setUp: 12850 * time.Nanosecond, stepping: 800 * time.Microsecond, refreshing: 76800 * time.Nanosecond}

	// A step of this machine takes 50 + 50·2 + 50·5 = 400 ns, and the run's took twice that.
	got := f.apply(e, model.Constants{PerRow: 50e-9, PerNonzero: 2e-9, PerAtomic: 5e-9, Latency: 1e-7})
	for name, pair := range map[string][2]float64{
		"row": {got.PerRow, 100e-9}, "nonzero": {got.PerNonzero, 4e-9}, "atomic": {got.PerAtomic, 10e-9},
		"gradient": {got.GradientNonzero, 3e-9}, "feature": {got.PerFeature, 1e-9}, "latency": {got.Latency, 1e-7},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 1e-9 {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
}

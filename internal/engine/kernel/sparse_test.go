package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

var free = Box{math.Inf(-1), math.Inf(1)}

func TestConcurrentCASLosesNothing(t *testing.T) {
	const writers, rounds = 4, 20000
	indices, ones := []int32{0, 1, 2}, []float64{1, 1, 1}
	sparse := make([]float64, 3)
	dense := make([]float64, 3)
	swept := make([]float64, 3)
	cells := slices.Repeat([]Cell{{Weight: 1, Shrink: 1}}, 3)
	learned := slices.Clone(cells)
	lazy := make([]LazyCell, 3)
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			for range rounds {
				SparseAxpyCAS(sparse, indices, ones, 1)
				AxpyCAS(dense, 1, ones)
				DescendRowCAS(swept, make([]float64, 3), ones, -1, free, indices[1:2], ones[:1], 0)
				CellStepCAS(cells, indices, ones, -1, 1, free)
				CellLearnCAS(learned, indices, ones, 1)
				LazyStepCAS(lazy, indices, ones, -1, 0)
			}
		})
	}
	group.Wait()
	for j := range 3 {
		for k, got := range []float64{sparse[j], dense[j], swept[j], cells[j].X, learned[j].Drift, lazy[j].Sparse} {
			if got != writers*rounds {
				t.Errorf("kernel %d, coordinate %d: %v of %d adds arrived", k, j, got, writers*rounds)
			}
		}
	}
}

func TestExp(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100000 {
		x := rng.NormFloat64() * math.Pow(10, 4*rng.Float64()-2)
		if got, want := Exp(x), math.Exp(x); math.Abs(got-want) > 7e-16*want {
			t.Fatalf("Exp(%v) = %v, want %v", x, got, want)
		}
	}
	if !math.IsNaN(Exp(math.NaN())) || LogisticSlope(1e300, 1) != 0 ||
		LogisticSlope(-1e300, 1) != -1 || LogisticLoss(-1e300, 1) != 1e300 {
		t.Error("extreme margins are mishandled")
	}
}

// BenchmarkSparse runs each kernel over rows of 80 nonzeros that stay in cache.
func BenchmarkSparse(b *testing.B) {
	const width, length, rows = 8192, 80, 64
	rng := rand.New(rand.NewPCG(1, 2))
	var indices [rows][]int32
	for i := range indices {
		for _, j := range slices.Sorted(slices.Values(rng.Perm(width)[:length])) {
			indices[i] = append(indices[i], int32(j))
		}
	}
	v := normals(rng, length)
	x := normals(rng, width)
	mean := normals(rng, width)
	ridge := slices.Repeat([]float64{0.1}, width)
	cells := slices.Repeat([]Cell{{Drift: 1, Weight: 1, Shrink: 0.5}}, width)
	lazy := slices.Repeat([]LazyCell{{Drift: 1, Pull: 0.5}}, width)
	pairs := slices.Repeat([]Pair{{Scale: 2}}, width)
	for _, k := range []struct {
		name    string
		touched int
		run     func(j []int32)
	}{
		{"SparseDot", length, func(j []int32) { sink = SparseDot(x, j, v) }},
		{"SparseAxpy", length, func(j []int32) { SparseAxpy(x, j, v, 1e-9) }},
		{"SparseAxpyCAS", length, func(j []int32) { SparseAxpyCAS(x, j, v, 1e-9) }},
		{"CellDot", length, func(j []int32) { sink = CellDot(cells, j, v) }},
		{"PairDot", length, func(j []int32) { sink = PairDot(pairs, j, v) }},
		{"PairAxpy", length, func(j []int32) { PairAxpy(pairs, j, v, 1e-9) }},
		{"PairNorm", length, func(j []int32) { sink = PairNorm(pairs, j, v) }},
		{"CellStep", length, func(j []int32) { CellStep(cells, j, v, 1) }},
		{"CellStepBox", length, func(j []int32) { CellStepBox(cells, j, v, 1, free) }},
		{"CellStepScaled", length, func(j []int32) { CellStepScaled(cells, j, v, 1, 0.5, free) }},
		{"CellStepCAS", length, func(j []int32) { CellStepCAS(cells, j, v, 1, 1, free) }},
		{"CellLearn", length, func(j []int32) { CellLearn(cells, j, v, 1e-9) }},
		{"CellLearnCAS", length, func(j []int32) { CellLearnCAS(cells, j, v, 1e-9) }},
		{"CellStepLearn", length, func(j []int32) { CellStepLearn(cells, j, v, 1, 1e-9) }},
		{"LazyDot", length, func(j []int32) { sink = LazyDot(lazy, j, v, 3) }},
		{"LazyStep", length, func(j []int32) { LazyStep(lazy, j, v, 1, 3) }},
		{"LazyStepCAS", length, func(j []int32) { LazyStepCAS(lazy, j, v, 1, 3) }},
		{"DescendRow", width, func(j []int32) { DescendRow(0, x, ridge, mean, 0.1, free, j, v, 1) }},
		{"DescendRowCAS", width, func(j []int32) { DescendRowCAS(x, ridge, mean, 0.1, free, j, v, 1) }},
	} {
		b.Run("kernel="+k.name, func(b *testing.B) {
			perNonzero(b, rows*k.touched, func() {
				for _, row := range indices {
					k.run(row)
				}
			})
		})
	}
}

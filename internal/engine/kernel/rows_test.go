package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

func asRecords[T Cell | Pair](words []float64) []T {
	var record T
	return unsafe.Slice((*T)(unsafe.Pointer(&words[0])), len(words)*8/int(unsafe.Sizeof(record)))
}

func TestRowKernelsMatchTheirTwins(t *testing.T) {
	const short, width = 48, PrefetchHead + 8
	rng := rand.New(rand.NewPCG(3, 4))
	type dots func([]float64, []int32, []float64) float64
	for name, twins := range map[string][2]dots{
		"SparseDot":     {SparseDot, sparseDotGo},
		"SparseAxpy":    {scaled(SparseAxpy, slices.Clip), scaled(sparseAxpyGo, slices.Clip)},
		"PairDot":       {viewed(PairDot), viewed(pairDotGo)},
		"PairAxpy":      {scaled(PairAxpy, asRecords), scaled(pairAxpyGo, asRecords)},
		"CellDot":       {viewed(CellDot), viewed(cellDotGo)},
		"CellStep":      {scaled(CellStep, asRecords), scaled(cellStepGo, asRecords)},
		"CellLearn":     {scaled(CellLearn, asRecords), scaled(cellLearnGo, asRecords)},
		"CellStepLearn": {learning(CellStepLearn), learning(cellStepLearnGo)},
	} {
		for length := range width {
			if length >= short && length < PrefetchHead { // Longer rows take another loop.
				continue
			}
			for offset := range 8 {
				indices := make([]int32, offset)
				for _, j := range slices.Sorted(slices.Values(rng.Perm(width)[:length])) {
					indices = append(indices, int32(j))
				}
				values := normals(rng, offset+length)[offset:]
				got := normals(rng, offset+4*width)[offset:]
				want := slices.Clone(got)
				off := math.Abs(twins[0](got, indices[offset:], values) - twins[1](want, indices[offset:], values))
				for j := range got {
					off = max(off, math.Abs(got[j]-want[j]))
				}
				if !(off < 1e-13) {
					t.Fatalf("%s at length %d, offset %d: off by %g", name, length, offset, off)
				}
			}
		}
	}
}

func viewed[T Cell | Pair](dot func([]T, []int32, []float64) float64) func([]float64, []int32, []float64) float64 {
	return func(x []float64, indices []int32, values []float64) float64 {
		return dot(asRecords[T](x), indices, values)
	}
}

func scaled[T any](
	add func([]T, []int32, []float64, float64), view func([]float64) []T,
) func([]float64, []int32, []float64) float64 {
	return func(x []float64, indices []int32, values []float64) float64 {
		add(view(x), indices, values, 0.7)
		return 0
	}
}

func learning(step func([]Cell, []int32, []float64, float64, float64)) func([]float64, []int32, []float64) float64 {
	return scaled(func(cells []Cell, indices []int32, values []float64, alpha float64) {
		step(cells, indices, values, alpha, -0.3)
	}, asRecords)
}

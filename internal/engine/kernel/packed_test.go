package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestPackedRowsMatchDenseOnes(t *testing.T) {
	const width = 40
	rng := rand.New(rand.NewPCG(7, 8))
	b := newBatch(rng, width)
	words, at := make([]float64, width*PackedWords(width)), 0
	var rows []Packed
	var dense [][]float64
	for _, span := range b.spans {
		row, whole := Packed{uint32(at), uint32(span.End - span.Start)}, make([]float64, width)
		indices, values := row.In(words)
		copy(indices, b.indices[span.Start:])
		copy(values, b.values[span.Start:])
		for k, j := range indices {
			whole[j] = values[k]
		}
		rows, dense, at = append(rows, row), append(dense, whole), at+PackedWords(len(values))
	}

	x := normals(rng, width)
	for _, threshold := range []float64{0, 0.5} {
		shrunk := make([]float64, width)
		for j, value := range x {
			shrunk[j] = math.Copysign(max(math.Abs(value)-threshold, 0), value)
		}
		for _, count := range []int{0, 1, 16, width} {
			dots := make([]float64, count)
			PackedDots(x, words, rows, dots, threshold)
			for k, got := range dots {
				if want := floats.Dot(dense[k], shrunk); !(math.Abs(got-want) < 1e-13) {
					t.Errorf("row %d of %d, at a threshold of %v, gives %v, want %v", k, count, threshold, got, want)
				}
			}
		}
	}

	want := slices.Clone(x)
	for k, row := range dense {
		floats.AddScaled(want, b.alphas[k], row)
	}
	if PackedAxpys(x, words, rows, b.alphas); !floats.EqualApprox(x, want, 1e-13) {
		t.Errorf("the sum is off by %g", floats.Distance(x, want, math.Inf(1)))
	}
}

func TestExpsMatchTheLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for length := range 200 {
		x := normals(rng, length)
		floats.Scale(float64(length), x)
		got := slices.Clone(x)
		Exps(got)
		for k, value := range x {
			if math.Abs(value) < 708 && !(math.Abs(got[k]/math.Exp(value)-1) < 1e-15) {
				t.Fatalf("exp(%v) is %v, want %v", value, got[k], math.Exp(value))
			}
		}
	}
	far := []float64{-1e9, 1e9, math.Inf(-1), math.Inf(1)}
	if Exps(far); !(far[0] < 1e-300 && far[1] > 1e300 && far[2] < 1e-300 && far[3] > 1e300) {
		t.Errorf("far out they are %v", far)
	}
}

package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// A batch is rows of every length from 0 up, in a shuffled order, with a number or two for each.
type batch struct {
	indices       []int32
	values        []float64
	offsets       []int64
	spans         []Span
	alphas, betas []float64
}

func newBatch(rng *rand.Rand, width int) batch {
	b := batch{offsets: []int64{0}, alphas: normals(rng, width), betas: normals(rng, width)}
	for _, length := range rng.Perm(width) {
		start := int64(len(b.indices))
		for _, j := range slices.Sorted(slices.Values(rng.Perm(width)[:length])) {
			b.indices = append(b.indices, int32(j))
		}
		b.spans = append(b.spans, Span{start, int64(len(b.indices))})
		b.offsets = append(b.offsets, int64(len(b.indices)))
	}
	b.values = normals(rng, len(b.indices))
	return b
}

func TestBatchKernelsMatchTheirTwins(t *testing.T) {
	const width = 40
	rng := rand.New(rand.NewPCG(5, 6))
	b := newBatch(rng, width)
	ahead := append(slices.Clone(b.spans), make([]Span, SpansAhead)...)
	i, v := b.indices, b.values

	// Each works on x, and may write to out.
	type kernel func(x, out []float64)
	cells := asRecords[Cell]
	for name, twins := range map[string][2]kernel{
		"SparseDots": {
			func(x, out []float64) { SparseDots(x, i, v, ahead, out[:width]) },
			func(x, out []float64) { sparseDotsGo(x, i, v, ahead, out[:width]) },
		},
		"CellDots": {
			func(x, out []float64) { CellDots(cells(x), i, v, ahead, out[:width]) },
			func(x, out []float64) { cellDotsGo(cells(x), i, v, ahead, out[:width]) },
		},
		"SparseAxpys": {
			func(x, _ []float64) { SparseAxpys(x, i, v, b.spans, b.alphas) },
			func(x, _ []float64) { sparseAxpysGo(x, i, v, b.spans, b.alphas) },
		},
		"CellSteps": {
			func(x, _ []float64) { CellSteps(cells(x), i, v, b.spans, b.alphas) },
			func(x, _ []float64) { cellStepsGo(cells(x), i, v, b.spans, b.alphas) },
		},
		"CellLearns": {
			func(x, _ []float64) { CellLearns(cells(x), i, v, b.spans, b.betas) },
			func(x, _ []float64) { cellLearnsGo(cells(x), i, v, b.spans, b.betas) },
		},
		"CellStepsLearn": {
			func(x, _ []float64) { CellStepsLearn(cells(x), i, v, b.spans, b.alphas, b.betas) },
			func(x, _ []float64) { cellStepsLearnGo(cells(x), i, v, b.spans, b.alphas, b.betas) },
		},
		"HessianProduct": {
			func(x, out []float64) { HessianProduct(x, i, v, b.offsets, b.alphas, out[:width], out[width:]) },
			func(x, out []float64) { hessianProductGo(x, i, v, b.offsets, b.alphas, out[:width], out[width:]) },
		},
	} {
		start := normals(rng, 6*width)
		got, want := slices.Clone(start), slices.Clone(start)
		twins[0](got[:4*width], got[4*width:])
		twins[1](want[:4*width], want[4*width:])
		off := floats.Distance(got, want, math.Inf(1)) / floats.Norm(want, math.Inf(1))
		if !(off < 1e-13) || slices.Equal(want, start) {
			t.Errorf("%s is off by %g, or does nothing", name, off)
		}
	}
}

package synth

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/machine"
)

// Sparse has rows of one length with standard normal values, at features drawn in proportion to rank^−Skew.
type Sparse struct {
	Skew   float64
	Labels Labels
}

// Generate implements Model.
func (m Sparse) Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error) {
	length := max(1, int(math.Round(shape.Nonzeros)))
	if length > shape.Features {
		return nil, fmt.Errorf("rows of %d nonzeros do not fit in %d features", length, shape.Features)
	}

	common := shared(seed)
	features := newUrn(common, zipf(shape.Features, m.Skew))
	hidden := normals(common, shape.Features)

	offsets := make([]int64, len(rows)+1)
	labels := make([]float64, len(rows))
	indices := machine.Alloc[int32](length * len(rows))
	values := machine.Alloc[float64](length * len(rows))
	eachRow(seed, rows, func(k int, rng *rand.Rand) {
		// Draw distinct features in ascending order. The capacity keeps the insertions within this row's part.
		row := indices[k*length : k*length : (k+1)*length]
		for tries := 0; len(row) < length; tries++ {
			j := features.draw(rng)
			if tries > 100*length { // Under an extreme skew the rest would never come up.
				j = rng.Int32N(int32(shape.Features))
			}
			if position, taken := slices.BinarySearch(row, j); !taken {
				row = slices.Insert(row, position, j)
			}
		}

		var margin float64
		for position, j := range row {
			v := nonzeroNormal(rng)
			values[k*length+position] = v
			margin += v * hidden[j]
		}
		offsets[k+1] = int64((k + 1) * length)
		// The margin is a sum of length terms of variance 1, and Labels expects a variance of 1 in all.
		labels[k] = m.Labels.draw(rng, margin/math.Sqrt(float64(length)))
	})
	x, err := datasets.NewCSR(shape.Features, offsets, indices, values)
	return &datasets.Dataset{X: x, Labels: labels}, err
}

// nonzeroNormal avoids the exact zero that NormFloat64 returns once in 2³² draws.
func nonzeroNormal(rng *rand.Rand) float64 {
	for {
		if v := rng.NormFloat64(); v != 0 {
			return v
		}
	}
}

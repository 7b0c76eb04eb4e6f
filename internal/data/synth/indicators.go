package synth

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
)

// Indicators imitates rows of yes-or-no features, most of which nearly every row has. Rows have unit length.
//
// The common features come first, side by side as in the url data, so they also share cache lines. The one of rank k
// is in a share 1/(1 + (k/half)^Edge) of the rows, with half set to give them their part of a row.
// The others are rare and scattered, with the weights (k + Shift)^−Tail.
type Indicators struct {
	// Common is the share of a row's nonzeros that are common features.
	Common, Edge float64
	Shift, Tail  float64

	// Spread is the standard deviation of the log of a row's number of rare features.
	Spread float64

	// A topic leans on the rare features, and moves the log-odds of each common one with the standard deviation Lean.
	Topics Topics
	Lean   float64
}

// commonShares returns the share of the rows that have each common feature.
func (m Indicators) commonShares(shape Shape) []float64 {
	half := m.Common * shape.Nonzeros
	shares := make([]float64, int(math.Ceil(1.3*half))) // From there on, the rare features' curve takes over.
	for rank := range shares {
		shares[rank] = 1 / (1 + math.Pow(float64(rank)/half, m.Edge))
	}
	return shares
}

// Generate implements Model.
func (m Indicators) Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error) {
	shares := m.commonShares(shape)
	if float64(shape.Features) <= max(shape.Nonzeros, float64(len(shares))) {
		return nil, fmt.Errorf("%d features are too few for %v nonzeros a row: set nonzeros too",
			shape.Features, shape.Nonzeros)
	}
	weights := make([]float64, shape.Features-len(shares))
	for rank := range weights {
		weights[rank] = math.Pow(float64(rank)+m.Shift, -m.Tail)
	}
	common := shared(seed)
	rare := newUrn(common, weights)
	sharesIn := make([][]float64, m.Topics.Count)
	for topic := range sharesIn {
		sharesIn[topic] = normals(common, len(shares))
		for j, share := range shares {
			sharesIn[topic][j] = share / (share + (1-share)*math.Exp(m.Lean*sharesIn[topic][j]))
		}
	}
	meanRare := max(0, shape.Nonzeros-floats.Sum(shares))

	// draw returns a row. It is called once for the row's length, and again to fill it in.
	draw := func(rng *rand.Rand) (features []int32, label float64) {
		topic, label := m.Topics.draw(rng)
		features = make([]int32, 0, 2*len(shares))
		for j, share := range sharesIn[topic] {
			if rng.Float64() < share {
				features = append(features, int32(j))
			}
		}
		firstRare := len(features)
		z := max(-4, min(rng.NormFloat64(), 4))
		for range int(meanRare*math.Exp(m.Spread*z-m.Spread*m.Spread/2) + rng.Float64()) {
			rank := m.Topics.lean(rng, topic, rare.drawRank(rng), len(rare))
			features = append(features, int32(len(shares))+rare[rank].index)
		}
		slices.Sort(features[firstRare:])
		return slices.Compact(features), label
	}

	offsets, indices, values := makeRoom(seed, rows, func(rng *rand.Rand) int {
		features, _ := draw(rng)
		return len(features)
	})
	labels := make([]float64, len(rows))
	eachRow(seed, rows, func(k int, rng *rand.Rand) {
		features, label := draw(rng)
		copy(indices[offsets[k]:], features)
		for position := range features {
			values[int(offsets[k])+position] = 1 / math.Sqrt(float64(len(features)))
		}
		labels[k] = label
	})
	x, err := datasets.NewCSR(shape.Features, offsets, indices, values)
	return &datasets.Dataset{X: x, Labels: labels}, err
}

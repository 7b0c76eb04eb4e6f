package synth

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/support/machine"
)

// Text imitates bags of words. The feature of rank k is in a share
//
//	Top · (k+1)^−Head · (1 + k/knee)^−Tail
//
// of the rows, with the knee set to give the mean row length. Rows are unit tf-idf vectors.
type Text struct {
	Top, Head, Tail float64

	// Spread is the standard deviation of the log of a row's number of words.
	Spread float64
	Labels Labels
}

// Generate implements Model.
func (m Text) Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error) {
	shares, err := m.shares(shape)
	if err != nil {
		return nil, err
	}
	rates := m.rates(shares)
	common, words := shared(seed), floats.Sum(rates)
	features := newUrn(common, rates)
	hidden := normals(common, shape.Features)
	idf := make([]float64, shape.Features)
	for rank, slot := range features {
		idf[slot.index] = math.Log(1 + 1/max(shares[rank], 1/float64(shape.Rows)))
	}
	wordCount := func(rng *rand.Rand) int {
		return max(1, int(words*m.verbosity(max(-4, min(rng.NormFloat64(), 4)))+rng.Float64()))
	}

	// Each row gets room for all its words, and the gaps that repeated words leave are closed afterwards.
	offsets := make([]int64, len(rows)+1)
	lengths := make([]int32, len(rows))
	labels := make([]float64, len(rows))
	eachRow(seed, rows, func(k int, rng *rand.Rand) { offsets[k+1] = int64(wordCount(rng)) })
	for k := range rows {
		offsets[k+1] += offsets[k]
	}
	indices := machine.Alloc[int32](int(offsets[len(rows)]))
	values := machine.Alloc[float64](int(offsets[len(rows)]))
	eachRow(seed, rows, func(k int, rng *rand.Rand) {
		row := indices[offsets[k]:][:wordCount(rng)]
		weights := values[offsets[k]:offsets[k]]
		for position := range row {
			row[position] = features.draw(rng)
		}
		slices.Sort(row)
		var margin float64
		for start, end := 0, 0; start < len(row); start = end {
			for end < len(row) && row[end] == row[start] {
				end++
			}
			j, v := row[start], idf[row[start]]
			if end-start > 1 {
				v *= 1 + math.Log(float64(end-start))
			}
			row[len(weights)] = j
			weights = append(weights, v)
			margin = margin + v*hidden[j]
		}
		norm := math.Sqrt(floats.Dot(weights, weights))
		floats.Scale(1/norm, weights)
		lengths[k] = int32(len(weights))
		labels[k] = m.Labels.draw(rng, margin/norm)
	})
	var filled int64
	for k, length := range lengths {
		copy(indices[filled:], indices[offsets[k]:][:length])
		copy(values[filled:], values[offsets[k]:][:length])
		offsets[k], filled = filled, filled+int64(length)
	}
	offsets[len(rows)] = filled
	x, err := datasets.NewCSR(shape.Features, offsets, indices[:filled], values[:filled])
	return &datasets.Dataset{X: x, Labels: labels}, err
}

// verbosity is a row's number of words over the mean, z standard deviations from the median.
func (m Text) verbosity(z float64) float64 { return math.Exp(m.Spread*z - m.Spread*m.Spread/2) }

func (m Text) shares(shape Shape) ([]float64, error) {
	share := func(rank, knee float64) float64 {
		return m.Top * math.Pow(rank+1, -m.Head) * math.Pow(1+rank/knee, -m.Tail)
	}
	length := func(knee float64) (sum float64) {
		for rank := 0; rank < shape.Features; {
			width := min(1+rank/64, shape.Features-rank)
			sum += float64(width) * share(float64(rank)+float64(width-1)/2, knee)
			rank += width
		}
		return sum
	}
	const notches = 1 << 16
	kneeAt := func(notch int) float64 { return math.Exp(40*float64(notch)/notches - 10) }
	notch := sort.Search(notches, func(notch int) bool { return length(kneeAt(notch)) >= shape.Nonzeros })
	if notch == notches {
		return nil, fmt.Errorf("%d features allow at most %.1f nonzeros a row at this data's frequencies, not %v: set nonzeros too",
			shape.Features, length(math.Inf(1)), shape.Nonzeros)
	}
	shares := make([]float64, shape.Features)
	for rank := range shares {
		shares[rank] = share(float64(rank), kneeAt(notch))
	}
	return shares, nil
}

// rates returns how often each word must occur in an average row to be in its share of the rows.
func (m Text) rates(shares []float64) []float64 {
	const quantiles, notches = 64, 2048
	var verbosities [quantiles]float64
	for q := range verbosities {
		verbosities[q] = m.verbosity(distuv.UnitNormal.Quantile((float64(q) + 0.5) / quantiles))
	}
	var rateAt, shareAt [notches]float64
	for notch := range notches {
		rateAt[notch] = 1e-3 * math.Pow(1e5, float64(notch)/notches)
		for _, v := range verbosities {
			shareAt[notch] -= math.Expm1(-v*rateAt[notch]) / quantiles
		}
	}
	rates := make([]float64, len(shares))
	for rank, share := range shares {
		notch := min(sort.SearchFloat64s(shareAt[:], share), notches-1)
		rates[rank] = share * rateAt[notch] / shareAt[notch]
	}
	return rates
}

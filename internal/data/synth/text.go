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
)

// Text imitates bags of words. The feature of rank k is in a share
//
//	Top · (k+1)^−Head · (1 + k/knee)^−Tail
//
// of the rows, with the knee set to give the mean row length. Rows are unit tf-idf vectors.
type Text struct {
	// Top is the share of the most frequent feature, which is the data's Δ.
	// The shares fall with the exponent Head before the knee, and with Head + Tail far beyond it.
	Top, Head, Tail float64

	// Spread is the standard deviation of the log of a row's number of words.
	Spread float64
	Topics Topics
}

// Generate implements Model.
func (m Text) Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error) {
	shares, err := m.shares(shape)
	if err != nil {
		return nil, err
	}
	rates := m.rates(shares)
	words := floats.Sum(rates) // In an average row, repeats included.
	common := shared(seed)
	features := newUrn(common, rates)

	// The idf comes from the model's shares and not from the rows, so that a row does not depend on the others.
	// No word counts as rarer than one in all the rows.
	idf := make([]float64, shape.Features)
	for rank, slot := range features {
		idf[slot.index] = math.Log(1 + 1/max(shares[rank], 1/float64(shape.Rows)))
	}

	// wordCount makes the first draws of a row's stream, so both passes below get the same count.
	wordCount := func(rng *rand.Rand) int {
		z := max(-4, min(rng.NormFloat64(), 4))
		return max(1, int(words*m.verbosity(z)+rng.Float64())) // Rounded at random, which keeps the mean.
	}

	// Each row gets room for all its words, and the gaps that repeated words leave are closed afterwards.
	offsets, indices, values := makeRoom(seed, rows, wordCount)
	lengths := make([]int32, len(rows))
	labels := make([]float64, len(rows))
	eachRow(seed, rows, func(k int, rng *rand.Rand) {
		row := indices[offsets[k]:][:wordCount(rng)]
		topic, label := m.Topics.draw(rng)
		for position := range row {
			row[position] = features[m.Topics.lean(rng, topic, features.drawRank(rng), len(features))].index
		}
		weights := weighWords(row, values[offsets[k]:], idf)
		floats.Scale(1/math.Sqrt(floats.Dot(weights, weights)), weights)
		lengths[k], labels[k] = int32(len(weights)), label
	})

	filled := closeGaps(offsets, lengths, indices, values)
	x, err := datasets.NewCSR(shape.Features, offsets, indices[:filled], values[:filled])
	return &datasets.Dataset{X: x, Labels: labels}, err
}

// weighWords moves a row's distinct words to its front, in ascending order.
// It returns their weights, (1 + log count)·idf, which it writes to the start of room.
func weighWords(row []int32, room, idf []float64) []float64 {
	slices.Sort(row)
	weights := room[:0]
	for start, end := 0, 0; start < len(row); start = end {
		word := row[start]
		for end < len(row) && row[end] == word {
			end++
		}
		weight := idf[word]
		if count := end - start; count > 1 {
			weight *= 1 + math.Log(float64(count))
		}
		row[len(weights)] = word
		weights = append(weights, weight)
	}
	return weights
}

// closeGaps packs rows that use only lengths[k] of their room, updates the offsets, and returns the entries in all.
func closeGaps(offsets []int64, lengths, indices []int32, values []float64) int64 {
	var filled int64
	for k, length := range lengths {
		copy(indices[filled:], indices[offsets[k]:][:length])
		copy(values[filled:], values[offsets[k]:][:length])
		offsets[k] = filled
		filled += int64(length)
	}
	offsets[len(lengths)] = filled
	return filled
}

// verbosity is a row's number of words over the mean, z standard deviations from the median.
func (m Text) verbosity(z float64) float64 { return math.Exp(m.Spread*z - m.Spread*m.Spread/2) }

// shares returns, by rank, the share of the rows that each feature is in. Their sum is the mean row length.
func (m Text) shares(shape Shape) ([]float64, error) {
	share := func(rank, knee float64) float64 {
		return m.Top * math.Pow(rank+1, -m.Head) * math.Pow(1+rank/knee, -m.Tail)
	}

	// length sums the shares. They vary slowly at high ranks, so a band of ranks is taken at its middle.
	length := func(knee float64) (sum float64) {
		for rank := 0; rank < shape.Features; {
			width := min(1+rank/64, shape.Features-rank)
			sum += float64(width) * share(float64(rank)+float64(width-1)/2, knee)
			rank += width
		}
		return sum
	}

	// The length grows with the knee, which is found by bisection on a logarithmic scale from e⁻¹⁰ to e³⁰.
	const notches = 1 << 16
	kneeAt := func(notch int) float64 { return math.Exp(40*float64(notch)/notches - 10) }
	notch := sort.Search(notches, func(notch int) bool { return length(kneeAt(notch)) >= shape.Nonzeros })
	if notch == notches {
		return nil, fmt.Errorf(
			"%d features allow at most %.1f nonzeros a row at this data's frequencies, not %v: set nonzeros too",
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
	// Evenly spaced quantiles stand for the distribution of row lengths.
	var verbosities [quantiles]float64
	for q := range verbosities {
		verbosities[q] = m.verbosity(distuv.UnitNormal.Quantile((float64(q) + 0.5) / quantiles))
	}

	// Tabulate the share for rates from 0.001 to 100. A row of verbosity v has a word of rate r with probability
	// 1 − exp(−v·r), which is averaged over the quantiles of v. A topic's word has one rate there and one elsewhere.
	var rateAt, neutralAt, topicalAt [notches]float64
	topics, elsewhere := float64(m.Topics.Count), 1-m.Topics.Focus
	for notch := range notches {
		rateAt[notch] = 1e-3 * math.Pow(1e5, float64(notch)/notches)
		for _, v := range verbosities {
			share := func(factor float64) float64 { return -math.Expm1(-v*rateAt[notch]*factor) / quantiles }
			neutralAt[notch] += share(1)
			topicalAt[notch] += (share(elsewhere+topics*m.Topics.Focus) + (topics-1)*share(elsewhere)) / topics
		}
	}

	// Invert the table, taking the rate as proportional to the share near a notch.
	rates := make([]float64, len(shares))
	for rank, share := range shares {
		shareAt := topicalAt[:]
		if rank < m.Topics.neutral() {
			shareAt = neutralAt[:]
		}
		notch := min(sort.SearchFloat64s(shareAt, share), notches-1)
		rates[rank] = share * rateAt[notch] / shareAt[notch]
	}
	return rates
}

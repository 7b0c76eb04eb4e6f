// Package synth generates data from a seed: the papers' synthetic sets, and stand-ins for their real ones.
//
// A change to the order or the number of draws changes the data, and needs a new Revision in the catalogue.
//
// Each row has a random stream of its own, so any subset of rows can be made without the others.
package synth

import (
	"math"
	"math/rand/v2"
	"runtime"
	"sync"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/machine"
)

// Shape is the size of a data set.
type Shape struct {
	Rows     int
	Features int     // For a graph, vertices.
	Nonzeros float64 // In a row, on average; 0 if the rows are dense.
}

// Model is a way of drawing data.
type Model interface {
	// Generate returns the given rows, in ascending order, of the data set with that shape and seed.
	Generate(shape Shape, seed uint64, rows []int) (*datasets.Dataset, error)
}

// Labels says how labels follow from a row's margin under hidden weights, which has variance about 1.
type Labels struct {
	// Sharpness, if positive, makes labels +1 with probability
	// 1/(1 + exp(−Sharpness·(margin − Threshold))), and otherwise −1.
	Sharpness, Threshold float64

	// Otherwise a label is Offset + Signal·margin + Noise·N(0, 1).
	Offset, Signal, Noise float64
}

// draw returns the label of a row with the given margin.
func (l Labels) draw(rng *rand.Rand, margin float64) float64 {
	if l.Sharpness == 0 {
		return l.Offset + l.Signal*margin + l.Noise*rng.NormFloat64()
	}
	inverseChance := 1 + math.Exp(-l.Sharpness*(margin-l.Threshold))
	if rng.Float64()*inverseChance < 1 {
		return 1
	}
	return -1
}

// shared returns the stream for what all rows have in common.
// It does not depend on which rows are made, so every shard gets the same model.
func shared(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, math.MaxUint64)) }

// normals draws n standard normal values.
func normals(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for j := range values {
		values[j] = rng.NormFloat64()
	}
	return values
}

// eachRow calls visit for every position k in rows, in parallel, with that row's stream.
// The stream depends on the seed and the row alone, so a second call replays it.
func eachRow(seed uint64, rows []int, visit func(k int, rng *rand.Rand)) {
	parts := runtime.GOMAXPROCS(0)
	var group sync.WaitGroup
	for part := range parts {
		group.Go(func() {
			var source struct {
				rand.PCG
				_ [128]byte // Keeps the parts' states on separate cache lines.
			}
			rng := rand.New(&source.PCG)
			lo, hi := len(rows)*part/parts, len(rows)*(part+1)/parts
			for k := lo; k < hi; k++ {
				source.Seed(mix(seed), mix(uint64(rows[k])))
				visit(k, rng)
			}
		})
	}
	group.Wait()
}

// makeRoom returns the arrays of a CSR matrix. The length of each row comes from the first draws of its stream.
func makeRoom(
	seed uint64, rows []int, length func(*rand.Rand) int,
) (offsets []int64, indices []int32, values []float64) {
	offsets = make([]int64, len(rows)+1)
	eachRow(seed, rows, func(k int, rng *rand.Rand) { offsets[k+1] = int64(length(rng)) })
	for k := range rows {
		offsets[k+1] += offsets[k]
	}
	entries := int(offsets[len(rows)])
	return offsets, machine.Alloc[int32](entries), machine.Alloc[float64](entries)
}

// mix is SplitMix64's finaliser. Consecutive seeds would otherwise start related streams.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// urn draws indices in proportion to their weights, by Walker's alias method. The
// indices are shuffled, so that the frequent ones do not share cache lines.
type urn []urnSlot

// An urnSlot gives its index with probability keep, and otherwise that of the slot alias.
type urnSlot struct {
	keep         float32
	index, alias int32
}

// newUrn gives weight k to the index u[k].index, which rng chooses. The weights need not sum to 1.
func newUrn(rng *rand.Rand, weights []float64) urn {
	var total float64
	for _, w := range weights {
		total += w
	}

	// Scale the weights to a mean of 1, which is what a slot holds.
	u := make(urn, len(weights))
	mass := make([]float64, len(weights))
	var small, large []int
	for k, index := range rng.Perm(len(weights)) {
		u[k] = urnSlot{keep: 1, index: int32(index)}
		mass[k] = weights[k] * float64(len(weights)) / total
		if mass[k] < 1 {
			small = append(small, k)
		} else {
			large = append(large, k)
		}
	}

	// Top up each slot that is short from one that has too much, which may then be short itself.
	for len(small) > 0 && len(large) > 0 {
		poor, rich := small[0], large[0]
		small = small[1:]
		u[poor].keep = float32(mass[poor])
		u[poor].alias = int32(rich)
		mass[rich] -= 1 - mass[poor]
		if mass[rich] < 1 {
			small = append(small, rich)
			large = large[1:]
		}
	}
	return u
}

func (u urn) draw(rng *rand.Rand) int32 { return u[u.drawRank(rng)].index }

// drawRank returns the place of a weight. It takes constant time, and always two numbers from rng.
func (u urn) drawRank(rng *rand.Rand) int {
	rank := rng.IntN(len(u))
	if rng.Float32() < u[rank].keep {
		return rank
	}
	return int(u[rank].alias)
}

// zipf returns weights (rank+1)^−skew.
func zipf(n int, skew float64) []float64 {
	weights := make([]float64, n)
	for k := range weights {
		weights[k] = math.Pow(float64(k+1), -skew)
	}
	return weights
}

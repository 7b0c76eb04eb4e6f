package workload

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/datasets"
)

// Overlap says how much rows have in common, on which the asynchronous methods' theory rests.
type Overlap struct {
	// Delta is the largest share of rows that have one feature.
	Delta float64 `json:"delta"`

	// ConflictDegree is the mean number of other rows with which a row shares a feature.
	ConflictDegree float64 `json:"conflict_degree"`
}

// MeasureOverlap finds Delta exactly, and the conflict degree from up to 256 sampled rows.
func MeasureOverlap(m *datasets.Matrix) Overlap {
	const sampled = 256
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return Overlap{}
	}

	// The sample has one row from each of as many equal strata, and is the same in every run.
	rng := rand.New(rand.NewPCG(1, 1))
	sample := make([]int, min(rows, sampled))
	for k := range sample {
		lo, hi := rows*k/len(sample), rows*(k+1)/len(sample)
		sample[k] = lo + rng.IntN(hi-lo)
	}
	return Overlap{
		Delta:          float64(slices.Max(m.ColumnCounts())) / float64(rows),
		ConflictDegree: float64(countConflicts(m, sample)) / float64(len(sample)),
	}
}

// countConflicts sums, over the sampled rows, the other rows of m with which each shares a feature.
func countConflicts(m *datasets.Matrix, sample []int) int {
	rows, cols := m.Dims()
	conflicts := 0

	// Bit b of a feature's mask says that the batch's row b has it, so one pass serves 64 rows.
	masks := make([]uint64, cols)
	for batch := range slices.Chunk(sample, 64) {
		clear(masks)
		var all uint64 // The batch's rows that are not empty.
		for b, i := range batch {
			eachFeature(m, i, func(j int) bool {
				masks[j] |= 1 << b
				all |= 1 << b
				return true
			})
		}

		conflicts -= bits.OnesCount64(all) // Each meets itself.
		for i := range rows {
			var met uint64
			eachFeature(m, i, func(j int) bool {
				met |= masks[j]
				return met != all
			})
			conflicts += bits.OnesCount64(met)
		}
	}
	return conflicts
}

// eachFeature visits the features that are nonzero in row i, until visit returns false.
func eachFeature(m *datasets.Matrix, i int, visit func(j int) (more bool)) {
	indices, values := m.Row(i)
	for k, v := range values {
		j := k
		if !m.IsDense() {
			j = int(indices[k])
		}
		if v != 0 && !visit(j) {
			return
		}
	}
}

package objective

import (
	"math/bits"

	"github.com/vrbench/vrbench/datasets"
)

// Compacted returns the problem without the features that no row has, whose weights stay 0, and the number
// in p of each that is left. That costs about a pass. So unless the features outnumber half the entries,
// and work on each of them would tell, it returns p and nil.
func (p *Problem) Compacted() (*Problem, []int32) {
	if p.Dense || !p.Reg.Plain() || p.Stored == 0 || 2*p.Cols < p.Stored {
		return p, nil
	}
	first, end := p.Offsets[0], p.Offsets[p.Count]
	present := make([]uint64, (p.Cols+63)/64)
	for _, j := range p.indices[first:end] {
		present[j/64] |= 1 << (j % 64)
	}

	// A feature's new number is the count of those before it.
	var kept []int32
	before := make([]int32, len(present))
	for k, word := range present {
		before[k] = int32(len(kept))
		for ; word != 0; word &= word - 1 {
			kept = append(kept, int32(64*k+bits.TrailingZeros64(word)))
		}
	}
	indices := make([]int32, p.Stored)
	for k, j := range p.indices[first:end] {
		indices[k] = before[j/64] + int32(bits.OnesCount64(present[j/64]&(1<<(j%64)-1)))
	}
	offsets := make([]int64, p.Count+1)
	for i := range offsets {
		offsets[i] = p.Offsets[i] - first
	}

	matrix, err := datasets.NewCSR(len(kept), offsets, indices, p.values[first:end])
	if err != nil {
		panic(err) // Renumbering in order keeps a valid matrix valid.
	}
	narrow := *p
	narrow.Rows, narrow.Reg.ridge = NewRows(matrix), p.Reg.ridge[:len(kept)]
	return &narrow, kept
}

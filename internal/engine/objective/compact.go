package objective

import (
	"math/bits"

	"github.com/vrbench/vrbench/datasets"
)

// A Numbering leads from a compacted or renumbered problem's features back to the data's. Its zero value changes none.
type Numbering struct {
	kept    []int32 // The data's number for each.
	scratch []float64
}

// Expand has get write a vector of the compacted problem, and puts that into one with all the data's features.
func (n *Numbering) Expand(all []float64, get func(x []float64)) {
	if n.kept == nil {
		get(all)
		return
	}
	get(n.room())
	for k, j := range n.kept {
		all[j] = n.scratch[k]
	}
}

// Narrow returns the compacted problem's part of a vector with all the data's features.
// It is valid until the next call.
func (n *Numbering) Narrow(all []float64) []float64 {
	if n.kept == nil {
		return all
	}
	x := n.room()
	for k, j := range n.kept {
		x[k] = all[j]
	}
	return x
}

func (n *Numbering) room() []float64 {
	if n.scratch == nil {
		n.scratch = make([]float64, len(n.kept))
	}
	return n.scratch
}

// Compacted returns the problem without the features that no row has, whose weights stay 0.
// That costs about a pass. So unless the features outnumber half the entries,
// and work on each of them would tell, it returns p.
func (p *Problem) Compacted() (*Problem, Numbering) {
	if p.Dense || !p.Reg.Uniform() || p.Stored == 0 || 2*p.Cols < p.Stored {
		return p, Numbering{}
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
	return &narrow, Numbering{kept: kept}
}

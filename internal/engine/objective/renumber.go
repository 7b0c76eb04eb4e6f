package objective

import (
	"github.com/vrbench/vrbench/internal/machine"
)

// Renumbered returns the problem with its features numbered in the order in which the rows first use them, and the
// unused ones last. A row's rare features then lie side by side, where they share cache lines and pages.
// Each calls a task for each of so many threads.
//
// The regulariser must be uniform, and the rows sparse. Their entries keep their order, so that sums over a row
// round as before. But their indices no longer ascend, and the result has no Matrix.
func (p *Problem) Renumbered(threads int, each func(task func(thread int))) (*Problem, Numbering) {
	entriesOf := func(thread int) (lo, hi int64) {
		return p.Offsets[p.Count*thread/threads], p.Offsets[p.Count*(thread+1)/threads]
	}
	firstUses := make([][]int32, threads)
	each(func(thread int) {
		lo, hi := entriesOf(thread)
		firstUses[thread] = distinct(p.indices[lo:hi], p.Cols)
	})

	// Until the end, a feature's number is stored plus 1, so that 0 means that it has none yet.
	numbers, kept := machine.Alloc[int32](p.Cols), make([]int32, 0, p.Cols)
	number := func(j int32) {
		if numbers[j] == 0 {
			kept = append(kept, j)
			numbers[j] = int32(len(kept))
		}
	}
	for _, features := range firstUses {
		for _, j := range features {
			number(j)
		}
	}
	for j := range int32(p.Cols) {
		number(j)
	}

	renumbered := *p
	renumbered.Matrix, renumbered.indices = nil, machine.Alloc[int32](len(p.indices))
	each(func(thread int) {
		lo, hi := entriesOf(thread)
		into := renumbered.indices[lo:hi]
		for k, j := range p.indices[lo:hi] {
			into[k] = numbers[j] - 1
		}
	})
	return &renumbered, Numbering{kept: kept}
}

// distinct returns the indices, which are below a bound, without their repeats.
// It has no branch on whether one is new, which no processor could predict.
func distinct(indices []int32, bound int) []int32 {
	seen, found := make([]uint64, (bound+63)/64), make([]int32, min(bound, len(indices))+1)
	count := 0
	for _, j := range indices {
		word, bit := &seen[uint32(j)/64], uint32(j)%64
		found[count] = j
		count += int(^*word >> bit & 1)
		*word |= 1 << bit
	}
	return found[:count]
}

// ColumnCounts returns the number of sparse rows that have each feature.
func (r *Rows) ColumnCounts() []int32 {
	counts := machine.Alloc[int32](r.Cols)
	for _, j := range r.indices[r.Offsets[0]:r.Offsets[r.Count]] {
		counts[j]++
	}
	return counts
}

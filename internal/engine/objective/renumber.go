package objective

import (
	"math/bits"
	"slices"

	"github.com/vrbench/vrbench/internal/machine"
)

// Renumbered returns the problem with its features numbered in the order in which the rows first use them, and the
// unused ones last. A row's rare features then lie side by side, where they share cache lines and pages.
// So many threads share all of the work, and each needs one bit for a feature.
//
// The regulariser must be uniform, and the rows sparse. Their entries keep their order, so that sums over a row
// round as before. But their indices no longer ascend, and the result has no Matrix.
func (p *Problem) Renumbered(threads int, each Each) (*Problem, Numbering) {
	words := (p.Cols + 63) / 64
	sets := make([][]uint64, threads)
	lists := make([][]int32, 2*threads) // Of each thread's features, and then of those that it finds unused.
	each(func(thread int) {
		sets[thread] = make([]uint64, words)
		lists[thread] = distinct(p.Indices(p.Range(thread, threads)), sets[thread])
	})

	// A feature stays only in the set, and then in the list, of the first thread that has it.
	each(func(thread int) {
		var unused []int32
		for k := words * thread / threads; k < words*(thread+1)/threads; k++ {
			var used uint64
			for _, set := range sets {
				set[k], used = set[k]&^used, used|set[k]
			}
			for rest := ^used; rest != 0 && 64*k+bits.TrailingZeros64(rest) < p.Cols; rest &= rest - 1 {
				unused = append(unused, int32(64*k+bits.TrailingZeros64(rest)))
			}
		}
		lists[threads+thread] = unused
	})
	each(func(thread int) {
		list, set, count := lists[thread], sets[thread], 0
		for _, j := range list {
			list[count] = j
			count += int(set[uint32(j)/64] >> (uint32(j) % 64) & 1)
		}
		lists[thread] = list[:count]
	})

	starts := make([]int, len(lists)+1)
	for k, list := range lists {
		starts[k+1] = starts[k] + len(list)
	}
	numbers, kept := machine.Uncleared[int32](p.Cols), machine.Uncleared[int32](p.Cols)
	each(func(thread int) {
		for _, k := range []int{thread, threads + thread} {
			copy(kept[starts[k]:], lists[k])
			for place, j := range lists[k] {
				numbers[j] = int32(starts[k] + place)
			}
		}
	})

	renumbered := *p
	renumbered.Matrix, renumbered.indices = nil, machine.Uncleared[int32](len(p.indices))
	each(func(thread int) {
		lo, hi := p.Range(thread, threads)
		into := renumbered.Indices(lo, hi)
		for k, j := range p.Indices(lo, hi) {
			into[k] = numbers[j]
		}
	})
	return &renumbered, Numbering{kept: kept}
}

// distinct returns the indices without their repeats, and adds them to an empty set.
// It has no branch on whether one is new, which no processor could predict.
func distinct(indices []int32, seen []uint64) (found []int32) {
	for chunk := range slices.Chunk(indices, 1<<12) {
		if cap(found)-len(found) < len(chunk) {
			found = slices.Grow(found, max(len(chunk), len(found)))
		}
		count, room := len(found), found[:cap(found)]
		for _, j := range chunk {
			word, bit := &seen[uint32(j)/64], uint32(j)%64
			room[count] = j
			count += int(^*word >> bit & 1)
			*word |= 1 << bit
		}
		found = room[:count]
	}
	return found
}

package objective

import (
	"math/bits"
	"slices"
	"sort"
	"sync"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/machine"
)

// An Each calls a task for each of some threads, perhaps at once.
type Each func(task func(thread int))

// Range returns one of so many ranges of rows that are equally much work.
func (r *Rows) Range(part, parts int) (lo, hi int) {
	bound := func(part int) int {
		if r.Dense || part == 0 || part == parts {
			return r.Count * part / parts
		}
		workBefore := func(i int) int { return int(r.Offsets[i]-r.Offsets[0]) + RowCost*i }
		return sort.Search(r.Count, func(i int) bool { return workBefore(i) >= workBefore(r.Count)*part/parts })
	}
	return bound(part), bound(part + 1)
}

// Indices returns those of the sparse rows from lo to hi-1.
func (r *Rows) Indices(lo, hi int) []int32 { return r.indices[r.Offsets[lo]:r.Offsets[hi]] }

// Sums lets threads add up multiples of the rows, each those of its Range and in memory of its own.
//
// On wide data a thread keeps a word only for the features that its rows have. So the memory, and the work of
// collecting, are bounded by the number of entries, however many threads there are.
type Sums struct {
	rows  *Rows
	each  Each
	parts []Sum
}

// A Sum is one thread's.
type Sum struct {
	rows   *Rows
	words  []float64
	blocks []*block // By their first feature, over blockLength. It is nil if there is a word for every feature.

	found, expected []int32 // Room for places, and those of the entries from first on.
	first           int64

	_ [2 * kernel.LineWords]float64 // Keeps the next thread's off this cache line.
}

// A block says which of its features have a word, and where.
type block struct {
	present [blockLength / 64]uint64
	first   [blockLength / 64]int32 // The word of the first that is present.
}

const blockLength = 512

// NewSums returns sums of 0.
func (r *Rows) NewSums(threads int, each Each) *Sums {
	// Finding a feature's word costs more than adding to it. That pays only if full vectors would rival the data.
	const entriesPerWord, fewWords = 16, 1 << 22
	full := r.Dense || threads*r.Cols <= max(r.Stored/entriesPerWord, min(2*r.Cols, fewWords))
	s := &Sums{rows: r, each: each, parts: make([]Sum, threads)}
	each(func(thread int) {
		part, words := &s.parts[thread], r.Cols
		if !full {
			part.blocks, words = locate(r.Indices(r.Range(thread, threads)), r.Cols)
		}
		part.found = make([]int32, 0, 1024)
		part.rows, part.words = r, machine.Alloc[float64](words + kernel.LineWords)[:words]
	})
	return s
}

// locate gives a word to each feature among the indices, in ascending order.
func locate(indices []int32, cols int) (blocks []*block, words int) {
	blocks = make([]*block, (cols+blockLength-1)/blockLength)
	for _, index := range indices {
		j := uint32(index)
		if blocks[j/blockLength] == nil {
			blocks[j/blockLength] = new(block)
		}
		blocks[j/blockLength].present[j%blockLength/64] |= 1 << (j % 64)
	}
	for _, b := range blocks {
		for k := 0; b != nil && k < len(b.present); k++ {
			b.first[k] = int32(words)
			words += bits.OnesCount64(b.present[k])
		}
	}
	return blocks, words
}

// Of returns a thread's sum.
func (s *Sums) Of(thread int) *Sum { return &s.parts[thread] }

// places returns the words of some features. It is valid until the next call.
// Finding all before any is written lets the processor overlap their cache misses.
func (s *Sum) places(indices []int32) []int32 {
	if s.blocks == nil {
		return indices
	}
	s.found = slices.Grow(s.found[:0], len(indices))[:len(indices)]
	for at, index := range indices {
		j := uint32(index)
		b, k := s.blocks[j/blockLength], j%blockLength/64
		s.found[at] = b.first[k] + int32(bits.OnesCount64(b.present[k]&(1<<(j%64)-1)))
	}
	return s.found
}

// Expect announces the rows from lo to hi-1 of the thread's range, which are the next to be added.
// On wide data their words are then on their way from memory.
func (s *Sum) Expect(lo, hi int) {
	const cachedWords = 1 << 17
	if s.rows.Dense {
		return
	}
	s.expected, s.first = s.places(s.rows.Indices(lo, hi)), s.rows.Offsets[lo]
	if len(s.words) > cachedWords {
		kernel.PrefetchWeights(&s.words[0], 1, s.expected)
	}
}

// Add adds alpha·aᵢ, for a row that is expected.
func (s *Sum) Add(i int, alpha float64) {
	if s.rows.Dense {
		s.rows.Add(i, s.words, alpha)
		return
	}
	_, values := s.rows.Sparse(i)
	kernel.SparseAxpy(s.words, s.expected[s.rows.Offsets[i]-s.first:][:len(values)], values, alpha)
}

// Whole reports whether it has a word for every feature, and so can take rows from outside the thread's range.
func (s *Sum) Whole() bool { return s.blocks == nil }

// A Split calls work on disjoint ranges that cover 0 to n-1, perhaps at once.
type Split = func(n int, work func(lo, hi int))

// Collect has the threads call use with the total on each block of features, and leaves the sums at 0.
func (s *Sums) Collect(split Split, use func(first int, total []float64)) {
	split(s.rows.Cols, func(lo, hi int) {
		room := rooms.Get().(*[blockLength]float64)
		defer rooms.Put(room)
		// A block belongs to the range in which it starts.
		for first := (lo + blockLength - 1) / blockLength * blockLength; first < hi; first += blockLength {
			total := room[:min(blockLength, s.rows.Cols-first)]
			clear(total)
			for k := range s.parts {
				s.parts[k].moveTo(total, first)
			}
			use(first, total)
		}
	})
}

// rooms spares Collect an allocation for each range, which nothing would free during a run.
var rooms = sync.Pool{New: func() any { return new([blockLength]float64) }}

// moveTo adds the block that starts at a feature to a total, and clears it.
func (s *Sum) moveTo(total []float64, first int) {
	if s.blocks == nil {
		words := s.words[first:][:len(total)]
		kernel.Combine(total, 1, words, 1)
		clear(words)
		return
	}
	b := s.blocks[first/blockLength]
	if b == nil {
		return
	}
	words, count := s.words[b.first[0]:], 0
	for k, present := range b.present {
		for ; present != 0; present &= present - 1 {
			total[64*k+bits.TrailingZeros64(present)] += words[count]
			count++
		}
	}
	clear(words[:count])
}

// ColumnCounts is Rows.ColumnCounts on all threads.
func (s *Sums) ColumnCounts(split Split) []int32 {
	s.each(func(thread int) {
		part := s.Of(thread)
		counts := make([]int32, len(part.words))
		for chunk := range slices.Chunk(s.rows.Indices(s.rows.Range(thread, len(s.parts))), 1024) {
			for _, place := range part.places(chunk) {
				counts[place]++
			}
		}
		for place, count := range counts {
			part.words[place] = float64(count)
		}
	})
	counts := machine.Uncleared[int32](s.rows.Cols)
	s.Collect(split, func(first int, total []float64) {
		for k, count := range total {
			counts[first+k] = int32(count)
		}
	})
	return counts
}

// ColumnCounts returns the number of sparse rows that have each feature.
func (r *Rows) ColumnCounts() []int32 {
	counts := machine.Alloc[int32](r.Cols)
	for _, j := range r.Indices(0, r.Count) {
		counts[j]++
	}
	return counts
}

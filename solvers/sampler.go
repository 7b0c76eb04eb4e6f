package solvers

import (
	"math/bits"
	"math/rand/v2"

	"github.com/vrbench/vrbench/internal/kernel"
	"github.com/vrbench/vrbench/internal/objective"
	"github.com/vrbench/vrbench/internal/threads"
)

// A shard is a set of rows, as runs of consecutive ones.
type shard []span

type span struct{ lo, hi int }

func (s shard) size() int {
	size := 0
	for _, run := range s {
		size += run.hi - run.lo
	}
	return size
}

func (s shard) with(lo, hi int) shard {
	if last := len(s) - 1; last >= 0 && s[last].hi == lo {
		s[last].hi = hi
		return s
	}
	return append(s, span{lo, hi})
}

func (s shard) rows() []int32 {
	rows := make([]int32, 0, s.size())
	for _, run := range s {
		for i := run.lo; i < run.hi; i++ {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// deal divides n rows so that part k has dealt(n, k, parts) of them. It deals short
// blocks in turn: parts stay alike if the rows are sorted, and still read memory in order.
func deal(n, parts int) []shard {
	shards := make([]shard, parts)
	block, next := min(256, max(1, n/(32*parts))), 0
	for ; next+block*parts <= n; next += block * parts {
		for k := range shards {
			shards[k] = shards[k].with(next+k*block, next+(k+1)*block)
		}
	}
	for k, rest := 0, int64(n-next); next < n; k++ {
		size := int(dealt(rest, k, parts))
		shards[k], next = shards[k].with(next, next+size), next+size
	}
	return shards
}

// dealt returns how many of count things part k gets when they are dealt one by one.
func dealt(count int64, k, parts int) int64 { return (count + int64(parts-1-k)) / int64(parts) }

const (
	queueLength = 256
	maxBurst    = 16
	// scalarsAhead is how many steps ahead the scalars that locate a row are prefetched. The row follows later.
	scalarsAhead = 2 * maxBurst
	lookAhead    = scalarsAhead + maxBurst
)

// sampler draws rows well before they are needed, so that they can be on their way from memory.
type sampler struct {
	_       threads.Pad
	rng     rand.PCG
	n       int
	rows    []int32 // What to draw from, or nil for 0 to n-1.
	permute bool
	dealt   int // Of the present permutation.

	queue    [queueLength + lookAhead]int32
	position int

	p *objective.Problem // Nil if there are no rows to prefetch.
	// Row i's step also reads labels[i*stride] and table[i*stride].
	labels, table []float64
	stride        int
	burst         int // A power of two.
	_             threads.Pad
}

func newSampler(from shard, sampling Sampling, seed, stream uint64) *sampler {
	s := &sampler{n: from.size(), permute: sampling == Permutation, burst: maxBurst}
	s.rng.Seed(seed, stream)

	if s.permute || len(from) > 1 || from[0].lo > 0 {
		s.rows = from.rows()
	}
	s.draw(s.queue[:])
	return s
}

// below returns a number from 0 to n-1. Its bias, n/2⁶⁴, is nothing.
func (s *sampler) below(n int) int {
	k, _ := bits.Mul64(s.rng.Uint64(), uint64(n))
	return int(k)
}

func (s *sampler) draw(into []int32) {
	for k := range into {
		switch {
		case s.permute: // One round of Fisher and Yates's shuffle.
			other := s.dealt + s.below(s.n-s.dealt)
			into[k] = s.rows[other]
			s.rows[other], s.rows[s.dealt] = s.rows[s.dealt], into[k]
			if s.dealt++; s.dealt == s.n {
				s.dealt = 0
			}
		case s.rows != nil:
			into[k] = s.rows[s.below(s.n)]
		default:
			into[k] = int32(s.below(s.n))
		}
	}
}

func (s *sampler) next() int {
	if s.position&(s.burst-1) == 0 {
		s.prepare()
	}
	s.position++
	return int(s.queue[s.position-1])
}

// prepare prefetches for several steps at once. A prefetch that misses the TLB holds up
// the steps behind it, and in a burst such misses overlap.
func (s *sampler) prepare() {
	if s.position == queueLength {
		copy(s.queue[:], s.queue[queueLength:])
		s.draw(s.queue[lookAhead:])
		s.position = 0
	}
	p := s.p
	if p == nil {
		return
	}
	for _, i := range s.queue[s.position+scalarsAhead:][:s.burst] {
		var offset *int64
		if !p.Dense {
			offset = &p.Offsets[i]
		}
		kernel.PrefetchScalars(offset, &s.labels[int(i)*s.stride], &s.table[int(i)*s.stride])
	}
	const rowsAhead = 3
	for _, i := range s.queue[s.position+rowsAhead:][:s.burst] {
		p.Prefetch(int(i))
	}
}

// prefetch has the sampler fetch the rows that it draws, and their entries in the table.
func (s *sampler) prefetch(p *objective.Problem, table []float64) {
	const entriesPerBurst = 640
	s.p, s.labels, s.table, s.stride = p, p.Labels, table, len(table)/p.Count
	if s.stride > 1 {
		s.labels = table // A dual method's table has the labels too.
	}
	for s.burst > 1 && s.burst*p.Stored > entriesPerBurst*p.Count {
		s.burst /= 2
	}
}

// newSampler returns thread t's sampler.
func (e *Engine) newSampler(m *Method, t *Thread, from shard) *sampler {
	s := newSampler(from, e.options.Sampling, e.options.Seed, uint64(t.id))
	if m.layout != coordinate {
		s.prefetch(e.p, t.table)
	}
	return s
}

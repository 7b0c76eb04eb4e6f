package sample

import (
	"math/bits"
	"math/rand/v2"
	"unsafe"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// The random streams of one seed. Thread or worker k draws rows from stream k.
const (
	AlgorithmStream = 1<<32 + iota
	ScheduleStream
)

const (
	queueLength = 256
	maxBurst    = 16
	// scalarsAhead is how many steps ahead the scalars that locate a row are prefetched. The row follows later.
	scalarsAhead = 3 * maxBurst
	rowsAhead    = 3
	lookAhead    = scalarsAhead + maxBurst
)

// Sampler draws rows well before they are needed, so that they can be on their way from memory.
type Sampler struct {
	_          threads.Pad
	rng        rand.PCG
	n          int
	rows       []int32 // What to draw from, or nil for 0 to n-1.
	permute    bool
	importance *Importance // Nil for equal chances.
	dealt      int         // How much of the present permutation is drawn.

	// queue has the rows to come, from position on. It is refilled once queueLength of them are used.
	queue    [queueLength + lookAhead]int32
	position int

	p       *objective.Problem // Nil if there are no rows to prefetch.
	arrays  [2]RowArray        // What else a step reads of its row.
	weights iterate.View       // The x whose coordinates are prefetched too, if it has any.
	burst   int                // Steps for which to prefetch at once. It is a power of two.
	_       threads.Pad
}

// A RowArray is an array with an element for each row, of any type. It is only ever prefetched.
type RowArray struct {
	start unsafe.Pointer
	Size  int // Of an element, in bytes.
}

// ArrayOf returns a slice as a RowArray.
func ArrayOf[T any](elements []T) RowArray {
	var element T
	return RowArray{unsafe.Pointer(unsafe.SliceData(elements)), int(unsafe.Sizeof(element))}
}

// At returns the address of row i's element.
func (a RowArray) At(i int32) unsafe.Pointer { return unsafe.Add(a.start, int(i)*a.Size) }

// NewSampler returns a sampler of a shard's rows, on one of the seed's random streams.
func NewSampler(from Shard, permute bool, seed, stream uint64) *Sampler {
	s := &Sampler{n: from.Size(), permute: permute, burst: maxBurst}
	s.rng.Seed(seed, stream)
	if permute || len(from) > 1 || from[0].Lo > 0 {
		s.rows = from.rows()
	}
	s.draw(s.queue[:])
	return s
}

// NewImportanceSampler returns a sampler of all rows, with replacement.
func NewImportanceSampler(importance *Importance, seed, stream uint64) *Sampler {
	s := &Sampler{n: len(importance.slots), importance: importance, burst: maxBurst}
	s.rng.Seed(seed, stream)
	s.draw(s.queue[:])
	return s
}

// Next returns the next row.
func (s *Sampler) Next() int {
	if s.position&(s.burst-1) == 0 {
		s.prepare()
	}
	s.position++
	return int(s.queue[s.position-1])
}

// Peek returns the row that Next will.
func (s *Sampler) Peek() int { return int(s.queue[s.position]) }

// below returns a number from 0 to n-1. Its bias, n/2⁶⁴, is nothing.
func (s *Sampler) below(n int) int {
	k, _ := bits.Mul64(s.rng.Uint64(), uint64(n))
	return int(k)
}

func (s *Sampler) draw(into []int32) {
	for k := range into {
		switch {
		case s.permute: // One round of Fisher and Yates's shuffle.
			other := s.dealt + s.below(s.n-s.dealt)
			into[k] = s.rows[other]
			s.rows[other], s.rows[s.dealt] = s.rows[s.dealt], into[k]
			s.dealt++
			if s.dealt == s.n {
				s.dealt = 0
			}
		case s.importance != nil:
			into[k] = s.importance.row(s.below(s.n), float64(s.rng.Uint64()>>11)*0x1p-53)
		case s.rows != nil:
			into[k] = s.rows[s.below(s.n)]
		default:
			into[k] = int32(s.below(s.n))
		}
	}
}

// prepare prefetches for several steps at once. A prefetch that misses the TLB holds up
// the steps behind it, and in a burst such misses overlap.
func (s *Sampler) prepare() {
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
		kernel.PrefetchScalars(offset, s.arrays[0].At(i), s.arrays[1].At(i))
	}
	ahead := rowsAhead
	if s.weights.X != nil { // A row must have come before its weights can be asked for, so it goes a burst earlier.
		ahead = s.burst + 2
	}
	for _, i := range s.queue[s.position+ahead:][:s.burst] {
		p.Prefetch(int(i))
	}
	if s.weights.X != nil {
		for _, i := range s.queue[s.position+1:][:s.burst] {
			indices, _ := p.Sparse(int(i))
			s.weights.Prefetch(indices)
		}
	}
}

// Prefetch has the sampler fetch the rows that it draws, their elements of the arrays,
// and their coordinates of the weights, unless that view is empty.
func (s *Sampler) Prefetch(p *objective.Problem, arrays [2]RowArray, weights iterate.View) {
	s.p, s.arrays, s.weights = p, arrays, weights
	// A burst of long rows would fetch more than the processor can have under way.
	const entriesPerBurst = 640
	for s.burst > 1 && s.burst*p.Stored > entriesPerBurst*p.Count {
		s.burst /= 2
	}
}

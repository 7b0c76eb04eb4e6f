package iterate

import (
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// SweepBlock is the coordinates in a block: about as many lines as a core can fetch at once.
const SweepBlock = 256

// A Sweep is one thread's order of going over a vector that other threads write too.
//
// Threads that all go from the first coordinate to the last form a convoy, even if they start at different
// places: the one behind catches up, and from then on each line is pulled back and forth while it is being written.
// So each thread has its own order of blocks. It reverses that order every time, to begin with the
// blocks that it wrote last and probably still holds.
type Sweep struct {
	starts []int
}

// NewSweep returns a thread's order for a vector of length d.
func NewSweep(d, thread int) *Sweep {
	starts := rand.New(rand.NewPCG(uint64(thread), 0)).Perm((d + SweepBlock - 1) / SweepBlock)
	for k := range starts {
		starts[k] *= SweepBlock
	}
	return &Sweep{starts}
}

// Next returns where each block of the next sweep starts. It is valid until the next call.
func (s *Sweep) Next() []int {
	slices.Reverse(s.starts)
	return s.starts
}

// Over calls update on each block of x. It prefetches a block while it updates the one before.
func (s *Sweep) Over(x []float64, update func(lo, hi int)) {
	starts := s.Next()
	end := func(lo int) int { return min(lo+SweepBlock, len(x)) }
	for k, lo := range starts {
		if k+1 < len(starts) {
			next := starts[k+1]
			kernel.PrefetchRangeForWrite(x[next:end(next)])
		}
		update(lo, end(lo))
	}
}

package steps

import (
	"math"
	"sync"
	"time"
)

// churn does private work: a chain of multiplications, each of which waits for the one before.
// It touches no memory, and its speed hardly depends on what else the core does.
//
//go:noinline
func churn(state uint64, rounds int) uint64 {
	for range rounds {
		state = state*state + 1
	}
	return state
}

// roundsPerNanosecond is churn's speed on this machine. The fastest of several tries is one that nothing interrupted.
var roundsPerNanosecond = sync.OnceValue(func() float64 {
	const tries, rounds = 20, 1 << 16
	fastest := time.Duration(math.MaxInt64)
	var state uint64
	for range tries {
		start := time.Now()
		state = churn(state, rounds)
		fastest = min(fastest, time.Since(start))
	}
	return rounds / float64(max(fastest, 1))
})

// A Padding makes one thread's steps dearer, as a slower language would.
// Half of it goes into a step's read and half into its write, and so inside their locks.
type Padding struct {
	perNonzero float64 // Rounds of churn in each half.
	owed       float64 // The fraction of a round that is left over from earlier halves.
	state      uint64  // It chains the halves, lest the processor overlap them.
}

func newPadding(nanoseconds float64) Padding {
	if nanoseconds == 0 {
		return Padding{}
	}
	return Padding{perNonzero: nanoseconds / 2 * roundsPerNanosecond()}
}

// Half does the work for one half of a step.
func (p *Padding) Half(nonzeros int) {
	p.owed += p.perNonzero * float64(nonzeros)
	rounds := int(p.owed)
	p.owed -= float64(rounds)
	p.state = churn(p.state, rounds)
}

package threads

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"
)

// Latencies returns the time that a cache line takes between member 0 and each of the others, or nil if they
// do not have a CPU each. On a virtual machine it can change severalfold within seconds.
func (t *Team) Latencies() []time.Duration {
	if t.size < 2 || t.crowded {
		return nil
	}
	balls, latencies := make([]ball, t.size), make([]time.Duration, t.size-1)
	t.Do(func(member int) {
		if member > 0 {
			balls[member].rally(1)
			return
		}
		for k := range latencies {
			latencies[k] = balls[k+1].rally(0)
		}
	})
	return latencies
}

// A ball is a cache line that two threads write in turn.
type ball struct {
	_    Pad
	hits atomic.Int64
	_    Pad
}

// rally plays side 0 or 1, and returns the time of a hit in the fastest burst, which nothing has interrupted.
func (b *ball) rally(side int64) time.Duration {
	const bursts, trips = 4, 64
	best, turn := time.Duration(math.MaxInt64), side
	for range bursts {
		start := time.Now()
		for range trips {
			for spins := 1; b.hits.Load() != turn; spins++ {
				if spins%(1<<20) == 0 {
					runtime.Gosched()
				}
			}
			b.hits.Store(turn + 1)
			turn += 2
		}
		best = min(best, time.Since(start)/(2*trips))
	}
	return best
}

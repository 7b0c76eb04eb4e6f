package threads

import (
	"runtime"
	"time"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// A spinner paces one wait in a spin loop. Its zero value is ready for use.
type spinner struct {
	spins int
	since time.Time
}

// relax is one round of the loop. It yields now and then, in case the awaited thread has no CPU.
func (s *spinner) relax() {
	kernel.Pause()
	if s.overdue(time.Now) {
		runtime.Gosched()
	}
}

// overdue counts a round, and reports whether it is time to yield. That goes by the clock, because a round takes
// a hundred times longer with a PAUSE instruction than without. Short waits never read the clock.
func (s *spinner) overdue(now func() time.Time) bool {
	const roundsPerLook, patience = 256, time.Millisecond
	s.spins++
	if s.spins%roundsPerLook != 0 {
		return false
	}
	if s.since.IsZero() {
		s.since = now()
	}
	if now().Sub(s.since) < patience {
		return false
	}
	s.since = time.Time{}
	return true
}

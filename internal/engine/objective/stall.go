package objective

import "math"

// A Stall tells when a search has stopped lowering some measure. Conjugate gradients can stand still for long,
// so it allows as much work again as had been done at the last gain.
type Stall struct {
	Gain     float64 // The share by which the measure must fall.
	Patience float64 // The passes that it allows beyond those.

	level, reachedAt float64
}

// Observe takes the measure after so many passes, and reports whether the search has stalled.
func (s *Stall) Observe(measure, passes float64) bool {
	if s.reachedAt == 0 || measure < s.level-s.Gain*math.Abs(s.level) {
		s.level, s.reachedAt = measure, passes
	}
	return passes >= 2*s.reachedAt+s.Patience
}

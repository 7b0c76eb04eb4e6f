package engine

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine/model"
)

// A fit is where a short run on one real thread spent its time. What a step costs depends on the method,
// the loss and which cache the data fits, so the host's model takes that from such a run.
type fit struct {
	setUp, stepping, refreshing time.Duration

	// stopAt ends the stretch of steps under way. It is zero between stretches.
	stopAt time.Time
}

// fitSteps is how long the run takes steps for.
const fitSteps = 10 * time.Millisecond

// timeSteps is scheduler.run under a stopwatch.
func (f *fit) timeSteps(s scheduler, count, remaining int64) int64 {
	start := time.Now()
	f.stopAt = start.Add(fitSteps - f.stepping)
	taken := s.run(count, remaining)
	f.stopAt = time.Time{}
	f.stepping += time.Since(start)
	return taken
}

// enough reports whether the run may end.
func (f *fit) enough() bool { return !f.stopAt.IsZero() && time.Now().After(f.stopAt) }

// apply scales a machine's costs of private work so that the model of the run takes as long as it did.
func (f *fit) apply(e *Engine, c model.Constants) *model.Constants {
	c.PerFeature = f.setUp.Seconds() / float64(e.P.Cols)
	if e.refreshed > 0 && e.P.Stored > 0 {
		entries := float64(e.P.Stored) * float64(e.refreshed) / float64(e.P.N)
		c.GradientNonzero = f.refreshing.Seconds() / entries
	}
	if e.steps > 0 && f.stepping > 0 {
		scale := f.stepping.Seconds() / float64(e.steps) / costs{&c, e}.meanStep()
		c.ScaleWork(scale)
		if e.Writes == CAS || e.Writes == Lock || e.Writes == RWLock { // Otherwise the run says nothing of atomics.
			c.PerAtomic *= scale
		}
	}
	return &c
}

package model

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// FitTime is how long a run takes steps for, if it is only for Fit.
const FitTime = 10 * time.Millisecond

// Fit scales a machine's costs of private work so that the model of a short run on one real thread takes
// as long as that did. What a step costs depends on the method, the loss and which cache the data fits.
func Fit(c Constants, e *engine.Engine, s steps.Config, took engine.Profile) Constants {
	c.PerFeature = took.SetUp.Seconds() / float64(e.P.Cols)
	if took.GradientRows > 0 && e.P.Stored > 0 {
		entries := float64(e.P.Stored) * float64(took.GradientRows) / float64(e.P.N)
		c.GradientNonzero = took.Gradients.Seconds() / entries
	}
	if took.Steps > 0 && took.Stepping > 0 {
		scale := took.Stepping.Seconds() / float64(took.Steps) / NewClock(c, e, s).meanStep()
		c.ScaleWork(scale)
		if s.Guard.AtomicX || s.Guard.LockWrites { // Otherwise the run says nothing of atomics.
			c.PerAtomic *= scale
		}
	}
	return c
}

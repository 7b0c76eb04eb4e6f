package metric

import (
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
)

// SelfTimed reports whether the cell ran a command, whose seconds are those that it reported.
func (c *Cell) SelfTimed() bool { return c.Record != nil && c.Record.Settings.Command != nil }

// Unreported says why a command's reports cannot give a metric at a target. It returns "" if they can,
// and for any other cell.
func (e *Experiment) Unreported(c *Cell, m spec.Metric, to spec.Target) string {
	if !c.SelfTimed() {
		return ""
	}
	label := e.Label(c)
	switch m {
	case spec.Seconds, spec.Speedup, spec.SpeedupOverBest, spec.Efficiency, spec.FinalError, spec.FinalNormalised:
	case spec.TestError, spec.TestLoss:
	case spec.Passes, spec.WorkSpeedup, spec.StepSpan, spec.Steadiness:
		if slices.ContainsFunc(c.Samples, func(s store.Sample) bool { return s.Last().Passes == 0 }) {
			return label + " does not count its passes"
		}
	default:
		return label + " reports only seconds, passes and weights"
	}

	// The budgets on the way are too far apart to be fair at any other level.
	if (m.Targeted() || m.HeldOut()) && c.Record.Settings.Command.Budgets != "" && to != c.Target() {
		return "the budget of " + label + " was found for " + TargetName(c.Target()) + " only"
	}
	return ""
}

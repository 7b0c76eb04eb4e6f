package metric

import (
	"cmp"
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// costTo returns the cost up to the first check at or under the target. It does not interpolate.
func (e *Experiment) costTo(c *Cell, s *store.Sample, cost spec.Metric, to spec.Target) Span {
	// A run that never met the target would have needed at least all that it spent.
	missed := Span{c.costAt(cost, s.Last()), inf}
	switch {
	case s.Status == solvers.Diverged:
		return never
	case to == c.Target() && s.Status == solvers.Converged:
		// The run's own verdict is not subject to the trace's rounding.
		return exactly(missed.Lo)
	case to == c.Target():
		return missed
	}

	// Any other target is looked up in the trace.
	switch k := e.firstAt(c, s, to); {
	case k < 0:
		return missed
	case to.Error == spec.Progress && s.TimedOut: // The run would have gone lower, and its target with it.
		return Span{c.costAt(cost, s.Trace[k]), inf}
	default:
		return exactly(c.costAt(cost, s.Trace[k]))
	}
}

// firstAt returns the first of a sample's checks that meets a target, or −1.
// A progress target is a share of the way from the run's first gap to its lowest.
func (e *Experiment) firstAt(c *Cell, s *store.Sample, to spec.Target) int {
	level := to.Level
	if to.Error == spec.Progress {
		start, lowest := s.Trace[0].Gap, lowestGap(s)
		if lowest == start {
			return -1
		}
		level = start - to.Level*(start-lowest)
	}
	errorAt := e.errorOf(c, s, to.Error)
	return slices.IndexFunc(s.Trace, func(p solvers.Point) bool { return errorAt(p) <= level })
}

// onTestRows returns their error or loss where each run ended or, at any other target than its own, where it first met
// that. Neither need fall along a run, so one that was cut short, or missed that target, bounds nothing.
func (e *Experiment) onTestRows(c *Cell, m spec.Metric, to spec.Target) Value {
	return c.each(func(s *store.Sample) Span {
		k := len(s.Trace) - 1
		if to != c.Target() {
			k = e.firstAt(c, s, to)
		}
		switch {
		case s.Status == solvers.Diverged:
			return never
		case k < 0, s.TimedOut && (to == c.Target() || to.Error == spec.Progress):
			return unknown
		default:
			return exactly(e.errorOf(c, s, m)(s.Trace[k]))
		}
	})
}

// costAt returns a point's seconds, passes, or gradients or steps over n.
func (c *Cell) costAt(cost spec.Metric, p solvers.Point) float64 {
	switch cost {
	case spec.Seconds:
		return p.Seconds
	case spec.Gradients:
		return float64(p.Gradients) / float64(c.Record.Data.Rows)
	case spec.Steps:
		return float64(p.Steps) / float64(c.Record.Data.Rows)
	default:
		return p.Passes
	}
}

func lowestGap(s *store.Sample) float64 {
	return slices.MinFunc(s.Trace, func(a, b solvers.Point) int { return cmp.Compare(a.Gap, b.Gap) }).Gap
}

// errorOf returns the error at the points of one of the cell's samples.
func (e *Experiment) errorOf(c *Cell, s *store.Sample, kind spec.Metric) func(solvers.Point) float64 {
	draw := c.Record.DrawOf(s)
	switch kind {
	case spec.Gradient:
		return func(p solvers.Point) float64 { return p.GradientNorm }
	case spec.TestError:
		return func(p solvers.Point) float64 { return p.TestError }
	case spec.TestLoss:
		return func(p solvers.Point) float64 { return p.TestLoss }
	case spec.Normalised: // 1 at the start, and 0 at the lowest gap of any run on this draw.

		// If no run got below this one's start, the optimum stands in, which avoids a division by zero.
		start := s.Trace[0].Gap
		lowest := min(start, e.lowestGapOn(spec.Problem(c.Cell), draw.Digest))
		if lowest == start {
			lowest = 0
		}

		// A run in a block may end lower than any repetition.
		return func(p solvers.Point) float64 { return max(0, p.Gap-lowest) / (start - lowest) }
	default: // No gap is shown smaller than the optimum's own uncertainty.
		return func(p solvers.Point) float64 { return max(p.Gap, draw.Optimum.Bound) }
	}
}

// lowestGapOn returns the lowest gap that any run reached on one draw of a problem.
func (e *Experiment) lowestGapOn(problem spec.Cell, digest string) float64 {
	type draw struct {
		problem spec.Cell
		digest  string
	}
	return memo(e, draw{problem, digest}, func() float64 {
		lowest := inf
		for _, c := range e.alike(problem, sameProblem) {
			for k := range c.Samples {
				s := &c.Samples[k]
				if c.Record.DrawOf(s).Digest == digest {
					lowest = min(lowest, lowestGap(s))
				}
			}
		}
		return lowest
	})
}

// stepGrid returns c at each of its sweep's steps, in ascending order.
func (e *Experiment) stepGrid(c *Cell) []*Cell { return e.alike(c.Cell, anyStepSize) }

// stepSpan returns the longest of the sweep's steps that reach the target over the shortest, or 0 if none does.
// Where a step at the edge of the grid reaches it, or one was cut short by its deadline, that is a lower bound.
func (e *Experiment) stepSpan(c *Cell, to spec.Target) Value {
	type key struct {
		grid spec.Cell
		reps int
		to   spec.Target
	}
	reps := len(c.Samples)
	work := func() Value { return e.spanOf(e.stepGrid(c), reps, to) }
	v := memo(e, key{spec.StepAxis.Without(c.Cell), reps, to}, work)
	v.Reps = slices.Clone(v.Reps)
	return v
}

func (e *Experiment) spanOf(grid []*Cell, reps int, to spec.Target) Value {
	var reached []Value
	for _, other := range grid {
		passes := e.Measure(other, spec.Passes, to)
		if len(passes.Reps) < reps {
			return Value{Missing: cmp.Or(passes.Missing, "the steps have unequal numbers of repetitions")}
		}
		reached = append(reached, passes)
	}

	// In each repetition the span is open if a step beyond those that reached the target might reach it too.
	var v Value
	for rep := range reps {
		shortest, longest, open := inf, 0.0, false
		for k, cell := range grid {
			if reached[k].Reps[rep].Exact() {
				shortest = min(shortest, spec.StepAxis.Of(cell.Cell))
				longest = max(longest, spec.StepAxis.Of(cell.Cell))
				open = open || k == 0 || k == len(grid)-1
			} else {
				open = open || cell.Samples[rep].TimedOut
			}
		}
		span := exactly(longest / shortest)
		if open {
			span.Hi = inf
		}
		v.Reps = append(v.Reps, span)
	}
	return v
}

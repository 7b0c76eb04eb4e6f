package metric

import (
	"cmp"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// Measure returns a cell's metric. The target is for metrics that are taken at one, and for
// those of the error it says which error. If it is zero, it is the cell's own stop rule's.
// [Experiment.Inputs] must list each other cell that it reads.
func (e *Experiment) Measure(c *Cell, m spec.Metric, to spec.Target) Value {
	if c.Skipped != "" {
		return Value{Missing: c.Skipped}
	}
	to = cmp.Or(to, c.Target())
	if why := cmp.Or(e.Unreported(c, m, to), e.unrecorded(c, m, to)); why != "" {
		return Value{Missing: why}
	}
	each := c.each
	if m.Timed() {
		each = func(of func(*store.Sample) Span) Value { return e.timed(c, of) }
	}
	switch m {
	case spec.Seconds, spec.Passes, spec.Gradients, spec.Steps:
		return each(func(s *store.Sample) Span { return e.costTo(c, s, m, to) })
	case spec.SetupSeconds, spec.GradientSeconds, spec.StepSeconds, spec.SerialSeconds:
		return each(func(s *store.Sample) Span { return phase(s, m) })
	case spec.Speedup:
		return e.speedup(c, to)
	case spec.SpeedupOverBest:
		return e.speedupOverBest(c, to)
	case spec.Efficiency:
		return e.speedup(c, to).scaled(1 / float64(c.Threads))
	case spec.WorkSpeedup:
		serial := e.Measure(e.Serial(c), spec.Passes, to)
		own := e.Measure(c, spec.Passes, to)

		// This is the speedup if every thread did a pass as fast as one thread alone does.
		return gain(serial, own).scaled(float64(c.Threads))
	case spec.StepSpan:
		return e.stepSpan(c, to)
	case spec.FinalError:
		return e.finalError(c, errorKind(to))
	case spec.FinalNormalised:
		return e.finalError(c, spec.Normalised)
	case spec.TestError, spec.TestLoss:
		return e.onTestRows(c, m, to)
	case spec.Steadiness:
		return c.each(func(s *store.Sample) Span { return c.steadiness(s, e.errorOf(c, s, errorKind(to))) })
	case spec.Rate, spec.Contraction, spec.Bound:
		return e.ofTheorem(c, m)
	default:
		return each(func(s *store.Sample) Span { return c.counted(s, m) })
	}
}

// errorKind returns the error that a target is a level of.
func errorKind(to spec.Target) spec.Metric {
	if to.Error == spec.Gradient {
		return spec.Gradient
	}
	return spec.Gap
}

// unrecorded says why the cell's runs cannot give the metric, or returns "". A record
// has zeros for what a run did not observe, and those must never pass for numbers.
func (e *Experiment) unrecorded(c *Cell, m spec.Metric, to spec.Target) string {
	readsError := m.Targeted() || m.HeldOut() || m == spec.FinalError || m == spec.Steadiness
	unseen := slices.IndexFunc(c.Samples, func(s store.Sample) bool { return s.Unseen != "" })
	lacksDelay := func(s store.Sample) bool { return s.Delay == nil }
	switch {
	case m.Timed() && c.Mode == spec.Simulated:
		return "simulated threads have no clock"
	case (m.Timed() || m == spec.Lost) && unseen >= 0:
		return "simulated threads cannot follow " + e.Label(c) + ", since " + c.Samples[unseen].Unseen
	case m.Timed() && c.Clock() == solvers.NoClock:
		return "needs a CPU for each of " + e.Count(c)
	case m.Phase() && (c.Mode != spec.Measured || c.Samples[0].Phases == store.Phases{}):
		return "phases were not recorded"
	case m.HeldOut() && e.Untraced(c, m) != "":
		return e.Untraced(c, m)
	case readsError && e.Untraced(c, to.Error) != "":
		return e.Untraced(c, to.Error)
	case m == spec.Delay && slices.ContainsFunc(c.Samples, lacksDelay):
		return "delays were not observed"
	case m == spec.Lost && (c.Mode != spec.Simulated && c.Mode != spec.Modelled || c.Record.Settings.Analysed != ""):
		return "lost writes are counted on simulated threads only"
	case m == spec.Memory && c.Mode != spec.Measured:
		return "memory is measured on real threads only"
	case m == spec.Stored && c.Record.Settings.Analysed != "":
		return "an analysed algorithm's memory is not counted"
	case (m == spec.MessagesPerPass || m == spec.BytesPerPass) && c.Mode != spec.OnCluster:
		return "traffic is counted on a cluster only"
	default:
		return ""
	}
}

// Untraced says why the traces of a cell that ran lack that kind of error, or returns "". All have the gap.
func (e *Experiment) Untraced(c *Cell, kind spec.Metric) string {
	switch test := c.Record.Data.Test; {
	case kind == spec.Gradient && c.Target().Error != spec.Gradient:
		return "the gradient norm was not recorded for " + e.Label(c) + ", which stops at a gap"
	case kind.HeldOut() && test.Rows == 0:
		return e.DataLabel(c.Data) + " has no test rows"
	case kind.HeldOut() && c.Record.Settings.Analysed != "":
		return "an analysed algorithm is not scored on test rows"
	case kind == spec.TestError && !test.Classes:
		return "the loss on " + e.DataLabel(c.Data) + " has no classes to get wrong"
	default:
		return ""
	}
}

// Clock returns the kind of a cell's seconds. One sample without a clock leaves the whole cell without.
func (c *Cell) Clock() solvers.Clock {
	untimed := func(s store.Sample) bool { return s.Clock == solvers.NoClock }
	if len(c.Samples) == 0 || slices.ContainsFunc(c.Samples, untimed) {
		return solvers.NoClock
	}
	return c.Samples[0].Clock
}

// Target returns the level at which the cell's runs stop, or zero if it has no record.
func (c *Cell) Target() spec.Target {
	if c.Record == nil {
		return spec.Target{}
	}
	o := c.Record.Settings.Options
	return spec.Stop{Gap: o.Target, Gradient: o.GradientTarget}.Target()
}

// each makes a value of one span from each of the cell's samples.
func (c *Cell) each(of func(*store.Sample) Span) Value { return c.over(c.Samples, of) }

// over is [Cell.each] for any runs of the cell.
func (c *Cell) over(runs []store.Sample, of func(*store.Sample) Span) Value {
	v := Value{machine: c.timedOn()}
	for k := range runs {
		v.Reps = append(v.Reps, of(&runs[k]))
	}
	return v
}

// quotient divides two exact numbers. Zero over zero is unknown, and not NaN.
func quotient(total, count float64) Span { return exactly(total).Over(exactly(count)) }

// counted returns a metric that follows from one run's counters.
// The caller must have asked unrecorded first: a sample's Delay, for one, may be nil.
func (c *Cell) counted(s *store.Sample, m spec.Metric) Span {
	last := s.Last()
	switch m {
	case spec.Delay:
		return exactly(s.Delay.Mean)
	case spec.Lost:
		return exactly(s.LostShare)
	case spec.Memory:
		return exactly(float64(s.Memory))
	case spec.Stored:
		return quotient(float64(s.StoredGradients), float64(c.Record.Data.Rows))
	case spec.GradientsPerStep:
		return quotient(float64(last.Gradients), float64(last.Steps))
	case spec.MessagesPerPass:
		return quotient(float64(s.Messages), last.Passes)
	case spec.BytesPerPass:
		return quotient(float64(s.Bytes), last.Passes)
	case spec.SecondsPerStep:
		return secondsPerStep(s)
	default:
		return unknown
	}
}

// secondsPerStep is a run's mean. If the run finished no step, a step takes at least as long as the run did.
func secondsPerStep(s *store.Sample) Span {
	last := s.Last()
	switch {
	case s.Status == solvers.Diverged:
		return never
	case last.Steps == 0:
		return Span{last.Seconds, inf}
	default:
		return quotient(last.Seconds, float64(last.Steps))
	}
}

// phase returns a part of a run's time. Had its deadline not ended the run, all but the set-up could be longer.
func phase(s *store.Sample, m spec.Metric) Span {
	seconds := map[spec.Metric]float64{
		spec.SetupSeconds: s.Phases.Setup, spec.GradientSeconds: s.Phases.Gradients,
		spec.StepSeconds: s.Phases.Steps, spec.SerialSeconds: s.SerialSeconds,
	}[m]
	switch {
	case s.Status == solvers.Diverged:
		return never
	case s.TimedOut && m != spec.SetupSeconds:
		return Span{seconds, inf}
	default:
		return exactly(seconds)
	}
}

// finalError returns the error at each run's last check.
func (e *Experiment) finalError(c *Cell, kind spec.Metric) Value {
	return c.each(func(s *store.Sample) Span {
		last := e.errorOf(c, s, kind)(s.Last())
		switch {
		case s.Status == solvers.Diverged:
			return never
		case s.TimedOut: // Had the run gone on, it would have ended at most this high.
			return Span{0, last}
		default:
			return exactly(last)
		}
	})
}

// steadiness is the digits gained in the second half of a run over those gained in the first.
// The halves are by passes. It is 1 for linear convergence, and near 0 for a run that stalls.
func (c *Cell) steadiness(s *store.Sample, errorAt func(solvers.Point) float64) Span {
	if s.Status == solvers.Diverged {
		return exactly(0)
	}
	start, end := errorAt(s.Trace[0]), errorAt(s.Last())
	middle := c.errorAfter(s, spec.Passes, s.Last().Passes/2, errorAt)
	return quotient(max(math.Log(middle/end), 0), max(math.Log(start/middle), 0))
}

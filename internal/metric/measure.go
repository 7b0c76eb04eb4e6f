package metric

import (
	"cmp"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/theory"
	"github.com/vrbench/vrbench/solvers"
)

// Measure returns a cell's metric, at the given target if the metric has one.
func (e *Experiment) Measure(c *Cell, m spec.Metric, to spec.Target) Value {
	switch {
	case c.Skipped != "":
		return Value{Missing: c.Skipped}
	case m.Timed() && c.Clock() == solvers.NoClock:
		return Value{Missing: "needs a CPU for each of " + e.Count(c)}
	}
	switch m {
	case spec.Seconds, spec.Passes, spec.Gradients:
		return e.toTarget(c, spec.Axis(m), to)
	case spec.Speedup:
		return e.speedup(c, to)
	case spec.Efficiency:
		return e.speedup(c, to).times(1 / float64(c.Threads))
	case spec.WorkSpeedup:
		return e.Measure(e.serial(c), spec.Passes, to).Over(e.Measure(c, spec.Passes, to)).times(float64(c.Threads))
	case spec.Bound:
		return e.bound(c)
	case spec.Delay:
		if c.Samples[0].Delay == nil {
			return Value{Missing: "delays were not observed"}
		}
	case spec.Memory:
		if c.Mode != spec.Measured {
			return Value{Missing: "memory is measured on real threads only"}
		}
	}
	return c.each(func(s *store.Sample) Span { return c.ofRun(s, m) })
}

// Clock returns the kind of a cell's seconds.
func (c *Cell) Clock() solvers.Clock {
	if len(c.Samples) == 0 || slices.ContainsFunc(c.Samples, func(s store.Sample) bool { return s.Clock == solvers.NoClock }) {
		return solvers.NoClock
	}
	return c.Samples[0].Clock
}

// Target returns the level at which the cell's runs stop.
func (c *Cell) Target() spec.Target {
	o := c.Record.Settings.Options
	return spec.Stop{Gap: o.Target, Gradient: o.GradientTarget}.Target()
}

func (c *Cell) each(of func(*store.Sample) Span) Value {
	var v Value
	for k := range c.Samples {
		v.Reps = append(v.Reps, of(&c.Samples[k]))
	}
	return v
}

func (e *Experiment) serial(c *Cell) *Cell {
	one := c.Cell
	one.Threads = 1
	return e.cell(one)
}

func (e *Experiment) speedup(c *Cell, to spec.Target) Value {
	one := e.serial(c)
	base, own := e.Measure(one, spec.Seconds, to), e.Measure(c, spec.Seconds, to)
	if !slices.ContainsFunc(slices.Concat(base.Reps, own.Reps), func(s Span) bool { return s.Lo < s.Hi }) {
		return base.Over(own)
	}
	v := e.Measure(one, spec.SecondsPerStep, to).Over(e.Measure(c, spec.SecondsPerStep, to))
	v.FromRate = true
	return v
}

// toTarget takes the first check at or under the target, and does not interpolate.
func (e *Experiment) toTarget(c *Cell, axis spec.Axis, to spec.Target) Value {
	to = cmp.Or(to, c.Target())
	errorAt := e.errorOf(c, to.Error)
	return c.each(func(s *store.Sample) Span {
		if s.Status == solvers.Diverged {
			return never
		}
		if to == c.Target() { // The run's own verdict is not subject to the trace's rounding.
			if s.Status != solvers.Converged {
				return Span{c.along(axis, s.Last()), inf}
			}
			return exactly(c.along(axis, s.Last()))
		}
		level := to.Level
		if to.Error == spec.Progress {
			start, lowest := s.Trace[0].Gap, lowestGap(s)
			if level = start - to.Level*(start-lowest); lowest == start {
				return Span{c.along(axis, s.Last()), inf}
			}
		}
		k := slices.IndexFunc(s.Trace, func(p solvers.Point) bool { return errorAt(p) <= level })
		switch {
		case k < 0:
			return Span{c.along(axis, s.Last()), inf}
		case to.Error == spec.Progress && s.TimedOut: // The run would have gone lower, and its target with it.
			return Span{c.along(axis, s.Trace[k]), inf}
		default:
			return exactly(c.along(axis, s.Trace[k]))
		}
	})
}

func (c *Cell) along(axis spec.Axis, p solvers.Point) float64 {
	switch axis {
	case spec.OverSeconds:
		return p.Seconds
	case spec.OverGradients:
		return float64(p.Gradients) / float64(c.Record.Data.Rows)
	default:
		return p.Passes
	}
}

func lowestGap(s *store.Sample) float64 {
	return slices.MinFunc(s.Trace, func(a, b solvers.Point) int { return cmp.Compare(a.Gap, b.Gap) }).Gap
}

func (e *Experiment) errorOf(c *Cell, kind spec.Metric) func(solvers.Point) float64 {
	if kind != spec.Normalised {
		return c.plainError(kind)
	}
	start := c.Samples[0].Trace[0].Gap
	lowest := start
	for _, other := range e.Cells {
		for k := range other.Samples {
			if other.Data == c.Data && other.Record.Data.Rows == c.Record.Data.Rows {
				lowest = min(lowest, lowestGap(&other.Samples[k]))
			}
		}
	}
	if lowest == start {
		lowest = 0
	}
	return func(p solvers.Point) float64 { return (p.Gap - lowest) / (start - lowest) }
}

// plainError shows no gap smaller than the optimum's own uncertainty.
func (c *Cell) plainError(kind spec.Metric) func(solvers.Point) float64 {
	if kind == spec.Gradient {
		return func(p solvers.Point) float64 { return p.GradientNorm }
	}
	return func(p solvers.Point) float64 { return max(p.Gap, c.Record.Optimum.Bound) }
}

func (e *Experiment) bound(c *Cell) Value {
	name, r := e.Spec.VariantNamed(c.Variant).Theorem, c.Record
	setting := theory.Setting{Rows: float64(r.Data.Rows), Smoothness: r.Smoothness, Lambda: r.Lambda, Delta: 1, Options: r.Options}
	if overlap := e.Data(c.Data).Overlap; overlap != nil {
		setting.Delta = overlap.Delta
	}
	factor, applies := theory.Bound(name, setting)
	if !applies {
		return Value{Missing: "the settings meet no theorem's conditions"}
	}
	return c.each(func(*store.Sample) Span { return exactly(factor) })
}

// ofRun returns a metric that needs no target and no other cell.
func (c *Cell) ofRun(s *store.Sample, m spec.Metric) Span {
	last, errorAt := s.Last(), c.plainError(c.Target().Error)
	per := func(total, count float64) Span { return exactly(total).Over(exactly(count)) }
	switch m {
	case spec.Delay:
		return exactly(s.Delay.Mean)
	case spec.Lost:
		return exactly(s.LostShare)
	case spec.Memory:
		return exactly(float64(s.Memory))
	case spec.Stored:
		return exactly(float64(s.StoredGradients) / float64(c.Record.Data.Rows))
	case spec.GradientsPerStep:
		return per(float64(last.Gradients), float64(last.Steps))
	case spec.MessagesPerPass:
		return per(float64(s.Messages), last.Passes)
	case spec.BytesPerPass:
		return per(float64(s.Bytes), last.Passes)
	}
	switch {
	case s.Status == solvers.Diverged && m == spec.Steadiness:
		return exactly(0)
	case s.Status == solvers.Diverged:
		return never
	case m == spec.SecondsPerStep && last.Steps == 0:
		return Span{last.Seconds, inf}
	case m == spec.SecondsPerStep:
		return per(last.Seconds, float64(last.Steps))
	case m == spec.Rate:
		return c.rate(s)
	case m == spec.Steadiness:
		start, middle := errorAt(s.Trace[0]), c.errorAfter(s, spec.OverPasses, last.Passes/2, errorAt)
		return per(max(math.Log(middle/errorAt(last)), 0), max(math.Log(start/middle), 0))
	case s.TimedOut: // The final error, had the run gone on, is at most this.
		return Span{0, errorAt(last)}
	default:
		return exactly(errorAt(last))
	}
}

// rate is the arithmetic mean of the epochs' factors, since the theorems bound an expectation.
func (c *Cell) rate(s *store.Sample) Span {
	epoch := max(1, int64(math.Round(cmp.Or(c.Record.Options.Epoch, 1)*float64(c.Record.Data.Rows))))
	errorAt := c.plainError(spec.Gap)
	var sum, count float64
	previous := s.Trace[0]
	for k, p := range s.Trace {
		if p.Steps == previous.Steps+epoch && (k+1 == len(s.Trace) || s.Trace[k+1].Steps > p.Steps) {
			sum, count, previous = sum+errorAt(p)/errorAt(previous), count+1, p
		}
	}
	return exactly(sum).Over(exactly(count))
}

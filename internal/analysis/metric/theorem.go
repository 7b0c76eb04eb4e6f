package metric

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/theory"
	"github.com/vrbench/vrbench/solvers"
)

// ofTheorem returns the rate, the contraction or the bound. A run's factor is the
// arithmetic mean of its epochs', since the theorems bound an expectation.
func (e *Experiment) ofTheorem(c *Cell, m spec.Metric) Value {
	name := e.Spec.VariantNamed(c.Variant).Theorem
	switch {
	case m == spec.Bound:
		return e.bound(c, name)
	case m == spec.Rate || !theory.BoundsLyapunov(name):
		return c.each(func(s *store.Sample) Span { return c.rate(s, e.errorOf(c, s, spec.Gap)) })
	case c.Record.Settings.Analysed == "":
		return Value{Missing: "the theorem bounds a Lyapunov function, which only a variant with as_analysed records"}
	default:
		return c.each(func(s *store.Sample) Span { return quotient(floats.Sum(s.Factors), float64(len(s.Factors))) })
	}
}

// rate is the mean factor by which an epoch multiplies the gap. It counts epochs up to the first
// whose end is not a check of the trace.
func (c *Cell) rate(s *store.Sample, errorAt func(solvers.Point) float64) Span {
	if s.Status == solvers.Diverged {
		return never
	}
	epochSteps := cmp.Or(c.Record.Options.Epoch, 1) * float64(c.Record.Data.Rows)
	epoch := max(1, int64(math.Round(epochSteps)))
	var sum, count float64
	previous := s.Trace[0]
	for k, p := range s.Trace {
		// A random snapshot follows the last step, so two checks can share a count of steps.
		lastAtItsStep := k+1 == len(s.Trace) || s.Trace[k+1].Steps > p.Steps
		if p.Steps == previous.Steps+epoch && lastAtItsStep {
			sum += errorAt(p) / errorAt(previous)
			count++
			previous = p
		}
	}
	return quotient(sum, count)
}

// bound returns the factor that the named theorem promises, for each repetition's draw and step.
func (e *Experiment) bound(c *Cell, name string) Value {
	r := c.Record

	// Δ is 1 for an analysed algorithm, and for data whose overlap was not measured.
	setting := theory.Setting{Rows: float64(r.Data.Rows), Lambda: r.Lambda, Delta: 1, Options: r.Options.Runnable()}
	if overlap := e.Data(c.Data).Overlap; overlap != nil && r.Settings.Analysed == "" {
		setting.Delta = overlap.Delta
	}
	var v Value
	for rep := range c.Samples {
		setting.Smoothness = r.DrawOf(&c.Samples[rep]).Smoothness
		setting.Options.Step = c.StepOverL(rep) / setting.Smoothness
		factor, applies := theory.Bound(name, setting)
		if !applies {
			return Value{Missing: "the settings meet no theorem's conditions"}
		}
		v.Reps = append(v.Reps, exactly(factor))
	}
	return v
}

// StepOverL returns η·L in a repetition, or 0 for a method without a step.
func (c *Cell) StepOverL(rep int) float64 {
	if tuning := c.Record.TuningOf(rep); tuning != nil {
		return tuning.Winner.StepOverL
	}
	// A tuning's step is in units of 1/L already, but the options' is η itself.
	return c.Record.Options.Step * c.Record.Smoothness
}

package claims

import (
	"fmt"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/theory"
)

// describe words what a comparison measures.
func (t tester) describe(c comparison) string {
	words := t.describeRatio(c.sides)
	if c.times != nil {
		words += ", times " + t.describeRatio(c.times) + " on " + t.e.DataLabel(c.times[0].Data) + " (an estimate)"
	}
	return words
}

// describeRatio leaves out of the denominator what it shares with the numerator.
func (t tester) describeRatio(sides []side) string {
	own := sides[0]
	words := fmt.Sprintf("%s of %s (%s)", t.metricName(own), t.e.Label(own.cell), t.e.Setting(own.cell))
	if len(sides) == 1 {
		return words
	}
	rival := sides[1]
	words += " ÷ "
	if t.metricName(rival) != t.metricName(own) {
		words += t.metricName(rival) + " of "
	}
	return words + t.apartFrom(rival.cell, own.cell)
}

// apartFrom names a cell by its variant and by whatever else tells it from another.
func (t tester) apartFrom(c, other *metric.Cell) string {
	words := t.e.Label(c)
	if c.Data != other.Data {
		words += " on " + t.e.DataLabel(c.Data)
	}
	if t.e.Setting(c) != t.e.Setting(other) {
		words += " (" + t.e.Setting(c) + ")"
	}
	return words
}

// metricName words a side's metric, with its target if it is taken at one.
func (t tester) metricName(s side) string {
	name := t.e.Name(s.Metric, s.cell.Mode)
	switch {
	case s.To == spec.Target{}:
	case s.Metric.Targeted():
		name += " to " + metric.TargetName(s.To)
	case s.Metric.HeldOut():
		name += " at " + metric.TargetName(s.To)
	}
	return name
}

// describeChoice words what a choice changes, given the side that it leads to.
func (t tester) describeChoice(choice spec.Quantity, s side) string {
	var parts []string
	if choice.Metric != "" {
		parts = append(parts, t.e.Name(s.Metric, s.cell.Mode))
	}
	if choice.To != (spec.Target{}) {
		parts = append(parts, "the target "+metric.TargetName(s.To))
	}
	if choice.Variant != "" {
		parts = append(parts, t.e.Label(s.cell))
	}

	// The cell's setting stands for whatever else the choice changes.
	choice.Metric = ""
	choice.To = spec.Target{}
	choice.Variant = ""
	if choice != (spec.Quantity{}) || parts == nil {
		parts = append(parts, t.e.Setting(s.cell))
	}
	return strings.Join(parts, ", ")
}

// bounds words the claim's bounds, of which it has at least one.
func (t tester) bounds() string {
	claim := t.claim
	switch {
	case claim.AtMost == nil:
		return "≥ " + metric.Number(*claim.AtLeast)
	case claim.AtLeast == nil:
		return "≤ " + metric.Number(*claim.AtMost)
	default:
		return "is " + metric.Number(*claim.AtLeast) + " to " + metric.Number(*claim.AtMost)
	}
}

// numbers returns those behind a comparison, since a ratio or a speedup alone can flatter what is slow.
func (t tester) numbers(c comparison) []string {
	if len(c.value.Reps) == 0 {
		return nil
	}
	var notes []string
	own := c.sides[0]

	// A speedup comes with its absolute costs, and any other ratio with its two medians.
	for _, s := range c.sides {
		if s.Metric.Scaling() {
			notes = append(notes, t.describeSpeedup(s, own.cell))
		}
	}
	if notes == nil && len(c.sides) == 2 {
		notes = append(notes, "The medians are "+t.medians(c.sides)+".")
	}
	if c.times != nil {
		notes = append(notes, "The second ratio's medians are "+t.medians(c.times)+".")
	}

	// Warn if the claim measures something other than what the variant's theorem bounds.
	theorem := t.e.Spec.VariantNamed(own.Variant).Theorem
	if own.Metric == spec.Rate && theory.BoundsLyapunov(theorem) {
		notes = append(notes, "This is the gap's factor, whereas "+theorem+" bounds a Lyapunov function's.")
	}
	return notes
}

// medians words a numerator's median and a denominator's.
func (t tester) medians(sides []side) string {
	return sides[0].value.Brief(sides[0].Metric) + " and " + sides[1].value.Brief(sides[1].Metric)
}

// describeSpeedup gives a speedup together with both of its absolute costs.
func (t tester) describeSpeedup(s side, own *metric.Cell) string {
	// Quote the cost that the speedup was worked out from.
	cost := spec.Seconds
	if s.Metric == spec.WorkSpeedup {
		cost = spec.Passes
	} else if s.value.FromRate {
		cost = spec.SecondsPerStep
	}

	// The base of a speedup over the best may be another variant.
	base := t.base(s)
	onOne := t.e.Count(base)
	if base.Variant != s.Variant {
		onOne += " for " + t.e.Label(base)
	}
	return fmt.Sprintf("%s: %s %s, from %s %s on %s and %s on %s.",
		t.apartFrom(s.cell, own), t.e.Name(s.Metric, s.cell.Mode), s.value.Median(),
		t.e.Measure(base, cost, s.To).Median(), t.e.Name(cost, s.cell.Mode), onOne,
		t.e.Measure(s.cell, cost, s.To).Median(), t.e.Count(s.cell))
}

package claims

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
)

// This file finds where a verdict would turn, had the spec chosen otherwise.

// tryOtherChoices repeats the test under the choices that the claim lists as equally good.
// A verdict that one of them reverses says more about the choice than about the claim.
func (t tester) tryOtherChoices(f *Finding, of spec.Quantity) {
	// Only Holds and Fails have an opposite, so other verdicts just gain the notes.
	opposite := map[Verdict]Verdict{Holds: Fails, Fails: Holds}[f.Verdict]
	for _, choice := range t.claim.Across {
		other := t.hardest(t.comparisons(choice.Or(of)))
		where := t.describeChoice(choice, other.sides[0])
		f.Notes = append(f.Notes, fmt.Sprintf("With %s: %v, %s.", where, other.value, other.verdict))
		if other.verdict == opposite && f.Verdict != Undecided {
			f.Reason = fmt.Sprintf("it %s here, but %s with %s", f.Verdict, opposite, where)
			f.Verdict = Undecided
		}
	}
}

// noteTurns gives the value at which a constant that the spec chose would turn the verdict.
func (t tester) noteTurns(f *Finding, of spec.Quantity, c comparison) {
	if t.claim.OurBound && (f.Verdict == Holds || f.Verdict == Fails) {
		edge := metric.Number(t.criticalEdge(c.value))
		note := "The bound is ours. The claim would hold up to a bound of " + edge + ", and no stricter."
		f.Notes = append(f.Notes, note)
	}
	if t.claim.Along != "" && f.Verdict != NotTestable {
		f.Turn = t.turnAlong(of, c)
		f.Notes = append(f.Notes, "The verdict "+f.Turn+".")
	}
}

// criticalEdge returns the end of v's interval that faces the claim's bound.
// If the claim has two bounds, it is the end with the smaller margin, as a ratio.
func (t tester) criticalEdge(v metric.Value) float64 {
	_, interval, _ := v.Summary()
	least, most := t.limits()
	if t.claim.AtLeast == nil {
		return interval.Hi
	}
	if t.claim.AtMost != nil && most/interval.Hi < interval.Lo/least {
		return interval.Hi
	}
	return interval.Lo
}

// turnAlong words where along the compute factors the verdict turns. The claim's own comparison stands at the
// factor 1. Where there are too few repetitions for an interval, the median decides.
func (t tester) turnAlong(of spec.Quantity, own comparison) string {
	along, there := tester{t.e, t.e.Spec.Along(t.claim)}, spec.Quantity{Sweep: t.claim.Along}.Or(of)
	verdicts := map[float64]Verdict{1: own.verdict}
	for _, level := range t.e.Spec.SweepNamed(t.claim.Along).Levels(spec.ComputeAxis) {
		factor, all := level.Number(), along.comparisons(there.At(spec.ComputeAxis, level))
		for k, c := range all {
			if median, _, enough := c.value.Summary(); c.verdict == Undecided && !enough {
				all[k].verdict = along.against(median)
			}
		}
		verdicts[factor] = along.hardest(all).verdict
	}

	// Walk up the factors, and note each pair of neighbours whose verdicts differ.
	const unit = " times the modelled cost of work"
	factors := slices.Sorted(maps.Keys(verdicts))
	var turns []string
	for k, factor := range factors[1:] {
		if before := factors[k]; verdicts[before] != verdicts[factor] {
			turns = append(turns,
				fmt.Sprintf("from %s at %v to %s at %v", verdicts[before], before, verdicts[factor], factor))
		}
	}
	if turns == nil {
		return fmt.Sprintf("is the same (%s) from %v to %v%s", verdicts[1], factors[0], factors[len(factors)-1], unit)
	}
	return "turns " + metric.Enumerate(turns) + unit
}

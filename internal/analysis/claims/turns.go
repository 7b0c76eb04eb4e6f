package claims

import (
	"cmp"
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
	for _, name := range t.claim.Along {
		if w := t.e.Spec.SweepNamed(name); f.Verdict != NotTestable && slices.Contains(w.Data, of.Data) {
			f.Notes = append(f.Notes, t.turnAlong(w, of, c))
		}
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

// turnAlong words where the verdict turns along a sweep over an assumption, or else over simulated threads.
func (t tester) turnAlong(w *spec.Sweep, of spec.Quantity, own comparison) string {
	along, there := tester{t.e, t.claim.Within(w)}, spec.Quantity{Sweep: w.Name}.Or(of)
	verdicts, name := map[float64]Verdict{}, "the mean delay"
	if axis := w.Assumption(); axis != nil {
		if name = "the " + axis.Title; axis.Usual > 0 {
			verdicts[cmp.Or(axis.Of(own.sides[0].cell.Cell), axis.Usual)] = own.verdict
		}
		for _, level := range w.Levels(axis) {
			verdicts[level.Number()] = along.roughly(there.At(axis, level))
		}
	} else {
		for _, threads := range w.Threads {
			if there.Threads = spec.Pick(threads); threads > 1 {
				verdicts[float64(threads-1)] = along.roughly(there)
			}
		}
	}

	// Walk up the values, and note each pair of neighbours whose verdicts differ.
	values := slices.Sorted(maps.Keys(verdicts))
	var turns []string
	for k, value := range values[1:] {
		if before := values[k]; verdicts[before] != verdicts[value] {
			turns = append(turns,
				fmt.Sprintf("from %v (%s) to %v (%s)", before, verdicts[before], value, verdicts[value]))
		}
	}
	if turns == nil {
		return fmt.Sprintf("The verdict is the same (%s) as %s goes from %v to %v.",
			verdicts[values[0]], name, values[0], values[len(values)-1])
	}
	return fmt.Sprintf("The verdict turns as %s goes %s.", name, metric.Enumerate(turns))
}

// roughly lets the median decide where there are too few repetitions for an interval.
func (t tester) roughly(of spec.Quantity) Verdict {
	all := t.comparisons(of)
	for k, c := range all {
		if median, _, enough := c.value.Summary(); c.verdict == Undecided && !enough {
			all[k].verdict = t.against(median)
		}
	}
	return t.hardest(all).verdict
}

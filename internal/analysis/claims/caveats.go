package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/record/spec"
)

// flagCaps notes each variant whose step might have been better beyond the end of its search.
func (t tester) flagCaps(f *Finding, all []comparison) {
	if capped := t.e.CappedLabels(t.cells(all...)); capped != nil {
		f.Capped = true
		f.Notes = append(f.Notes,
			"The step is at its cap, or at the edge of its grid, for "+strings.Join(capped, " and ")+".")
	}
}

// noteUnlike names the defaults in which the sides of the comparisons differ.
func (t tester) noteUnlike(f *Finding, all []comparison) {
	var cells []*metric.Cell
	for _, s := range sidesOf(all...) {
		cells = append(cells, s.cell)
		if base := t.base(s); base != nil && base.Variant != s.Variant {
			cells = append(cells, base)
		}
	}
	if unlike := t.e.UnlikeAmong(cells); unlike != "" {
		f.Notes = append(f.Notes, unlike)
	}
}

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
		f.Notes = append(f.Notes, t.turnAlong(of))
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

// computeFactors returns those of the sweep that the claim is followed along, if any, in ascending order.
func (t tester) computeFactors() []float64 {
	if t.claim.Along == "" {
		return nil
	}
	return slices.Sorted(slices.Values(t.e.Spec.SweepNamed(t.claim.Along).Values(spec.ComputeAxis)))
}

// atFactor returns the test, and its quantity, at one of the computeFactors.
func (t tester) atFactor(of spec.Quantity, factor float64) (tester, spec.Quantity) {
	return tester{t.e, t.e.Spec.Along(t.claim)}, spec.Quantity{Sweep: t.claim.Along}.Or(of).At(spec.ComputeAxis, factor)
}

// turnAlong words the verdict at each compute factor.
func (t tester) turnAlong(of spec.Quantity) string {
	factors := t.computeFactors()

	// Walk up the factors, and note each pair of neighbours whose verdicts differ.
	var first Verdict
	var turns []string
	var previous comparison
	for k, factor := range factors {
		along, there := t.atFactor(of, factor)
		c := along.hardest(along.comparisons(there))
		if k == 0 {
			first = c.verdict
		} else if c.verdict != previous.verdict {
			turns = append(turns, fmt.Sprintf("from %s at %v (%s) to %s at %v (%s)",
				previous.verdict, factors[k-1], previous.value.Brief(""), c.verdict, factor, c.value.Brief("")))
		}
		previous = c
	}
	const subject = "With the modelled cost of work multiplied by a factor, the verdict "
	if turns == nil {
		return fmt.Sprintf(subject+"is the same (%s) from %v to %v.", first, factors[0], factors[len(factors)-1])
	}
	return subject + "turns " + strings.Join(turns, ", and ") + "."
}

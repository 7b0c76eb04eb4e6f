package claims

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/record/spec"
)

// flagCaps notes each variant whose step might have been better beyond the end of its search.
func (t trial) flagCaps(f *Finding, all []comparison) {
	var capped []string
	for _, c := range all {
		for _, cell := range t.cells(c) {
			if cell.Capped() && !slices.Contains(capped, t.label(cell)) {
				capped = append(capped, t.label(cell))
			}
		}
	}
	if capped != nil {
		f.Capped = true
		f.Notes = append(f.Notes, "The step is at its cap, or at the edge of its grid, for "+strings.Join(capped, " and ")+".")
	}
}

// tryOtherChoices repeats the test under the choices that the claim lists as equally good.
// A verdict that one of them reverses says more about the choice than about the claim.
func (t trial) tryOtherChoices(f *Finding, of spec.Quantity) {
	opposite := map[Verdict]Verdict{Holds: Fails, Fails: Holds}[f.Verdict]
	for _, choice := range t.claim.Across {
		other := t.hardest(t.comparisons(choice.Or(of)))
		where := t.describeChoice(choice, other.sides[0])
		f.Notes = append(f.Notes, fmt.Sprintf("With %s: %v, %s.", where, other.value, other.verdict))
		if other.verdict == opposite && f.Verdict != Undecided {
			f.Verdict, f.Reason = Undecided, fmt.Sprintf("it %s here, but %s with %s", f.Verdict, opposite, where)
		}
	}
}

// noteTurns gives the value at which a constant that the spec chose would turn the verdict.
func (t trial) noteTurns(f *Finding, of spec.Quantity, c comparison) {
	if _, interval, _ := c.value.Summary(); t.claim.OurBound && (f.Verdict == Holds || f.Verdict == Fails) {
		edge := interval.Lo
		if least, most := t.limits(); t.claim.AtLeast == nil || t.claim.AtMost != nil && most/interval.Hi < interval.Lo/least {
			edge = interval.Hi
		}
		f.Notes = append(f.Notes, "The bound is ours. The claim would hold up to a bound of "+metric.Number(edge)+", and no stricter.")
	}
	if t.claim.Along != "" && f.Verdict != NotTestable {
		along := trial{t.e, t.e.Spec.Along(t.claim)}
		f.Notes = append(f.Notes, along.turnAlong(spec.Quantity{Sweep: t.claim.Along}.Or(of)))
	}
}

// turnAlong words the verdict at each compute factor of a sweep.
func (t trial) turnAlong(of spec.Quantity) string {
	factors := slices.Sorted(slices.Values(t.e.Spec.SweepNamed(of.Sweep).ComputeFactors))
	var first Verdict
	var turns []string
	var previous comparison
	for k, factor := range factors {
		of.ComputeFactor = spec.Pick(factor)
		c := t.hardest(t.comparisons(of))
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

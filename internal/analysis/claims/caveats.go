package claims

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
)

// flagCaps notes each variant whose step, or other tuned setting, might have been better beyond the end of its search.
func (t tester) flagCaps(f *Finding, all []comparison) {
	if capped := t.e.CappedLabels(t.cells(all...)); capped != nil {
		f.Capped = true
		f.Notes = append(f.Notes,
			"The step is at its cap, or at the edge of its grid, for "+strings.Join(capped, " and ")+".")
	}
	if ends := t.e.ListEnds(t.cells(all...)); ends != "" {
		f.AtListEnd = true
		f.Notes = append(f.Notes, ends)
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

// noteFewer says so if the claim is about the most threads or workers, and those could not run.
func (t tester) noteFewer(f *Finding, c comparison) {
	for _, s := range c.sides {
		asked := slices.Max(t.e.Spec.SweepNamed(s.Sweep).Counts())
		wantsMost := s.Threads == 0 || math.IsInf(float64(s.Threads), 1)
		if f.Verdict == NotTestable || !wantsMost || s.cell.Threads >= asked {
			continue
		}
		f.DecidedOn = fmt.Sprintf("%s in place of %d", t.e.Count(s.cell), asked)
		s.Threads = spec.Pick(asked)
		f.Notes = append(f.Notes, fmt.Sprintf("It is decided on %s, the most that ran. The cell on %d was skipped: %s.",
			t.e.Count(s.cell), asked, t.e.Find(s.Quantity).Skipped))
		return
	}
}

// noteRange says so if our median lies outside the range that the paper reports.
func (t tester) noteRange(f *Finding, c comparison) {
	if t.claim.PaperRange == nil || f.Verdict == NotTestable {
		return
	}
	reported, median := metric.Span{Lo: t.claim.PaperRange[0], Hi: t.claim.PaperRange[1]}, c.value.Median()
	switch {
	case median.Lo > reported.Hi:
		f.OutsideRange = fmt.Sprint("above the paper's ", reported)
	case median.Hi < reported.Lo:
		f.OutsideRange = fmt.Sprint("below the paper's ", reported)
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
		var note string
		f.Brief.Turn, note = t.turnAlong(of, c)
		f.Notes = append(f.Notes, note)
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

// turnAlong words, briefly and in full, where along the compute factors the verdict turns. The claim's own comparison
// stands at the factor 1. Where there are too few repetitions for an interval, the median decides.
func (t tester) turnAlong(of spec.Quantity, own comparison) (brief, full string) {
	factors := t.computeFactors()
	if !slices.Contains(factors, 1) {
		factors = slices.Sorted(slices.Values(append(factors, 1)))
	}
	at := func(factor float64) comparison {
		if !slices.Contains(t.computeFactors(), factor) {
			return own
		}
		along, there := t.atFactor(of, factor)
		all := along.comparisons(there)
		for k, c := range all {
			if median, _, enough := c.value.Summary(); c.verdict == Undecided && !enough {
				all[k].verdict = along.against(median)
			}
		}
		return along.hardest(all)
	}

	// Walk up the factors, and note each pair of neighbours whose verdicts differ.
	first := at(factors[0])
	previous := first
	var places, turns []string
	for k, factor := range factors[1:] {
		c := at(factor)
		if c.verdict != previous.verdict {
			places = append(places, fmt.Sprintf("between %v and %v", factors[k], factor))
			turns = append(turns, fmt.Sprintf("from %s at %v (%s) to %s at %v (%s)",
				previous.verdict, factors[k], previous.value.Brief(""), c.verdict, factor, c.value.Brief("")))
		}
		previous = c
	}
	const subject = "With the modelled cost of work multiplied by a factor, the verdict "
	const unit = " times the cost of work"
	if turns == nil {
		span := fmt.Sprintf("from %v to %v", factors[0], factors[len(factors)-1])
		return "the same " + span + unit, fmt.Sprintf("%sis the same (%s) %s.", subject, first.verdict, span)
	}
	return "turns " + metric.Enumerate(places) + unit, subject + "turns " + strings.Join(turns, ", and ") + "."
}

package claims

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
)

// A side is a quantity with the cell that it picks, and its value there.
type side struct {
	spec.Quantity
	cell  *metric.Cell
	value metric.Value
}

func (s side) term() metric.Term { return metric.Term{Cell: s.cell, Metric: s.Metric, To: s.To} }

// comparison is the claim's quantity, or its ratio to one other.
type comparison struct {
	sides   []side // One, or a numerator and a denominator.
	times   []side // The same of a second ratio, if the claim has one.
	value   metric.Value
	verdict Verdict
	reason  string // Why the verdict is neither Holds nor Fails.
}

// sidesOf returns all sides of the comparisons, those of their second ratios included.
func sidesOf(all ...comparison) (sides []side) {
	for _, c := range all {
		sides = slices.Concat(sides, c.sides, c.times)
	}
	return sides
}

// find returns the side that a quantity picks, without its value.
// It settles a target that is left open, so that a rival with another stop rule is still taken at the same one.
func (t tester) find(q spec.Quantity) side {
	cell := t.e.Find(q)
	if !q.Metric.HeldOut() { // Without a target, that is taken wherever each side's run ends.
		q.To = cmp.Or(q.To, cell.Target())
	}
	return side{Quantity: q, cell: cell}
}

// pairings returns a comparison for each rival, or of the quantity alone if there is none.
// It only picks the cells, and so works before they have run.
func (t tester) pairings(of spec.Quantity) []comparison {
	var times []side
	if t.claim.Times != nil {
		first, _ := t.claim.Times.Sides(of)
		above := t.find(first)
		times = []side{above, t.find(t.claim.Times.Over.Or(above.Quantity))}
	}
	own := t.find(of)
	if len(t.claim.Over) == 0 {
		return []comparison{{sides: []side{own}, times: times}}
	}
	var all []comparison
	for _, over := range t.claim.Over {
		// A rival takes from the claim's own quantity whatever it leaves open.
		all = append(all, comparison{sides: []side{own, t.find(over.Or(own.Quantity))}, times: times})
	}
	return all
}

// comparisons returns the pairings with their values and verdicts.
func (t tester) comparisons(of spec.Quantity) []comparison {
	all := t.pairings(of)
	for k := range all {
		c := &all[k]
		c.value = t.measure(c.sides)
		if c.times != nil {
			c.value = c.value.Times(t.measure(c.times))
		}
		c.verdict, c.reason = t.decide(c.value)
		if why := cmp.Or(t.unfitClock(*c), t.saysNothing(c.sides)); why != "" && len(c.value.Reps) > 0 {
			c.verdict, c.reason = NotTestable, why
		}
	}
	return all
}

// measure fills in the values of one side or two, and returns that of the one or the ratio of the two.
func (t tester) measure(sides []side) metric.Value {
	for k, s := range sides {
		sides[k].value = t.e.Measure(s.cell, s.Metric, s.To)
	}
	if len(sides) == 1 {
		return sides[0].value
	}
	return t.ratio(sides[0], sides[1])
}

// ratio divides two sides. If both turn out to be the same measurement, as when "max" threads is 1, the value is
// missing rather than 1. So it is if they count steps of unlike units.
func (t tester) ratio(a, b side) metric.Value {
	if a.cell == b.cell && a.Metric == b.Metric && a.To == b.To {
		return metric.Value{Missing: cmp.Or(a.cell.Skipped, "only "+t.e.Setting(a.cell)+" ran")}
	}
	if why := t.e.UnlikeSteps(a.Metric, a.cell, b.cell); why != "" {
		return metric.Value{Missing: why}
	}
	return t.e.Ratio(a.term(), b.term())
}

// saysNothing explains why a comparison cannot decide a claim, whatever its value, or returns "".
func (t tester) saysNothing(sides []side) string {
	// Scaling says nothing on one thread, unless one thread is what the claim asks for.
	if len(sides) == 1 {
		if s := sides[0]; s.Metric.Scaling() && s.cell.Threads == 1 && s.Threads != 1 {
			return "only " + t.e.Count(s.cell) + " ran"
		}
		return ""
	}
	a, b := sides[0], sides[1]
	switch {
	case a.Metric.Scaling() && b.Metric.Scaling():
		// Where threads slow both down, the ratio tells which suffers less, and not which scales better.
		if first, second := t.speedup(a), t.speedup(b); first.Hi <= 1 && second.Hi <= 1 {
			return fmt.Sprintf("neither speedup exceeds 1 (%v and %v)", first, second)
		}
	case a.Metric == spec.FinalError && b.Metric == spec.FinalError &&
		stoppedAtTarget(a.cell) && stoppedAtTarget(b.cell):
		return "both were stopped at their targets, so the stop rule decides where they end"
	}
	return ""
}

// speedup returns a scaling side's median on the scale where 1 means no gain, which efficiency is not on.
func (t tester) speedup(s side) metric.Span {
	if s.Metric == spec.Efficiency {
		return t.e.Measure(s.cell, spec.Speedup, s.To).Median()
	}
	return s.value.Median()
}

func stoppedAtTarget(c *metric.Cell) bool { return c.Ends().Converged == len(c.Samples) }

// limits returns the claim's bounds, with 0 and infinity for those that it leaves out.
func (t tester) limits() (least, most float64) {
	least, most = 0, math.Inf(1)
	if t.claim.AtLeast != nil {
		least = *t.claim.AtLeast
	}
	if t.claim.AtMost != nil {
		most = *t.claim.AtMost
	}
	return least, most
}

// against sets a span against the claim's bounds.
func (t tester) against(s metric.Span) Verdict {
	switch least, most := t.limits(); {
	case s.Lo >= least && s.Hi <= most:
		return Holds
	case s.Hi < least || s.Lo > most:
		return Fails
	default:
		return Undecided
	}
}

// decide sets v's confidence interval against the claim's bounds. It gives a reason unless the claim holds or
// fails.
func (t tester) decide(v metric.Value) (Verdict, string) {
	median, interval, enough := v.Summary()
	switch {
	case len(v.Reps) == 0:
		return NotTestable, v.Missing
	case !enough && v.Rounds != nil:
		return Undecided, "an interval needs 6 rounds on one placement"
	case !enough:
		return Undecided, "an interval needs 6 repetitions"
	case t.against(interval) != Undecided:
		return t.against(interval), ""

	// The interval lies across a bound. Say whether runs that were cut short may be the cause.
	case !median.Exact():
		return Undecided, "runs ended short of the target"
	default:
		return Undecided, "the interval spans the bound"
	}
}

// hardest returns the comparison that decides the claim: the one with the worst verdict, and then the least margin.
func (t tester) hardest(all []comparison) comparison {
	order := []Verdict{Fails, NotTestable, Undecided, Holds}
	return slices.MinFunc(all, func(a, b comparison) int {
		// Against a lower bound the least value is the hardest, and against an upper bound alone the greatest.
		margin := cmp.Compare(a.value.Median().Lo, b.value.Median().Lo)
		if t.claim.AtLeast == nil {
			margin = cmp.Compare(b.value.Median().Hi, a.value.Median().Hi)
		}
		return cmp.Or(slices.Index(order, a.verdict)-slices.Index(order, b.verdict), margin)
	})
}

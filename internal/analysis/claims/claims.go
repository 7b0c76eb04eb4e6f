// Package claims judges a spec's claims against its records.
//
// A claim bounds a quantity, or its ratio to each of some rivals. [Judge] gives one [Finding]
// for each of the claim's data sets, in three steps:
//
//  1. Measure each ratio repetition by repetition, and set the confidence interval of its median
//     against the bounds (comparison.go).
//  2. Take the verdict of the hardest comparison, so that a claim holds only if it holds against all rivals.
//  3. Qualify the verdict by its cells' caveats, by equally good choices (turns.go), and by unmet needs.
//
// Each finding has a grade of [Evidence], by which [Conclude] draws one verdict from a claim's tests.
// The sentences that describe a test and its evidence are in words.go.
//
// [Tests] says beforehand which cells each finding will rest on. It picks them with the code of the first step.
package claims

import (
	"fmt"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// Judge returns the findings of all the experiments.
func Judge(experiments ...*metric.Experiment) []Finding {
	findings := []Finding{} // Not nil, so that JSON has an empty list.
	for _, e := range experiments {
		for _, claim := range e.Spec.Claims {
			for _, data := range claim.Data {
				findings = append(findings, onPlacements(e, claim, data))
			}
		}
	}
	return findings
}

// onPlacements judges a claim on each placement that has rounds enough. The numbers are those on near CPUs, unless only
// the far ones can decide, and the other's follow in words.
func onPlacements(e *metric.Experiment, claim spec.Claim, data string) Finding {
	f, placements := newTester(e, claim, data).finding(data), e.Placements()
	if len(placements) == 1 {
		return f
	}
	other := newTester(placements[1], claim, data).finding(data)
	if other.Placement == "" || other.Reps == 0 {
		return f
	}
	decides := func(f Finding) bool { return f.Interval != nil && f.Verdict != NotTestable }
	if !decides(f) && (decides(other) || other.Reps > f.Reps) {
		f, other = other, f
	}
	if other.Reps == 0 {
		return f
	}
	f.Ours += "; " + other.Ours
	f.Notes = append(f.Notes, fmt.Sprintf("On %s CPUs: %s.", other.Placement, other.Outcome()))
	if f.Verdict == NotTestable && f.Reason != other.Reason {
		f.Reason = fmt.Sprintf("on %s CPUs, %s", f.Placement, f.Reason)
	}
	if decides(other) && other.Verdict != f.Verdict {
		f.Verdict, f.Reason = Undecided, fmt.Sprintf("the placements disagree: %s on %s CPUs, %s on %s",
			f.Verdict, f.Placement, other.Verdict, other.Placement)
	}
	return f
}

// A tester sets one claim against one experiment's records.
type tester struct {
	e     *metric.Experiment
	claim spec.Claim
}

// newTester takes the claim's bounds for fewer threads, if it has those and lacks its CPUs.
func newTester(e *metric.Experiment, claim spec.Claim, data string) tester {
	t := tester{e, claim}
	if claim.OnFewer != nil && t.lackOfCPUs(t.pairings(t.quantity(data))) != "" {
		t.claim.Bounds, t.claim.Needs.CPUs = *claim.OnFewer, 2
	}
	return t
}

// quantity returns the claim's own on one data set, which outranks any that Of names.
func (t tester) quantity(data string) spec.Quantity { return spec.Quantity{Data: data}.Or(t.claim.Of) }

// finding judges the claim on one data set. The hardest of its comparisons gives the verdict.
func (t tester) finding(data string) Finding {
	e, claim := t.e, t.claim
	of := t.quantity(data)
	all := t.comparisons(of)
	hardest := t.hardest(all)

	// The cell's own record comes first, since the size of the data can depend on the count of workers.
	facts := e.Data(data).Facts
	if record := hardest.sides[0].cell.Record; record != nil {
		facts = record.Data
	}
	f := Finding{
		Spec: e.Spec.Name, Profile: e.Spec.Profile, Claim: claim.Name,
		Says: claim.Says, Short: claim.Short, Paper: claim.Paper, Source: claim.Source, Own: claim.Source == "",
		Test: t.describe(hardest) + " " + t.bounds(), Metric: of.Metric,
		DataKey: data, Data: facts.Qualify(e.Spec.DataNamed(data).Label), Kind: facts.Kind, Scale: facts.Scale(),
		Ours: hardest.value.String(), Reps: len(hardest.value.Reps),
		Placement: hardest.value.Placement, Latency: hardest.value.Latency,
		Verdict: hardest.verdict, Reason: hardest.reason,
		Notes: t.numbers(hardest), Machine: e.MachineOf(hardest.sides[0].cell),
	}

	if where := hardest.value.Where(); where != "" {
		f.Ours += " on " + where
	}
	f.Theorem = slices.ContainsFunc(hardest.sides, func(s side) bool { return s.Metric == spec.Bound })
	if e.Spec.Assumes != "" {
		f.Notes = append(f.Notes, e.Spec.Assumes)
	}

	// Numbers that the runs cannot give stay nil.
	median, interval, enough := hardest.value.Summary()
	if f.Reps > 0 {
		f.Median = newBounds(median)
	}
	if enough {
		f.Interval = newBounds(interval)
	}

	// The order matters: another choice can make the verdict undecided, an unmet need overrides any verdict, and
	// the turns are noted for the verdict that is left.
	t.noteCaveats(&f, all)
	t.grade(&f, hardest, all)
	t.tryOtherChoices(&f, of)
	if lack := t.unmet(all); lack != "" {
		if f.Verdict == NotTestable && f.Reps > 0 {
			lack += "; " + f.Reason
		}
		f.Verdict = NotTestable
		f.Reason = lack
	}
	t.noteFewer(&f, hardest)
	t.noteRange(&f, hardest)
	t.noteTurns(&f, of, hardest)
	return f
}

// noteCaveats adds those of the cells on all sides, and of the one-thread runs behind their speedups.
func (t tester) noteCaveats(f *Finding, all []comparison) {
	var rivals, bases []*metric.Cell
	for _, s := range sidesOf(all...) {
		rivals = append(rivals, s.cell)
		if base := t.base(s); base != nil && base.Variant == s.Variant {
			bases = append(bases, base)
		} else if base != nil {
			rivals = append(rivals, base)
		}
	}
	f.Caveats = caveat.OfRatio(t.e, rivals, bases)
	f.Capped, f.AtListEnd = f.Caveats.Has(caveat.Capped), f.Caveats.Has(caveat.ListEnd)
	f.Notes = append(f.Notes, f.Caveats.Only(caveat.Capped, caveat.ListEnd, caveat.Unlike).Notes()...)
	if all[0].sides[0].Metric.Timed() {
		f.Notes = append(f.Notes, f.Caveats.Only(caveat.OfClock...).Notes()...)
		if f.Caveats.Has(caveat.Invocations) {
			f.Ours += " (several invocations)"
		}
	}
}

// fewer finds a side that is about the most threads or workers, where those could not run.
// It returns the side as it was asked for, and words for what ran, which are empty if there is none.
func (t tester) fewer(c comparison) (asked side, ran string) {
	for _, s := range c.sides {
		most := slices.Max(t.e.Spec.SweepNamed(s.Sweep).Counts())
		wantsMost := s.Threads == 0 || math.IsInf(float64(s.Threads), 1)
		if wantsMost && s.cell.Threads < most && !t.e.Spec.FixesThreads(s.Variant) {
			s.Threads = spec.Pick(most)
			return s, t.e.Count(s.cell)
		}
	}
	return side{}, ""
}

func (t tester) noteFewer(f *Finding, c comparison) {
	if asked, ran := t.fewer(c); ran != "" && f.Verdict != NotTestable {
		f.DecidedOn = fmt.Sprintf("%s in place of %d", ran, int(asked.Threads))
		f.Notes = append(f.Notes, fmt.Sprintf("It is decided on %s, the most that ran. The cell on %d was skipped: %s.",
			ran, int(asked.Threads), t.e.Find(asked.Quantity).Skipped))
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

// mostThreads returns the most threads or workers on any side.
func mostThreads(all []comparison) (most int) {
	for _, c := range all {
		for _, s := range c.sides {
			most = max(most, s.cell.Threads)
		}
	}
	return most
}

// lackOfCPUs returns "" if the machine has the CPUs that the claim needs, and some side ran on as many threads.
func (t tester) lackOfCPUs(all []comparison) string {
	switch on, needed := t.e.MachineOf(all[0].sides[0].cell), t.claim.Needs.CPUs; {
	case needed > on.CPUs:
		return fmt.Sprintf("%d CPUs", needed)
	case needed > on.LikeCores():
		return fmt.Sprintf("%d physical cores of one kind", needed)
	case needed > mostThreads(all):
		return fmt.Sprintf("a run on %d threads", needed)
	default:
		return ""
	}
}

// unmet names all of the claim's needs that are not met, or returns "".
func (t tester) unmet(all []comparison) string {
	needs := t.claim.Needs
	var lacks []string
	if lack := t.lackOfCPUs(all); lack != "" {
		lacks = append(lacks, lack)
	}
	if needs.Workers > mostThreads(all) {
		lacks = append(lacks, fmt.Sprintf("%d workers", needs.Workers))
	}
	if needs.Profile != "" && needs.Profile != t.e.Spec.Profile {
		lacks = append(lacks, "the "+needs.Profile+" profile")
	}
	cut := func(s side) bool {
		facts := t.e.Data(s.cell.Data).Facts
		return facts.Rows < facts.PublishedRows
	}
	if needs.AllRows && slices.ContainsFunc(sidesOf(all...), cut) {
		lacks = append(lacks, "all the published rows")
	}
	if t.substitutes(all) != nil {
		lacks = append(lacks, "the real data")
	}
	if lacks == nil {
		return ""
	}
	return "needs " + metric.Enumerate(lacks)
}

// substitutes returns the keys of the data sets that the claim needs to be real, and that are not.
func (t tester) substitutes(all []comparison) (keys []string) {
	for _, s := range sidesOf(all...) {
		facts := t.e.Data(s.cell.Data).Facts
		if t.claim.Needs.Real && (facts.Kind != workload.Real || facts.NarrowedFrom > 0) {
			keys = lists.AppendNew(keys, s.cell.Data)
		}
	}
	return keys
}

// base returns the one-thread cell to which a side's metric relates it, if any.
func (t tester) base(s side) *metric.Cell {
	switch {
	case s.cell.Skipped != "" || !s.Metric.Scaling():
		return nil
	case s.Metric == spec.SpeedupOverBest:
		return t.e.FastestSerial(s.cell, s.To)
	default:
		return t.e.Serial(s.cell)
	}
}

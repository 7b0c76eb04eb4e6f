package claims

import (
	"cmp"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file grades a test, and draws one conclusion from a claim's tests.

// Evidence is the grade of what a test rests on.
type Evidence string

// The grades, from the best.
const (
	Direct   Evidence = "direct"   // The paper's own data or generator, at its size and threads, measured or counted.
	Indirect Evidence = "indirect" // A stand-in, other or less data, or fewer or simulated threads.
	Modelled Evidence = "modelled" // The cluster's model, or an estimate.
)

// Word words a verdict on such evidence. A model can show only what is consistent with its costs.
func (e Evidence) Word(v Verdict) string {
	words := map[Verdict]string{Holds: "consistent", InPart: "partly consistent", Fails: "inconsistent"}
	if e == Modelled && words[v] != "" {
		return words[v]
	}
	return string(v)
}

// grade sets a finding's Evidence and Basis, once it has its caveats.
func (t tester) grade(f *Finding, hardest comparison, all []comparison) {
	sides := sidesOf(all...)
	f.Evidence = Direct
	lower := func(applies bool, to Evidence, basis string) {
		if applies {
			f.Evidence, f.Basis = to, append(f.Basis, basis)
		}
	}
	_, fewer := t.fewer(hardest)
	lower(f.Caveats.Has(caveat.StandIn), Indirect, "stand-ins")
	lower(!f.Own && slices.ContainsFunc(sides, t.onOtherData), Indirect, "other "+f.kindOfData())
	lower(f.Caveats.Only(caveat.FewerRows, caveat.Narrowed) != nil, Indirect, "a smaller problem")
	lower(fewer != "", Indirect, "only "+fewer)
	lower(f.Caveats.Has(caveat.SimulatedThreads), Indirect, "simulated threads")
	lower(f.Caveats.Has(caveat.Padded), Indirect, "padded steps")
	lower(f.Caveats.Has(caveat.ModelledThreads), Modelled, "modelled threads")
	lower(f.Caveats.Has(caveat.ModelledCluster), Modelled, "a modelled cluster")
	lower(t.claim.Times != nil || hardest.value.FromRate, Modelled, "an estimate")
}

func (f Finding) onRealData() bool { return f.Kind == workload.Real || f.Kind == workload.File }

func (f Finding) kindOfData() string {
	if f.onRealData() {
		return "real data"
	}
	return "generated data"
}

// onOtherData reports whether a side's data is neither the paper's nor stands in for it.
func (t tester) onOtherData(s side) bool {
	d, facts := t.e.Spec.DataNamed(s.cell.Data), t.e.Data(s.cell.Data).Facts
	if d.PapersOwn != nil {
		return !*d.PapersOwn
	}
	entry, _, _ := catalog.Lookup(facts.Name)
	if facts.Kind == workload.Synthetic && !entry.PerWorker && d.Features > 0 && d.Features != entry.Shape.Features {
		return true
	}
	return facts.Kind == workload.File || entry.Model == nil || entry.Unpublished
}

// InPart is the verdict on a claim of whose leading tests some hold, but not all, or not at the size that it says.
const InPart Verdict = "holds in part"

// A Conclusion is the one verdict on a claim that has several tests.
type Conclusion struct {
	Verdict  Verdict  `json:"verdict"`
	Evidence Evidence `json:"evidence,omitempty"` // Empty if nothing could be tested.

	// Leading has the tests on the best evidence that there is. No other has a say.
	Leading []Finding `json:"-"`
}

// rank orders tests by their evidence, from the best. Real data comes before generated data of its grade.
func (f Finding) rank() int {
	switch {
	case f.Verdict == NotTestable:
		return 4
	case f.Evidence == Modelled:
		return 3
	case f.Evidence == Direct:
		return 0
	case f.onRealData():
		return 1
	default:
		return 2
	}
}

// ByEvidence orders findings so that those which lead come first.
func ByEvidence(a, b Finding) int { return cmp.Compare(a.rank(), b.rank()) }

// Conclude sums up the tests of one claim, of which there is at least one.
func Conclude(tests []Finding) Conclusion {
	best := slices.MinFunc(tests, ByEvidence)
	c := Conclusion{Evidence: best.Evidence}
	c.Leading = lists.Filter(tests, func(f Finding) bool { return f.rank() == best.rank() })
	some := func(v Verdict) bool {
		return slices.ContainsFunc(c.Leading, func(f Finding) bool { return f.Verdict == v })
	}
	outside := slices.ContainsFunc(c.Leading, func(f Finding) bool { return f.OutsideRange != "" })
	switch {
	case some(NotTestable):
		c.Verdict, c.Evidence = NotTestable, ""
	case some(Holds) && (some(Fails) || some(Undecided) || outside):
		c.Verdict = InPart
	case some(Holds):
		c.Verdict = Holds
	case some(Fails):
		c.Verdict = Fails
	default:
		c.Verdict = Undecided
	}
	return c
}

// Word words the verdict as its evidence allows.
func (c Conclusion) Word() string { return c.Evidence.Word(c.Verdict) }

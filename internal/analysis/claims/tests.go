package claims

import (
	"cmp"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// Test is what can be said of a [Finding] before anything has run.
type Test struct {
	Claim spec.Claim
	Data  string // The data's name in the spec.

	// Cells has those on which the verdict rests. It is empty if there is an obstacle.
	Cells []spec.Cell
	// Obstacle says why there can be no verdict, or is "".
	Obstacle string
	// Substitutes names the spec's data sets that the claim needs to be real, and that are not.
	Substitutes []string
}

// Tests returns one for each of the experiment's findings, in the order of [Judge].
// It reads no sample, so the experiment may be a [metric.Planned] one.
// If whole is set, no claim makes do with fewer threads than it needs.
func Tests(e *metric.Experiment, whole bool) []Test {
	var tests []Test
	for _, claim := range e.Spec.Claims {
		for _, data := range claim.Data {
			t := newTester(e, claim, data)
			if whole {
				t = tester{e, claim}
			}
			tests = append(tests, t.test(data))
		}
	}
	return tests
}

func (t tester) test(data string) Test {
	of := t.quantity(data)
	all := t.pairings(of)
	test := Test{Claim: t.claim, Data: data, Obstacle: cmp.Or(t.unmet(all), skipped(all))}
	if test.Obstacle != "" {
		test.Substitutes = t.substitutes(all)
		return test
	}

	for _, c := range t.inputs(t.allPairings(of)) {
		if c.Tried() {
			test.Cells = lists.AppendNew(test.Cells, c.Cell)
		}
	}
	return test
}

// allPairings adds those of the other choices, which can reverse the verdict. The sweeps along an assumption
// only say where it would turn.
func (t tester) allPairings(of spec.Quantity) []comparison {
	all := t.pairings(of)
	for _, choice := range t.claim.Across {
		all = append(all, t.pairings(choice.Or(of))...)
	}
	return all
}

// skipped says why none of the comparisons can be made. It returns "" if one can, since one that fails is a verdict.
func skipped(all []comparison) (why string) {
	for _, c := range all {
		sides := sidesOf(c)
		k := slices.IndexFunc(sides, func(s side) bool { return s.cell.Skipped != "" })
		if k < 0 {
			return ""
		}
		why = cmp.Or(why, sides[k].cell.Skipped)
	}
	return why
}

// inputs returns every cell that may be read to judge the comparisons.
func (t tester) inputs(all []comparison) (cells []*metric.Cell) {
	for _, s := range sidesOf(all...) {
		cells = append(cells, t.e.Inputs(s.cell, s.Metric, s.To)...)
		if work, shared := t.sharedWork(s); shared {
			cells = append(cells, t.e.Inputs(work.cell, work.Metric, work.To)...)
		}
	}
	return cells
}

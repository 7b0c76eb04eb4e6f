package claims_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
	"github.com/vrbench/vrbench/solvers"
)

func TestHardestRivalIsReported(t *testing.T) {
	for _, rivals := range []string{"[{variant: saga}, {variant: sag}]", "[{variant: sag}, {variant: saga}]"} {
		// The ratios are 12/6 against saga and 12/3 against sag.
		for _, test := range []struct{ bound, want, test string }{
			{"at_least: 1", "2 [2, 2] holds", "saga ≥ 1"},
			{"at_least: 3", "2 [2, 2] fails", "saga ≥ 3"},
			{"at_least: 5", "2 [2, 2] fails", "saga ≥ 5"},
			{"at_most: 4", "4 [4, 4] holds", "sag ≤ 4"},
			{"at_most: 3", "4 [4, 4] fails", "sag ≤ 3"},
			{"at_most: 1", "4 [4, 4] fails", "sag ≤ 1"},
		} {
			e := withClaim(t, "of: {variant: svrg, metric: seconds}, over: "+rivals+", "+test.bound)
			e.Ran("svrg", 1, invented.Steady(12)...)
			e.Ran("saga", 1, invented.Steady(6)...)
			e.Ran("sag", 1, invented.Steady(3)...)
			f := wantFinding(t, e, test.want, "The medians are 12 and ")
			if want := "measured seconds to gap 1e-10 of svrg (1 thread) ÷ " + test.test; f.Test != want {
				t.Errorf("got test %q, want %q", f.Test, want)
			}
		}
	}
}

func TestWorstVerdictOutranksLeastMargin(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: seconds}, over: [{variant: saga}, {variant: sag}], at_least: 2")
	e.Ran("svrg", 1, invented.Steady(12)...)
	e.Ran("saga", 1, invented.Steady(12)...)
	wantFinding(t, e, "1 [1, 1] fails")
	e.Ran("saga", 1, invented.Timed(2, 2, 2, 2, 2, 12)...)
	wantFinding(t, e, "- not testable: not run")
	e.Ran("sag", 1, invented.Steady(4)...)
	wantFinding(t, e, "6 [1, 6] undecided: the interval spans the bound")
}

func TestIntervalThatTouchesTheBoundDoesNotFail(t *testing.T) {
	for _, bound := range []string{"at_least: 6", "at_most: 1"} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds}, "+bound)
		e.Ran("svrg", 1, invented.Timed(1, 2, 3, 4, 5, 6)...)
		f := wantFinding(t, e, "3.5 [1, 6] undecided: the interval spans the bound")
		if *f.Median.Lo != 3.5 || *f.Interval.Lo != 1 || *f.Interval.Hi != 6 || f.Reps != 6 {
			t.Errorf("the numbers of %+v disagree with its words", f)
		}
	}
}

func TestRatioOfSlowdownsIsNotTestable(t *testing.T) {
	for _, m := range []string{"speedup", "efficiency"} {
		e := withClaim(t, "of: {variant: svrg, metric: "+m+"}, over: {variant: saga}, at_least: 1")
		e.Ran("svrg", 1, invented.Steady(8)...)
		e.Ran("saga", 1, invented.Steady(2)...)
		e.Ran("svrg", 4, invented.Steady(8)...)
		e.Ran("saga", 4, invented.Steady(4)...)
		wantFinding(t, e, "2 [2, 2] not testable: neither speedup exceeds 1 (1 and 0.5)",
			"from 8 measured seconds on 1 thread and 8 on 4 threads",
			"from 2 measured seconds on 1 thread and 4 on 4 threads")
		e.Ran("svrg", 4, invented.Steady(4)...) // A speedup of 2, although the efficiency is 0.5.
		wantFinding(t, e, "4 [4, 4] holds")
		e.Ran("svrg", 4, invented.Steady(8)...)
		e.Ran("saga", 4, invented.Steady(1)...)
		wantFinding(t, e, "0.5 [0.5, 0.5] fails")
	}
}

func TestPlainBoundOnASlowdownFails(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: speedup-over-best}, at_least: 2")
	e.Ran("svrg", 1, invented.Steady(8)...)
	e.Ran("saga", 1, invented.Steady(2)...)
	e.Ran("svrg", 4, invented.Steady(4)...)
	wantFinding(t, e, "0.5 [0.5, 0.5] fails", "from 2 measured seconds on 1 thread for saga and 4 on 4 threads")
}

func TestFinalErrorsSayNothingIfTheStopRuleEndedBoth(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: final-error}, over: {variant: saga}, at_most: 2")
	e.Ran("svrg", 1, invented.Steady(1)...)
	rival := e.Ran("saga", 1, invented.Steady(1)...)
	wantFinding(t, e,
		"1 [1, 1] not testable: both were stopped at their targets, so the stop rule decides where they end")
	rival.Samples[0].Status = solvers.Budget
	wantFinding(t, e, "1 [1, 1] holds")
}

func TestRivalIsTakenAtTheClaimsTarget(t *testing.T) {
	e := withClaim(t, "of: {variant: gd, metric: seconds}, over: {variant: svrg}, at_most: 1")
	e.Ran("gd", 1, invented.Steady(4)...)
	e.Ran("svrg", 1, invented.Steady(8)...) // It passes gd's target of 1e-3 after 2 s.
	wantFinding(t, e, "2 [2, 2] fails")

	e = withClaim(t, "of: {variant: sgd, metric: seconds}, over: {variant: svrg}, at_least: 1")
	e.Ran("sgd", 1, invented.Steady(4)...)
	e.Ran("svrg", 1, invented.Steady(8)...)
	wantFinding(t, e, "- not testable: the gradient norm was not recorded for svrg, which stops at a gap")
}

func TestTimesMultipliesByASecondRatio(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: seconds}, over: {variant: saga}, at_least: 5, "+
		"times: {of: {data: b}, over: {variant: saga}}")
	e.Ran("svrg", 1, invented.Steady(8)...)
	e.Ran("saga", 1, invented.Steady(4)...)
	e.RanAt(spec.Cell{Data: "b", Variant: "svrg"}, invented.Steady(6)...)
	wantFinding(t, e, "- not testable: not run")
	e.RanAt(spec.Cell{Data: "b", Variant: "saga"}, invented.Steady(2)...)
	f := wantFinding(t, e, "6 [6, 6] consistent",
		"The second ratio's medians are 6 and 2.") // 8/4 · 6/2.
	if !strings.Contains(f.Test, "(an estimate)") {
		t.Errorf("the summary calls the product %q", f.Test)
	}
}

func TestEachSideKeepsItsOwnMetric(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: memory}, over: {metric: passes}, at_least: 1")
	c := e.Ran("svrg", 1, invented.Timed(1)...)
	c.Samples[0].Memory = 2048
	wantFinding(t, e, "1024 undecided: an interval needs 6 repetitions", "are "+machine.Bytes(2048)+" and 2.")

	// Only a ratio of two speedups says nothing for being of small numbers.
	e = withClaim(t, "of: {variant: svrg, metric: speedup}, over: {metric: seconds}, at_least: 1")
	e.Ran("svrg", 1, invented.Steady(0.5)...)
	e.Ran("svrg", 4, invented.Steady(1)...)
	wantFinding(t, e, "0.5 [0.5, 0.5] fails")
}

func TestRivalsCutShortAreRankedByWhatIsCertain(t *testing.T) {
	late := slices.Repeat([]store.Sample{invented.TimedOut(invented.Run(1, 0.5))}, 6) // At least 2 s.
	for _, rivals := range []string{"[{variant: saga}, {variant: sag}]", "[{variant: sag}, {variant: saga}]"} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds}, at_most: 9, over: "+rivals)
		e.Ran("svrg", 1, invented.Steady(8)...)
		e.Ran("saga", 1, late...)
		e.Ran("sag", 1, invented.Steady(4)...)
		wantFinding(t, e, "≤ 4 [0, 4] holds")

		e = withClaim(t, "of: {variant: svrg, metric: seconds}, at_least: 0.1, over: "+rivals)
		e.Ran("svrg", 1, late...)
		e.Ran("saga", 1, invented.Steady(1)...)
		e.Ran("sag", 1, invented.Steady(2)...)
		wantFinding(t, e, "≥ 1 [1, ∞] holds")
	}
}

func TestRatioOfSpeedupsIsTestedIfOneMayExceedOne(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: work-speedup}, over: {variant: saga}, at_least: 1")
	onePass := invented.Run(1, 0)
	fourPasses := invented.Run(1, 1, 1, 1, 0)
	for _, variant := range []string{"svrg", "saga"} {
		e.Ran(variant, 1, onePass)
		e.Ran(variant, 4, fourPasses)
	}
	wantFinding(t, e, "1 not testable: neither speedup exceeds 1 (1 and 1)")
	e.Ran("saga", 1, invented.OutOfPasses(onePass))
	wantFinding(t, e, "≤ 1 undecided: an interval needs 6 repetitions")
}

func TestMetricOfAWholeRunIsNamedWithoutATarget(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: steadiness}, at_least: 1, at_most: 3")
	e.Ran("svrg", 1, invented.Steady(1)...)
	f := wantFinding(t, e, "2.33 [2.33, 2.33] holds") // 7 digits after 3.
	if want := "steadiness of svrg (1 thread) is 1 to 3"; f.Test != want {
		t.Errorf("got %q, want %q", f.Test, want)
	}
}

func TestSpeedupNeedsTwoSoundRuns(t *testing.T) {
	for _, metric := range []string{"speedup", "work-speedup"} {
		e := withClaim(t, "of: {variant: svrg, metric: "+metric+", threads: max}, at_least: 3")
		serial := e.Ran("svrg", 1, invented.Steady(8)...)
		wantFinding(t, e, "1 [1, 1] not testable: only 1 thread ran")
		e.Ran("svrg", 4, invented.Steady(2)...)
		wantFinding(t, e, "4 [4, 4] holds")
		for rep := range serial.Samples {
			serial.Samples[rep].Status = solvers.Diverged
		}
		wantFinding(t, e, "unknown [0, ∞] undecided: runs ended short of the target")
	}
}

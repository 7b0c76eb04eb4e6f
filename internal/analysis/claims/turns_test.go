package claims_test

import (
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestChoiceThatReversesTheVerdictLeavesItUndecided(t *testing.T) {
	for bound, want := range map[string]string{
		"at_least: 1": "holds",
		"at_least: 9": "fails",
		"at_least: 4": "undecided: it holds here, but fails with the target gap 0.001",
		"at_most: 4":  "undecided: it fails here, but holds with the target gap 0.001",
	} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds}, across: [{to: gap 1e-3}], "+bound)
		e.Ran("svrg", 1, invented.Steady(8)...)
		wantFinding(t, e, "8 [8, 8] "+want, "With the target gap 0.001: 2 [2, 2]")
	}
}

func TestOurBoundGivesTheEdgeAtWhichTheVerdictTurns(t *testing.T) {
	for _, test := range []struct{ bounds, verdict, edge string }{
		{"at_least: 2", "holds", "4"},
		{"at_least: 7", "fails", "4"},
		{"at_most: 9", "holds", "6"},
		{"at_least: 1, at_most: 7", "holds", "6"},  // 7/6 is less room than 4/1.
		{"at_least: 3, at_most: 60", "holds", "4"}, // 4/3 is less room than 60/6.
		{"at_least: 3, at_most: 7", "holds", "6"},  // 7/6 is less room than 4/3.
	} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds}, our_bound: true, "+test.bounds)
		e.Ran("svrg", 1, invented.Timed(4, 5, 5, 5, 5, 6)...)
		wantFinding(t, e, "5 [4, 6] "+test.verdict, "up to a bound of "+test.edge+",")
	}
}

func TestAlongSaysWhereTheVerdictTurns(t *testing.T) {
	for bound, note := range map[string]string{
		"at_most: 1": "turns as the factor on the modelled cost of work goes from 10 (holds) to 100 (fails)",
		"at_most: 3": "is the same (holds) as the factor on the modelled cost of work goes from 1 to 100",
	} {
		// The sweep of costs lacks sag, which is then no rival along it.
		e := withClaim(t, "of: {sweep: cluster, variant: svrg, metric: seconds}, "+
			"over: [{variant: saga}, {variant: sag}], along: costs, "+bound)
		for variant, seconds := range map[string]float64{"svrg": 1, "saga": 2, "sag": 2} {
			e.RanAt(spec.Cell{Sweep: "cluster", Variant: variant}, invented.Steady(seconds)...)
		}
		for factor, seconds := range map[float64]float64{1: 5, 10: 8, 100: 20} {
			at := spec.Place("").With("compute_factor", spec.LevelOf(factor))
			e.RanAt(spec.Cell{Variant: "svrg", At: at}, invented.Steady(seconds)...)
			e.RanAt(spec.Cell{Variant: "saga", At: at}, invented.Steady(10)...)
		}
		wantFinding(t, e, "0.5 [0.5, 0.5] consistent", note)
	}
}

func TestATurnIsFoundFromMediansAndIncludesTheClaimsOwnCost(t *testing.T) {
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}}
sweeps: {cluster: {workers: 4}, costs: {workers: 4, compute_factors: [0.1, 0.01]}}
claims: {c: {says: x, of: {variant: svrg, metric: seconds}, at_least: 4, along: costs}}
assumes: The network is a guess.
`)
	e.RanAt(spec.Cell{Sweep: "cluster"}, invented.Steady(5)...)
	e.RanAt(spec.Cell{At: "compute_factor=0.1"}, invented.Timed(1, 5)...)
	e.RanAt(spec.Cell{At: "compute_factor=0.01"}, invented.Timed(1)...)
	wantFinding(t, e, "5 [5, 5] consistent", "from 0.1 (fails) to 1 (holds)", "network is a guess")
}

func TestAVerdictOnFewerThreadsSaysSo(t *testing.T) {
	for keys, want := range map[string]string{
		"threads: max": "holds (decided on 1 thread in place of 4)", "threads: 1": "holds", "threads: min": "holds",
	} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds, "+keys+"}, at_most: 9")
		e.Ran("svrg", 1, invented.Steady(2)...)
		if got := claims.Judge(e.Experiment)[0].Outcome(); got != want {
			t.Errorf("%s: got %q, want %q", keys, got, want)
		}
		e.Ran("svrg", 4, invented.Steady(2)...)
		if got := claims.Judge(e.Experiment)[0].Outcome(); got != "holds" {
			t.Errorf("%s, with all threads: got %q", keys, got)
		}
	}
}

func TestAFigureOutsideThePapersRangeSaysOnWhichSide(t *testing.T) {
	for seconds, want := range map[float64]string{
		5: "5 [5, 5] fails (below the paper's 10 to 100)", 50: "50 [50, 50] holds",
		500: "500 [500, 500] holds (above the paper's 10 to 100)",
	} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds}, at_least: 10, paper_range: [10, 100]")
		e.Ran("svrg", 4, invented.Steady(seconds)...)
		wantFinding(t, e, want)
	}
}

func TestSerialBaseCountsForCapsAndInvocations(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: speedup}, at_least: 1")
	serial := e.Ran("svrg", 1, invented.Steady(8)...)
	e.Ran("svrg", 4, invented.Steady(4)...)
	serial.Record.Settings.Tunings = 2
	serial.Record.Tuning = &store.Tuning{}
	wantFinding(t, e, "2 [2, 2] holds")
	serial.Samples[1].Tuning = &store.Tuning{AtEdge: true}
	serial.Samples[1].Invocation = time.Unix(1, 0)
	wantFinding(t, e, "2 [2, 2] (several invocations) holds (capped step)", "at a limit for svrg.")
}

func TestNeeds(t *testing.T) {
	for _, test := range []struct {
		needs   string
		threads int
		want    string
	}{
		{"cpus: 4, workers: 4, profile: quick", 4, "holds"},
		{"cpus: 5", 4, "not testable: needs 5 CPUs"},
		{"cpus: 4", 1, "not testable: needs a run on 4 threads"},
		{"workers: 5", 4, "not testable: needs 5 workers"},
		{"profile: paper", 4, "not testable: needs the paper profile"},
	} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds}, at_least: 1, needs: {"+test.needs+"}")
		e.Ran("svrg", test.threads, invented.Steady(2)...)
		wantFinding(t, e, "2 [2, 2] "+test.want)
	}
}

func TestRealDataIsNeededOnBothSides(t *testing.T) {
	for kinds, want := range map[[2]workload.Kind]string{
		{workload.Real, workload.Real}:    "holds",
		{workload.Real, workload.StandIn}: "not testable: needs the real data",
		{workload.StandIn, workload.Real}: "not testable: needs the real data",
	} {
		e := withClaim(t,
			"of: {variant: svrg, metric: seconds}, over: {data: b}, at_least: 1, needs: {real_data: true}")
		e.Manifest.Data[0].Facts.Kind = kinds[0]
		e.Manifest.Data[1].Facts.Kind = kinds[1]
		e.RanAt(spec.Cell{Data: "a"}, invented.Steady(2)...)
		e.RanAt(spec.Cell{Data: "b"}, invented.Steady(1)...)
		wantFinding(t, e, "2 [2, 2] "+want)

		e.Manifest.Data[1].Facts.NarrowedFrom = 100
		wantFinding(t, e, "2 [2, 2] not testable: needs the real data")
	}
}

func TestAllRowsAreNeededOnBothSides(t *testing.T) {
	for rows, want := range map[[2]int]string{
		{100, 100}: "holds",
		{100, 99}:  "not testable: needs all the published rows",
		{99, 100}:  "not testable: needs all the published rows",
	} {
		e := withClaim(t, "of: {variant: svrg, metric: seconds}, over: {data: b}, at_least: 1, needs: {all_rows: true}")
		for k, count := range rows {
			facts := &e.Manifest.Data[k].Facts
			facts.Rows, facts.PublishedRows = count, 100
		}
		e.RanAt(spec.Cell{Data: "a"}, invented.Steady(2)...)
		e.RanAt(spec.Cell{Data: "b"}, invented.Steady(1)...)
		wantFinding(t, e, "2 [2, 2] "+want)
	}
}

func TestPlainClaimHasNoNotes(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: rate, threads: 1}, at_most: 1")
	e.Ran("svrg", 1, invented.Steady(2)...)
	if f := wantFinding(t, e, "1e-10 [1e-10, 1e-10] holds"); f.Notes != nil {
		t.Errorf("got notes %q", f.Notes)
	}
	e.Spec.VariantNamed("svrg").Theorem = "reddi-1"
	wantFinding(t, e, "1e-10 [1e-10, 1e-10] holds", "reddi-1 bounds a Lyapunov function's")
}

func TestOtherChoiceIsNamedByAllThatItChanges(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: seconds}, at_least: 1, "+
		"across: [{variant: saga, metric: passes, threads: 1}]")
	e.Ran("svrg", 4, invented.Steady(8)...)
	e.Ran("saga", 1, invented.Steady(8)...)
	wantFinding(t, e, "8 [8, 8] holds", "With effective passes, saga, 1 thread: 2 [2, 2], holds.")
}

func TestUnlikeSidesAreNotComparedInSilence(t *testing.T) {
	const ratio = "over: {variant: saga}, at_most: 2, of: {variant: svrg, metric: "
	e := withClaim(t, ratio+"passes}")
	e.Ran("svrg", 4, invented.Steady(1)...).Record.Options.Sampling = "uniform"
	e.Ran("saga", 4, invented.Steady(1)...).Record.Options.Sampling = "permutation"
	wantFinding(t, e, "1 [1, 1] holds", "sampling: uniform for svrg; permutation for saga")

	e = withClaim(t, ratio+"seconds-per-step}")
	e.Ran("svrg", 4, invented.Steady(1)...)
	e.Ran("saga", 4, invented.Steady(1)...).Record.Options.Solver = "newton"
	wantFinding(t, e,
		"- not testable: a step works on one row for svrg on 4 threads, and on all rows for saga on 4 threads")
}

func TestAWinnerAtTheEndOfATuneListIsFlagged(t *testing.T) {
	list := []store.Choice{{Period: 16}, {Period: 4}, {Period: 64}, {Period: 16, Momentum: 0.9}}
	const flagged = "holds (at an end of those tried)"
	for k, want := range []string{"holds", flagged, flagged, "holds"} {
		e := withClaim(t, "of: {variant: svrg, metric: passes}, at_least: 1")
		c := e.Ran("svrg", 4, invented.Steady(4)...)
		c.Record.Settings.Choices, c.Record.Tuning = list, &store.Tuning{Winner: store.Trial{Choice: list[k]}}
		wantFinding(t, e, "2 [2, 2] "+want)
	}
}

func TestTestLossesAreComparedWhereEachRunEnds(t *testing.T) {
	e := invented.New(t, `
data: {a: {holdout: 0.2}}
variants: {svrg: {}, sgd: {stop: {gap: 1e-2}}}
claims: {c: {says: s, of: {variant: svrg, metric: test-loss}, over: {variant: sgd}, at_most: 1}}`)
	for variant, gap := range map[string]float64{"svrg": 1e-10, "sgd": 1e-2} {
		run := invented.Run(1, gap)
		run.Trace[1].TestLoss = map[string]float64{"svrg": 1, "sgd": 2}[variant]
		e.Ran(variant, 1, run, run, run, run, run, run).Record.Data.Test.Rows = 10
	}
	wantFinding(t, e, "0.5 [0.5, 0.5] holds")
}

package claims_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// checkTests finds the tests without any record, and judges each claim on its test's cells alone.
func checkTests(t *testing.T, e *metric.Experiment) []claims.Test {
	t.Helper()
	outline := *e.Manifest
	outline.Cells = nil
	for _, c := range e.Cells {
		outline.Cells = append(outline.Cells, store.CellUsed{Cell: c.Cell, Skipped: c.Skipped})
	}
	tests := claims.Tests(metric.Planned(e.Spec, &outline), false)
	for k, want := range claims.Judge(e) {
		test := tests[k]
		if test.Obstacle != "" {
			if want.Verdict != claims.NotTestable {
				t.Errorf("%s, %s %s despite: %s", want.Spec, want.Claim, want.Verdict, test.Obstacle)
			}
			continue
		}
		alone := *e.Spec
		test.Claim.Data = []string{test.Data}
		alone.Claims = []spec.Claim{test.Claim}
		kept := &metric.Experiment{Spec: &alone, Manifest: e.Manifest}
		for _, c := range e.Cells {
			if c.Skipped == "" && !slices.Contains(test.Cells, c.Cell) {
				c = &metric.Cell{Cell: c.Cell, Mode: c.Mode, Skipped: "not run"}
			}
			kept.Cells = append(kept.Cells, c)
		}
		got := claims.Judge(kept)[0]
		if test.Claim.Along != nil { // Where the verdict would turn rests on other cells.
			got.Notes = want.Notes
		}
		if got.Placement == metric.Steady && want.Placement == metric.Near { // Only other cells were ever far.
			got.Placement, got.Ours = want.Placement, got.Ours+strings.TrimPrefix(want.Ours, got.Ours)
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("on its own cells: got %+v, want %+v", got, want)
		}
	}
	return tests
}

func TestStoredFindingsRestOnTheirTestsCellsAlone(t *testing.T) {
	for _, dir := range []string{"results/reference", "testdata/format1", "testdata/870a6a4"} {
		all, err := metric.Load(store.Open("../../../"+dir, t.Errorf))
		if err != nil || len(all) == 0 {
			t.Fatal(dir, err)
		}
		for _, e := range all {
			checkTests(t, e)
		}
	}
}

func TestATestHasTheCellsThatItNeedsAndNoOthers(t *testing.T) {
	const svrg, saga = "m/svrg/", "m/saga/"
	for keys, want := range map[string][]string{
		"of: {metric: seconds}":                          {svrg + "4"},
		"of: {metric: seconds}, needs: {cpus: 4}":        {svrg + "1", svrg + "4"},
		"of: {metric: seconds}, needs: {cpus: 5}":        nil,
		"of: {metric: seconds}, needs: {profile: paper}": nil,
		"of: {metric: seconds}, across: {threads: 2}":    {svrg + "2", svrg + "4"},
		"of: {metric: speedup}, over: {variant: saga}":   {saga + "1", saga + "4", svrg + "1", svrg + "4"},
		"of: {metric: efficiency}":                       {svrg + "1", svrg + "4"},
		"of: {metric: work-speedup}":                     {svrg + "1", svrg + "4"},
		"of: {metric: speedup-over-best}":                {saga + "1", svrg + "1", svrg + "4", "serial/sag/1"},
		"of: {metric: step-span, sweep: grid}":           {"grid/svrg/1", "grid/svrg/1"},
		"of: {metric: seconds, sweep: c}, along: c":      {"c/svrg/4"},

		"of: {metric: passes}, times: {of: {threads: 2}, over: {variant: saga}}": {saga + "2", svrg + "2", svrg + "4"},

		"of: {metric: passes, data: b, to: normalised 0.5, sweep: b}": {"b/saga/1", "b/svrg/1"},
		"of: {metric: final-normalised, data: b, sweep: b}":           {"b/saga/1", "b/svrg/1"},
		// The time of a step is taken at no target, and so needs no lowest value.
		"of: {metric: seconds-per-step, to: normalised 0.5}, needs: {cpus: 4}": {svrg + "1", svrg + "4"},
	} {
		e := invented.New(t, `
data: {a: {}, b: {}}
variants: {svrg: {}, saga: {}, sag: {}}
sweeps:
  m: {data: a, variants: [svrg, saga], threads: [1, 2, 4]}
  serial: {data: a, variants: sag}
  grid: {mode: simulated, data: a, variants: svrg, steps: [1, 2]}
  c: {data: a, variants: svrg, workers: 4, compute_factors: [1, 10]}
  b: {data: b, variants: [svrg, saga]}
claims: {c: {says: something, at_least: 1, of: {variant: svrg}}}
profiles: {quick: {claims: {c: {`+keys+`}}}}
`)
		// Each cell is faster than the last and ends lower, so that leaving out a rival changes the finding.
		for k, c := range e.Cells {
			samples := invented.Steady(100 / float64(k+1))
			for _, s := range samples {
				s.Trace[2].Gap /= float64(k + 1)
			}
			e.RanAt(c.Cell, samples...)
		}
		var got []string
		for _, c := range checkTests(t, e.Experiment)[0].Cells {
			got = append(got, fmt.Sprint(c.Sweep, "/", c.Variant, "/", c.Threads))
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", keys, got, want)
		}
	}
}

func TestOneRivalThatCanRunIsEnoughForATest(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: seconds}, over: [{variant: saga}, {variant: sag}], at_most: 1")
	e.Ran("svrg", 4, invented.Steady(2)...)
	if test := checkTests(t, e.Experiment)[0]; test.Obstacle != "not run" {
		t.Errorf("without rivals: %+v", test)
	}
	e.Ran("sag", 4, invented.Steady(1)...)
	if test := checkTests(t, e.Experiment)[0]; len(test.Cells) != 2 {
		t.Errorf("with one rival: %+v", test)
	}
}

func TestAReasonNamesEveryUnmetNeed(t *testing.T) {
	e := withClaim(t, "of: {variant: svrg, metric: seconds}, at_least: 1, "+
		"needs: {cpus: 16, workers: 8, profile: paper, real_data: true}")
	e.Ran("svrg", 1, invented.Steady(2)...)
	wantFinding(t, e,
		"2 [2, 2] not testable: needs 16 CPUs, 8 workers, the paper profile and the real data")
}

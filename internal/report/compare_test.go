package report

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// changed has svrg four times slower, saga twice as fast, and saga on two threads with too few runs to test.
func changed(t *testing.T) *Comparison {
	t.Helper()
	before := invented.New(t, twoMethods)
	after := invented.New(t, twoMethods)
	before.Ran("svrg", 1, invented.Steady(2)...)
	after.Ran("svrg", 1, invented.Steady(8)...)
	before.Ran("saga", 1, invented.Steady(6)...)
	after.Ran("saga", 1, invented.Steady(3)...)
	before.Ran("saga", 2, invented.Timed(1, 1)...)
	after.Ran("saga", 2, invented.Steady(4)...)
	before.Ran("svrg", 2, invented.Steady(1)...)
	before.Ran("svrg", 8, invented.Steady(1)...) // Modelled seconds are not compared.
	after.Ran("svrg", 8, invented.Steady(9)...)
	after.Manifest.Build.Code = "newer"
	return compare(before, after)
}

func TestComparisonInWords(t *testing.T) {
	var out strings.Builder
	must(t, changed(t).Print(&out))
	// Each cell has two benchmarks.
	wantPhrases(t, out.String(),
		"new against old: 2 slower, 2 faster, and 0 with no difference found, allowing for the number",
		"Too few repetitions for a test: 2",
		"Geometric mean of the ratios: 2 ", // ∛(4 · 0.5 · 4).
		"Benchmarks in both: 6; only in old: 2; only in new: 0",
		"Verdicts that changed: 1", "CPUs 4 4 memory", "solver code newer differs",
		"svrg 1 thread TimeToTarget 2 8 4 [", "slower demo a (synthetic) svrg 1 thread Step 0.02 0.08 4 [",
		"faster demo a (synthetic) saga 1 thread Step", "saga 2 threads TimeToTarget 1 4 4 - not tested",
	)
}

func TestComparisonAsJSON(t *testing.T) {
	var out bytes.Buffer
	must(t, changed(t).WriteJSON(&out))
	wantPhrases(t, out.String(),
		`{"format":1,"base":"old","summaries":[{"results":"new","common":6,"faster":2,"slower":2,"untested":2,`,
		`"only_in_base":2,"only_in_results":0,"geometric_mean":`, `"drift":{"one_thread":`, `"warnings":[]`,
		`"threads":1,"base_seconds":2,"seconds":8,"ratio":4,"differs":true,"interval":{"lo":`,
		`"threads":2,"base_seconds":1,"seconds":4,"ratio":4,"differs":false,"interval":null,"p":null`,
	)
	var parsed Comparison
	must(t, json.Unmarshal(out.Bytes(), &parsed))
	got := parsed.Verdicts
	if len(got) != 1 || got[0].Before.Verdict != claims.Holds || got[0].After.Verdict != claims.Fails {
		t.Errorf("got changed verdicts %+v, want one from holds to fails", got)
	}
}

func TestLatencyWarning(t *testing.T) {
	probed := func(latency time.Duration) invented.Experiment {
		e := invented.New(t, twoMethods)
		c := e.Ran("svrg", 2, invented.Timed(1, 1, 1)...)
		c.Samples[0].Latency = latency // The other samples were not probed, and do not count.
		return e
	}
	for latency, want := range map[time.Duration]int{0: 0, 79: 1, 80: 0, 125: 0, 126: 1} {
		c := compare(probed(100), probed(latency))
		if len(c.Warnings) != want || len(c.Verdicts) > 0 {
			t.Errorf("100 ns against %v: got %q and %v, want %d warnings alone", latency, c.Warnings, c.Verdicts, want)
		}
	}
	wantPhrases(t, compare(probed(100), probed(200)).Warnings[0], "100 ns in old and 200 ns in new")
}

func TestPrintedIntervalsAndLatencies(t *testing.T) {
	c := changed(t)
	c.Benchmarks[0].Interval = &claims.Bounds{Lo: new(3.0), Hi: new(5.0)}
	c.Benchmarks[0].P = new(0.0123)
	c.folders[0].Experiments[0].Cells[0].Samples[0].Latency = 40
	var out strings.Builder
	must(t, c.Print(&out))
	wantPhrases(t, out.String(), "4 [3, 5] 0.012 slower", "core-to-core latency 40 ns (40) not probed")
}

func TestTimeOfZeroHasNoRatio(t *testing.T) {
	e := invented.New(t, twoMethods)
	e.Ran("svrg", 1, invented.Timed(0, 1, 1)...)
	if got := compare(e, e).Benchmarks; len(got) > 0 {
		t.Errorf("got %+v, want no rows", got)
	}
}

func TestStepsOfDifferentPicksAreNotCompared(t *testing.T) {
	picked := func(method string) invented.Experiment {
		e := invented.New(t, twoMethods)
		e.Ran("svrg", 1, invented.Steady(1)...).Record.Options.Solver = method
		return e
	}
	rows := compare(picked("newton"), picked("acc-sdca")).Benchmarks
	if len(rows) != 1 || !strings.HasPrefix(rows[0].Name, "TimeToTarget") {
		t.Errorf("got %+v, want the time to target alone", rows)
	}
}

func TestEachFolderIsListedApart(t *testing.T) {
	base := only(ended(t, twoMethods, 1, "C"))
	c := Compare([]Folder{{"old", base}, {"same", base}, {"broken", only(ended(t, twoMethods, 1, "D"))}})
	for folder, want := range map[string][2]int{"same": {2, 0}, "broken": {0, 1}} {
		if got := [2]int{len(c.timeTable(folder).Rows), len(c.outcomeTable(folder).Rows)}; got != want {
			t.Errorf("%s: got %v times and outcomes, want %v", folder, got, want)
		}
	}
}

func TestVerdictsAreMatchedByTheirData(t *testing.T) {
	e := invented.New(t, strings.Replace(twoMethods, "{a: {}}", "{a: {}, b: {}}", 1))
	e.Ran("svrg", 1, invented.Steady(1)...) // The claim holds on a, and is not testable on b.
	if got := compare(e, e).Verdicts; len(got) > 0 {
		t.Errorf("got %+v, want no change", got)
	}
}

func TestOneMPIWorkerHasTheDriftOfSeveralThreads(t *testing.T) {
	for mpi, want := range map[bool]bool{false: true, true: false} {
		before, after := invented.New(t, twoMethods), invented.New(t, twoMethods)
		before.Manifest.MPI = mpi
		before.Ran("svrg", 1, invented.Steady(1)...)
		after.Ran("svrg", 1, invented.Steady(1.1)...)
		if got := compare(before, after).Benchmarks[0].Differs; got != want {
			t.Errorf("under MPI %v: a tenth more time differs: %v", mpi, got)
		}
	}
}

func TestChartPlacesARatioWithinItsInterval(t *testing.T) {
	c := changed(t)
	c.Benchmarks = c.Benchmarks[:1]
	c.Benchmarks[0].Ratio, c.Benchmarks[0].Interval = 2, &claims.Bounds{Lo: new(1.0), Hi: new(4.0)}
	row := c.Chart("new").Specs[0].Rows[0] // The axis has 1 at 50%, and 4 at 95%.
	if got := row.From + " " + row.At + " " + row.To; got != "50.0% 72.5% 95.0%" {
		t.Errorf("got %s", got)
	}
}

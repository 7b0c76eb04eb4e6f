package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func judged(t *testing.T) invented.Experiment {
	t.Helper()
	e := invented.New(t, twoMethods+`
  slow: {says: SVRG is slow, of: {variant: svrg, metric: seconds, threads: 1}, at_least: 3}
  late: {says: SAGA is <late>, of: {variant: saga, metric: seconds}, at_least: 1}
`)
	c := e.Ran("svrg", 1, invented.Steady(2.5)...)
	c.Record.Options.Step, c.Record.Settings.Tunings = 1, 2
	c.Record.Tuning = &store.Tuning{Winner: store.Trial{StepOverL: 0.5, Choice: store.Choice{Period: 4}}}
	c.Samples[1].Tuning = &store.Tuning{Winner: store.Trial{StepOverL: 0.25}, AtEdge: true}
	late := e.Ran("saga", 1, invented.TimedOut(invented.Run(1, 0.5)))
	late.Record.Options.Step = 0.1
	late.Record.Smoothness = 3
	e.Ran("svrg", 8, invented.Timed(7)...)
	return e
}

func TestSummaryHasEveryCellAndTest(t *testing.T) {
	var out strings.Builder
	must(t, Summary(&out, only(judged(t))))
	wantPhrases(t, out.String(),
		"demo holds indirect SVRG is quick",
		"claim SVRG is quick source Figure 1", "claim SVRG is slow source the spec's own",
		"svrg 1 thread 0.25 to 0.5, period 4 (capped step) 6 converged 2 2.5 1e-10",
		"saga 1 thread 0.3 (not tuned) 1 timed out ≥ 1 ≥ 2 ≤ 0.5",
		"svrg 2 threads - skipped: not run", "7 modelled",
	)
}

func TestClaimsFileHasNullForInfinity(t *testing.T) {
	dir := t.TempDir()
	must(t, WriteClaims(dir, only(judged(t))))
	wantPhrases(t, read(t, dir, "claims.json"), `{ "format": 1, "claims": [`,
		`"interval": { "lo": 2.5, "hi": 2.5 }, "reps": 6, "verdict": "holds"`,
		`"median": { "lo": 2, "hi": null }, "interval": null, "reps": 1, "verdict": "undecided"`,
	)
}

func TestPageHasTheFigureAndEscapedClaims(t *testing.T) {
	dir := t.TempDir()
	must(t, Page{Groups: [][]figure.Source{{{Experiment: judged(t).Experiment}}}}.Write(dir+"/index.html"))
	wantPhrases(t, read(t, dir, "index.html"),
		`<svg role="img"`, "SAGA is &lt;late&gt;", "ran under the quick profile")
}

func TestCellsThatLackCPUsShareARow(t *testing.T) {
	e := invented.New(t, "{data: {a: {}}, variants: {svrg: {}, saga: {}}, sweeps: {s: {threads: [4, 8, 16]}}}")
	var got []string
	for _, row := range cellTable(e.Experiment).Rows {
		got = append(got, row[1]+" on "+row[2])
	}
	want := []string{"svrg on 4 threads", "svrg on 8 to 16 threads", "saga on 4 threads", "saga on 8 to 16 threads"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProblemTableGivesTheOptimum(t *testing.T) {
	e := invented.New(t, twoMethods)
	e.Ran("svrg", 2, invented.Timed(1)...).Record.Optimum.Value = 0.25
	want := []string{"a (synthetic)", "100 × 10", "logistic, λ = 1/n", "0.25", "", "a"}
	if got := problemTable(e.Experiment).Rows[0]; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUnlikeDefaultsAreUnderTheTable(t *testing.T) {
	e := invented.New(t, "{data: {a: {}}, variants: {svrg: {label: <b>}, saga: {}}}")
	e.Ran("svrg", 1, invented.Timed(1)...).Record.Options.Update = "dense"
	e.Ran("saga", 1, invented.Timed(1)...).Record.Options.Update = "sparse"
	var out strings.Builder
	must(t, Screen(&out, only(e)))
	wantPhrases(t, out.String(), "The variants differ in update. Their update: dense for <b>; sparse for saga.")
	dir := t.TempDir()
	must(t, Page{Groups: bySpec(only(e))}.Write(dir+"/index.html"))
	wantPhrases(t, read(t, dir, "index.html"),
		"</table></div><p><small>The variants differ in update. Their update: dense for &lt;b&gt;;")
}

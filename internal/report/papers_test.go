package report

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

const (
	referenceRun = "../../results/reference"
	publishedRun = "../../results/published"
)

// stored returns a folder's experiments of the given names, or all of them.
func stored(t *testing.T, dir string, names ...string) []*metric.Experiment {
	t.Helper()
	all, err := metric.Load(store.Open(dir, t.Errorf))
	must(t, err)
	return slices.DeleteFunc(metric.Latest(all, ""), func(e *metric.Experiment) bool {
		return names != nil && !slices.Contains(names, e.Spec.Name)
	})
}

func TestPapersComeInTheOrderOfTheirLeads(t *testing.T) {
	got := lists.Collect(Papers(stored(t, referenceRun)), Paper.Heading)
	want := []string{
		"Reddi et al.", "Zhao and Li", "Mania et al.", "De and Goldstein", "The specs' own questions and controls",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWholeRunFitsOneScreen(t *testing.T) {
	var out strings.Builder
	must(t, Screen(&out, stored(t, referenceRun)))
	t.Log("\n" + out.String())
	lines := slices.Collect(strings.Lines(out.String()))
	tooWide := func(line string) bool { return utf8.RuneCountInString(line) > screenColumns+1 }
	if len(lines) > screenLines || slices.ContainsFunc(lines, tooWide) {
		t.Errorf("%d lines, or one too wide", len(lines))
	}
	wantPhrases(t, out.String(), "needs 16 CPUs", "holds direct CentralVR needs under a third of SVRG's",
		"consistent modelled CentralVR's time stays flat", "Stand-ins were generated")
}

func TestOnlyTheMiniaturesAreCalledAPreview(t *testing.T) {
	for _, test := range []struct {
		dir, spec string
		want      bool
	}{{referenceRun, "de-fig1", true}, {publishedRun, "de-fig1", false}, {referenceRun, "stragglers", false}} {
		all, dir := stored(t, test.dir, test.spec), t.TempDir()
		var screen strings.Builder
		must(t, Screen(&screen, all))
		must(t, Page{Groups: bySpec(all)}.Write(dir+"/index.html"))
		for _, text := range []string{screen.String(), read(t, dir, "index.html")} {
			if got := strings.Contains(text, "are a preview"); got != test.want {
				t.Errorf("%s in %s is called a preview: %t", test.spec, test.dir, got)
			}
		}
	}
}

func TestWordsFollowTheVerdicts(t *testing.T) {
	e := invented.New(t, twoMethods+`
  brisk: {says: SVRG is brisk, short: it is fast, source: "Roe 2020, Table 1", at_most: 3,
    of: &time {variant: svrg, metric: seconds, threads: 1}}
  instant: {says: SVRG is instant, short: it is fast, source: Roe, of: *time, at_most: 1}
  wide: {says: SVRG scales, source: "Roe, Section 2", of: *time, at_most: 1, needs: {cpus: 99}}
`)
	e.Ran("svrg", 1, invented.Steady(2.5)...)
	var out strings.Builder
	must(t, printDigest(&out, only(e)))
	wantPhrases(t, out.String(), "svrg 1 thread",
		"Roe holds in part indirect it is fast (ours: 2.5, in 1 of 2 tests, other generated data) "+
			"not testable SVRG scales (needs 99 CPUs)")
	dir := t.TempDir()
	must(t, WriteClaims(dir, only(e)))
	wantPhrases(t, read(t, dir, "claims.json"),
		`{ "paper": "Roe", "claim": "it is fast", "verdict": "holds in part", "evidence": "indirect" }`)
}

func TestAControlBesideAPaperIsNoFailure(t *testing.T) {
	e := invented.New(t, twoMethods+`
  control: {says: SVRG is instant, of: {variant: svrg, metric: seconds, threads: 1}, at_most: 1e-9}
`)
	e.Ran("svrg", 1, invented.Steady(1e-3)...)
	dir := t.TempDir()
	must(t, Page{Groups: bySpec(only(e))}.Write(dir+"/index.html"))
	var out strings.Builder
	must(t, printDigest(&out, only(e)))
	wantPhrases(t, out.String(), "questions and controls no direct SVRG is instant")
	_, questions, _ := strings.Cut(read(t, dir, "index.html"), "questions and controls</h3>")
	questions, _, _ = strings.Cut(questions, "</section>")
	if !strings.Contains(questions, `"mark">no<`) || strings.Contains(questions, "fails") {
		t.Error(questions)
	}
}

func TestRatioChartIsLogarithmicAboutOne(t *testing.T) {
	before, after := invented.New(t, twoMethods), invented.New(t, twoMethods)
	before.Ran("svrg", 1, invented.Steady(1)...)
	after.Ran("svrg", 1, invented.Steady(4)...)
	c := compare(before, after)
	chart := c.Chart("new")
	row, last := chart.Specs[0].Rows[0], chart.Ticks[len(chart.Ticks)-1]
	centred := chart.Ticks[2] == ratioTick{"50.0%", "1"}
	if row.At != last.At || last.Label != "4" || !centred || row.Outcome != "slower" {
		t.Errorf("%+v", chart)
	}
	dir := t.TempDir()
	must(t, Page{Machines: c}.Write(dir+"/compare.html"))
	wantPhrases(t, read(t, dir, "compare.html"), "new against old", `SVRG is quick<td data-name="old">holds`)
}

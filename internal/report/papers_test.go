package report

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/store"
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
	papers, _ := arrange(alone(stored(t, referenceRun)))
	var got []string
	for _, p := range papers {
		got = append(got, p.Name+": "+p.lead[0].Spec.Name)
	}
	want := []string{
		"Reddi et al.: reddi-fig4", "Zhao and Li: zhao-fig1", "Mania et al.: mania-fig3", "De and Goldstein: de-fig1",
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
	wantPhrases(t, out.String(), "Reddi et al. (", "needs 16 CPUs", "(the papers' claims)",
		"Theorems: holds 5, fails 0,", "2 threads in place of 10", "Stand-ins were generated")
}

func TestOnlyTheMiniaturesAreCalledAPreview(t *testing.T) {
	for _, test := range []struct {
		dir, spec string
		want      bool
	}{{referenceRun, "de-fig1", true}, {publishedRun, "de-fig1", false}, {referenceRun, "stragglers", false}} {
		all, dir := stored(t, test.dir, test.spec), t.TempDir()
		var screen strings.Builder
		must(t, Screen(&screen, all))
		must(t, Page{Groups: alone(all)}.Write(dir+"/index.html"))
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
	papers, _ := arrange(alone(only(e)))
	if len(papers) != 2 || papers[0].Name == "Figure 1" || papers[1].Name != "Roe" {
		t.Fatalf("%+v", papers)
	}
	var rows []string
	for _, row := range papers[1].Findings.Rows(false) {
		f := row.First()
		rows = append(rows, strings.Join([]string{
			row.Name, row.Places(), row.Ours(), row.Test(), string(f.Verdict), row.Qualification(f.Verdict),
		}, "|"))
	}
	const test = "|2.5|measured seconds to gap 1e-10 of svrg (1 thread) ≤ "
	if want := []string{
		"SVRG is brisk|Table 1" + test + "3|holds|",
		"SVRG is instant|" + test + "1|fails|",
		"SVRG scales|Section 2" + test + "1|not testable|needs 99 CPUs",
	}; !slices.Equal(rows, want) {
		t.Errorf("got %q, want %q", rows, want)
	}
	var out strings.Builder
	must(t, printDigest(&out, only(e)))
	wantPhrases(t, out.String(), "svrg 1 thread", "Roe (with synthetic data) holds SVRG is brisk (ours: 2.5)",
		"fails SVRG is instant (ours: 2.5) not testable SVRG scales [needs 99 CPUs]")
}

func TestAControlBesideAPaperIsNoFailure(t *testing.T) {
	e := invented.New(t, twoMethods+`
  control: {says: SVRG is instant, of: {variant: svrg, metric: seconds, threads: 1}, at_most: 1e-9}
`)
	e.Ran("svrg", 1, invented.Steady(1e-3)...)
	dir := t.TempDir()
	must(t, Page{Groups: alone(only(e))}.Write(dir+"/index.html"))
	var out strings.Builder
	must(t, printDigest(&out, only(e)))
	wantPhrases(t, out.String(), "questions and controls (with synthetic data) no SVRG is instant",
		"Answers: yes 0, no 1,")
	_, questions, _ := strings.Cut(read(t, dir, "index.html"), `id="part~questions"`)
	if !strings.Contains(questions, "<span>no</span>") || strings.Contains(questions, "fails") {
		t.Error(questions)
	}
}

func TestClaimSaysWhatItRestsOn(t *testing.T) {
	e := invented.New(t, twoMethods+`
  far: {says: x, of: {sweep: cluster, variant: svrg, metric: seconds}, at_most: 1}
  many: {says: x, of: {sweep: simulated, variant: svrg, metric: passes}, at_most: 1}
`)
	facts := &e.Manifest.Data[0].Facts
	facts.Kind, facts.NarrowedFrom = "real", 1000
	want := [][]string{
		{"narrowed data"}, {"narrowed data", "a modelled cluster"}, {"narrowed data", "simulated threads"},
	}
	for k, f := range claims.Judge(e.Experiment) {
		f.Verdict = claims.Holds // What could not be tested rests on nothing.
		if got := (findings{{Finding: f}}).Substitutes(); !slices.Equal(got, want[k]) {
			t.Errorf("%s rests on %q, want %q", f.Claim, got, want[k])
		}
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
	wantPhrases(t, read(t, dir, "compare.html"), "new against old", "<td>SVRG is quick<td>holds")
}

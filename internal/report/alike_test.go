package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// onTwoSets has svrg take so long on the data a and b. The entry is a's, and change edits its facts.
// Beside each is a run of saga, which converges only if svrg is quick.
func onTwoSets(t *testing.T, seconds float64, entry string, change func(*workload.Facts)) invented.Experiment {
	t.Helper()
	text := strings.Replace(twoMethods, "{a: {}}", "{a: {"+entry+"}, b: {}}", 1)
	e := invented.New(t, text+"panels: [{x: passes, sweep: measured}]")
	if change != nil {
		change(&e.Manifest.Data[0].Facts)
	}
	saga := invented.Run(1, 0.5, 0)
	if seconds > 3 {
		saga = invented.Diverged(saga)
	}
	for _, c := range e.Cells {
		switch {
		case c.Threads != 1:
		case c.Variant == "svrg":
			e.RanAt(c.Cell, invented.Steady(seconds)...)
		default:
			e.RanAt(c.Cell, saga)
		}
	}
	return e
}

func fromFile(kind workload.Kind, digest, test string) func(*workload.Facts) {
	return func(f *workload.Facts) {
		f.Kind, f.Digest, f.PublishedRows = kind, digest, 1000
		f.Test = workload.TestFacts{Rows: 5, Digest: test}
	}
}

func TestOnlyTheSameProblemIsCompared(t *testing.T) {
	type run struct {
		entry  string
		change func(*workload.Facts)
	}
	realSet, file := run{"", fromFile(workload.Real, "x", "t")}, run{"", fromFile(workload.File, "x", "t")}
	for _, test := range []struct {
		old, new run
		reason   string
	}{
		{realSet, run{"", fromFile(workload.StandIn, "x", "t")}, "kind: stand-in against real"},
		{realSet, run{"", fromFile(workload.Real, "y", "t")}, "other content"},
		{file, run{"", fromFile(workload.File, "y", "t")}, "other content"},
		{file, run{"", fromFile(workload.File, "x", "u")}, "other test rows"},
		{run{}, run{"", func(f *workload.Facts) { f.Rows = 7 }}, "size: 7 × 10 against 100 × 10"},
		{run{}, run{"", func(f *workload.Facts) { f.Features = 7 }}, "size: 100 × 7 against 100 × 10"},
		{
			run{"", func(f *workload.Facts) { f.Name = "p" }},
			run{"", func(f *workload.Facts) { f.Name = "q" }},
			"source: q against p",
		},
		{run{}, run{entry: "lambda: 2/n"}, "λ: 2/n against 1/n"},
		{run{}, run{entry: "l1: 0.5"}, "l1: 0.5 against 0"},
		{run{}, run{entry: "loss: squared"}, "loss: squared against logistic"},
		{run{}, run{entry: "normalize: true"}, "normalize: true against false"},
		{run{}, run{entry: "standardize: true"}, "standardize: true against false"},
		{run{}, run{entry: "skew: 2"}, "skew: 2 against the default"},
		{run{entry: "nonzeros: 3"}, run{entry: "nonzeros: 4"}, "nonzeros: 4 against 3"},
		{run{}, run{"label: Renamed", func(f *workload.Facts) { f.Digest = "another draw" }}, ""},
		{file, file, ""},
		{realSet, realSet, ""},
	} {
		c := compare(onTwoSets(t, 1, test.old.entry, test.old.change), onTwoSets(t, 9, test.new.entry, test.new.change))

		// Each data set has svrg's two ratios, an outcome and a verdict that change, and two cells that ran.
		omissions, want := []omission{}, [6]int{4, 2, 2, 2, 0, 0}
		if test.reason != "" {
			omissions, want = []omission{{"new", "demo", "quick", "a", test.reason}}, [6]int{2, 1, 1, 1, 2, 1}
		}
		s := c.Summaries[0]
		got := [6]int{
			len(c.Benchmarks), len(c.Outcomes), len(c.Verdicts), s.ComparedVerdicts, s.UnlikeCells, s.UnlikeVerdicts,
		}
		if got != want || !slices.Equal(c.Omissions, omissions) {
			t.Errorf("%q: got %v and %v, want %v", test.reason, c.Omissions, got, want)
		}
	}
}

func TestSeedsLaunchersAndGenerators(t *testing.T) {
	for _, test := range []struct {
		kind   workload.Kind
		change func(invented.Experiment)
		reason string
	}{
		{workload.Real, func(e invented.Experiment) { e.Spec.Seed++ }, ""},
		{workload.File, func(e invented.Experiment) { e.Spec.Seed++ }, "other content"},
		{workload.File, func(e invented.Experiment) { e.Manifest.MPI = true }, ""},
		{
			workload.StandIn, func(e invented.Experiment) { e.Cells[0].Record.Settings.Generator = 2 },
			"generator: 2 against 0",
		},
		{
			workload.StandIn, func(e invented.Experiment) { e.Cells[0].Record.Data.Kind = workload.Real },
			"kind: real against stand-in",
		},
	} {
		old, e := onTwoSets(t, 1, "", fromFile(test.kind, "x", "")), onTwoSets(t, 1, "", fromFile(test.kind, "y", ""))
		test.change(e)
		if got := newPair(old.Experiment, e.Experiment).unlike["a"]; got != test.reason {
			t.Errorf("%s: got %q, want %q", test.kind, got, test.reason)
		}
	}
}

func TestMoreWorkersOnGrowingDataAreTheSameProblem(t *testing.T) {
	const text = "{data: {a: {rows_per_worker: 10}}, variants: {svrg: {}}, sweeps: {s: {workers: [2, 4]}}}"
	old, e := invented.New(t, text), invented.New(t, text)
	old.Ran("svrg", 2, invented.Timed(1)...)
	e.Ran("svrg", 2, invented.Timed(1)...)
	e.Manifest.Data[0].Facts.Rows *= 2
	if got := compare(old, e).Omissions; len(got) > 0 {
		t.Errorf("got %v", got)
	}
}

func TestAVerdictThatDividesByOtherDataIsNotCompared(t *testing.T) {
	const text = `
data: {a: {}, b: {lambda: %d}}
variants: {svrg: {}}
claims: {c: {says: A is easier, data: [a], of: {variant: svrg, metric: passes}, over: {data: b}, at_most: 1}}`
	s := compare(invented.New(t, fmt.Sprintf(text, 1)), invented.New(t, fmt.Sprintf(text, 2))).Summaries[0]
	if s.ComparedVerdicts != 0 || s.UnlikeVerdicts != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestWhatIsNotComparedInTextJSONAndHTML(t *testing.T) {
	c := compare(onTwoSets(t, 1, "", nil), onTwoSets(t, 9, "lambda: 2/n", nil))
	var out bytes.Buffer
	must(t, c.Print(&out))
	must(t, c.WriteJSON(&out))
	const summary = "Cells not compared, as their data or objectives differ: 2; verdicts: 1"
	wantPhrases(t, out.String(), summary, "demo a λ: 2/n against 1/n", "Verdicts that changed: 1 of 1 compared",
		`"not_compared":[{"results":"new","spec":"demo","profile":"quick","data":"a","reason":"λ: 2/n against 1/n"}]`)
	dir := t.TempDir()
	must(t, Page{Machines: c}.Write(dir+"/compare.html"))
	wantPhrases(t, read(t, dir, "compare.html"), summary, ">λ: 2/n against 1/n",
		"new ran another problem", "new: Runs were skipped on a (synthetic) with 1 thread",
		`id="demo~2"`, "<strong>Results of new.</strong>")
}

func TestCurvesShareAPanelOnlyOnOneProblem(t *testing.T) {
	larger := onTwoSets(t, 1, "", nil)
	larger.Spec.Profile = "paper"
	var sources []figure.Source
	for k, e := range []invented.Experiment{
		onTwoSets(t, 1, "", nil), onTwoSets(t, 1, "lambda: 2", nil), larger,
		onTwoSets(t, 1, "lambda: 2", nil), onTwoSets(t, 1, "", nil),
	} {
		sources = append(sources, figure.Source{Machine: fmt.Sprint(k), Experiment: e.Experiment})
	}
	drawn := func() (got string) {
		for _, overlay := range Overlays(sources) {
			for _, s := range overlay {
				got += s.Machine
				for _, c := range s.Cells {
					if c.Variant == "svrg" && len(c.Samples) > 0 {
						got += c.Data
					}
				}
				got += " "
			}
			got += "| "
		}
		return got
	}
	if got, want := drawn(), "0ab 1b 3b 4ab | 1ab 3ab | 2ab | "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	sources[0].Spec.Panels[0].X = "tau"
	if got, want := drawn(), "0ab 4ab | 1ab 3ab | 2ab | "; got != want {
		t.Errorf("with a performance profile: got %q, want %q", got, want)
	}
}

func TestDataThatTheFirstLacksIsDrawnToo(t *testing.T) {
	fewer, more := invented.New(t, twoMethods), onTwoSets(t, 1, "", nil)
	got := Overlays([]figure.Source{{Experiment: fewer.Experiment}, {Experiment: more.Experiment}})
	if len(got) != 2 || len(got[0]) != 2 || got[1][0].Experiment != more.Experiment {
		t.Errorf("got %v, want an overlay and then the second alone", got)
	}
}

func TestAPageOfTwoProfilesHasAllOfBoth(t *testing.T) {
	quick := stored(t, referenceRun, "de-fig1", "datasets")
	paper := stored(t, publishedRun, "de-fig1", "mania-fig4")
	c := Compare([]Folder{{"small", quick}, {"large", paper}})
	want := coverage{ExperimentsOnlyInBase: 1, ExperimentsOnlyInResults: 1, OtherProfile: 1}
	if got := c.Summaries[0].coverage; got != want || len(c.Verdicts) > 0 {
		t.Errorf("got %+v and %d changed verdicts", got, len(c.Verdicts))
	}
	dir := t.TempDir()
	must(t, Page{Machines: c}.Write(dir+"/compare.html"))
	page := read(t, dir, "compare.html")
	wantPhrases(t, page, "Experiments not compared, as their profiles differ: 1", `id="de-fig1"`, `id="de-fig1~2"`)

	// Each folder has its own verdicts.
	for name, all := range map[string][]*metric.Experiment{"small (quick)": quick, "large (paper)": paper} {
		wantPhrases(t, page, "<h3>"+name+`</h3> <div class="paper"> <h3>`+Papers(all)[0].Name)
	}
}

func TestAFolderOfTwoProfilesIsComparedUnderTheSharedOne(t *testing.T) {
	larger := onTwoSets(t, 9, "", nil)
	larger.Spec.Profile = "paper"
	both := append(only(onTwoSets(t, 1, "", nil)), larger.Experiment)
	c := Compare([]Folder{{"old", both}, {"new", only(onTwoSets(t, 9, "", nil))}})
	if len(c.Verdicts) != 2 || len(c.Omissions) > 0 || c.Summaries[0].ExperimentsOnlyInBase != 1 {
		t.Errorf("got %d changed verdicts and %+v", len(c.Verdicts), c.Summaries[0])
	}
}

func TestControlCharactersReachNoFile(t *testing.T) {
	const text = "x\x1b[2J\x00\a\x7f\u009b\u202ey"
	e := onTwoSets(t, 1, "", func(f *workload.Facts) { f.Credit = text + "\xff" })
	e.Spec.Title, e.Spec.Notes, e.Spec.Claims[0].Says, e.Spec.Variants[0].Label = text, text, text, text
	e.Spec.Data[0].Label, e.Manifest.Machine.CPU, e.Cells[0].Record.Machine.CPU = text, text, text
	c := Compare([]Folder{{text + "\xff", only(e)}, {"new", only(onTwoSets(t, 9, "", nil))}})
	dir := t.TempDir()
	must(t, Page{Machines: c}.Write(dir+"/index.html"))
	must(t, WriteBench(dir, only(e)))
	must(t, WriteClaims(dir, only(e)))
	var out strings.Builder
	must(t, c.WriteJSON(&out))
	for _, content := range []string{
		read(t, dir, "index.html"), read(t, dir, "bench.txt"), read(t, dir, "claims.json"), out.String(),
	} {
		raw := strings.ContainsAny(content, "\x1b\x00\a\x7f\u009b\u202e") || !utf8.ValidString(content)
		if raw || !strings.Contains(content, "[2J") {
			t.Errorf("the text is raw or missing in %.60q", content)
		}
	}
	var parsed struct{ Claims []struct{ Says string } }
	must(t, json.Unmarshal([]byte(read(t, dir, "claims.json")), &parsed))
	if got := parsed.Claims[0].Says; got != text {
		t.Errorf("claims.json has %q", got)
	}
}

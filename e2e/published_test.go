package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/store"
)

func committedRun(t *testing.T, name string) []*metric.Experiment {
	t.Helper()
	all, err := metric.Load(store.Open(filepath.Join("results", name), t.Errorf))
	if err != nil || len(all) == 0 {
		t.Fatalf("%d experiments in the %s run: %v", len(all), name, err)
	}
	return all
}

func TestPublishedFiguresLackNoCellAndNameTheirBuilds(t *testing.T) {
	t.Parallel()
	lacksHardware := regexp.MustCompile(`needs \d+ CPUs|needs .* of memory`)
	isCommit := regexp.MustCompile(`^[0-9a-f]{7,}$`)
	all := committedRun(t, "published")
	runs, figures := string(folder{t, "."}.read("results/published/runs.tsv")), 0
	for _, e := range all {
		commit := e.Manifest.Build.Version
		listed := strings.Contains(runs, e.Spec.Name+"\t"+commit)
		if e.Spec.Profile != "paper" || !isCommit.MatchString(commit) || !listed {
			t.Errorf("%s has profile %s and build %+v, which runs.tsv must name",
				e.Spec.Name, e.Spec.Profile, e.Manifest.Build)
		}
		if strings.Contains(e.Spec.Name, "-fig") {
			figures++
		}
		for _, c := range e.Cells {
			if len(c.Samples) == 0 && !lacksHardware.MatchString(c.Skipped) {
				t.Errorf("%s, %+v: %s", e.Spec.Name, c.Cell, c.Skipped)
			}
		}
	}
	if figures != 11 {
		t.Errorf("%d of the papers' eleven figures are published", figures)
	}
}

func TestTheDocsGiveThePublishedRunsTotal(t *testing.T) {
	t.Parallel()
	root := folder{t, "."}
	runs := strings.Split(strings.TrimSpace(string(root.read("results/published/runs.tsv"))), "\n")
	total := 0.0
	for _, run := range runs[1:] {
		seconds, err := strconv.ParseFloat(strings.Split(run, "\t")[3], 64)
		if err != nil {
			t.Fatal(err)
		}
		total += seconds
	}
	want := fmt.Sprintf("it took %.1f hours", total/3600)
	if !bytes.Contains(root.read("docs/results.md"), []byte(want)) {
		t.Errorf("docs/results.md does not say %q", want)
	}
}

func TestTheFindingsOpenWithWhatTheRecordsGive(t *testing.T) {
	t.Parallel()
	want := "| Claim | Verdict | Evidence | Resting on |\n|---|---|---|---|\n"
	for _, paper := range report.Papers(committedRun(t, "published")) {
		if paper.Name == "" {
			continue
		}
		want += "| **" + paper.Name + "** | | | |\n"
		for _, r := range paper.Rows {
			verdict := r.Outcome()
			if r.Split() != "" {
				verdict += " (" + r.Split() + ")"
			}
			want += fmt.Sprintf("| %s | %s | %s | %s |\n", r.Name, verdict, r.Evidence, r.Basis())
		}
	}
	findings := string(folder{t, "."}.read("docs/findings.md"))
	if opening, _, _ := strings.Cut(findings, "\n## "); !strings.Contains(opening, "\n\n"+want+"\n") {
		t.Errorf("docs/findings.md must open with:\n%s", want)
	}
}

func TestPublishedFiguresAreWhatTheRecordsGive(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it draws every figure of the published run")
	}
	here, _ := os.Getwd()
	f, committed := newFolder(t, nil), folder{t, here}
	f.succeed("vrbench", "plot", filepath.Join(here, "results/published"), "--format", "svg")
	files := f.glob("figures/*.csv")
	if len(files) == 0 {
		t.Fatal("nothing was drawn")
	}
	for _, file := range files {
		name := filepath.Base(file)
		if !bytes.Equal(f.read("figures/"+name), committed.read("figures/published/"+name)) {
			t.Errorf("%s is not what the records give", name)
		}
	}
}

// Where this fails, enlarge the quick problem or give the claim a need.
func TestPreviewContradictsNoPublishedVerdict(t *testing.T) {
	t.Parallel()
	type test struct{ spec, claim, data string }
	decided := func(run string) map[test]claims.Verdict {
		verdicts := map[test]claims.Verdict{}
		for _, f := range claims.Judge(committedRun(t, run)...) {
			if f.Verdict == claims.Holds || f.Verdict == claims.Fails {
				// The preview tests some of mania-fig3's claims on a narrow twin of the data.
				verdicts[test{f.Spec, f.Claim, strings.TrimSuffix(f.DataKey, "-narrow")}] = f.Verdict
			}
		}
		return verdicts
	}
	published, compared := decided("published"), 0
	for key, preview := range decided("reference") {
		if verdict, ok := published[key]; ok {
			compared++
			if verdict != preview {
				t.Errorf("%+v %s in the preview, but %s at the published size", key, preview, verdict)
			}
		}
	}
	if compared == 0 {
		t.Error("the two runs decide no claim in common")
	}
}

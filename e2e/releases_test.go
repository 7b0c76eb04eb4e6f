package e2e

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/store"
)

// A release is the reference run of a released commit, or a part of it, with all that it reported. It never changes.
type release struct {
	dir         string
	experiments int
	figures     int // Whose numbers are kept, as CSV.

	// untestable counts the verdicts that were given on two threads for a claim about more. Their numbers stand.
	untestable int
}

var releases = []release{
	{dir: "testdata/format1", experiments: 19, untestable: 11},
	{dir: "testdata/870a6a4", experiments: 12, figures: 8},
	{dir: "testdata/45ff0d3", experiments: 4, figures: 3},
}

func (r release) open(t *testing.T) []*metric.Experiment {
	t.Helper()
	all, err := metric.Load(store.Open(r.dir, t.Errorf))
	if err != nil || len(all) != r.experiments {
		t.Fatalf("%d experiments: %v", len(all), err)
	}
	return all
}

func TestReleasedResults(t *testing.T) {
	t.Parallel()
	for _, r := range releases {
		t.Run(filepath.Base(r.dir), func(t *testing.T) {
			all := r.open(t)
			t.Run("open whole", func(t *testing.T) { checkWhole(t, all) })
			t.Run("keep their benchmarks", func(t *testing.T) { r.checkBenchmarks(t, all) })
			t.Run("keep their verdicts", func(t *testing.T) { r.checkVerdicts(t, all) })
			t.Run("replot", r.checkFigures)
		})
	}
}

// checkWhole works each key out again, which shows a stored setting that no type has any more.
func checkWhole(t *testing.T, all []*metric.Experiment) {
	for _, e := range all {
		if len(e.Cells) != len(e.Manifest.Cells) {
			t.Errorf("%s has %d of its %d cells", e.Spec.Name, len(e.Cells), len(e.Manifest.Cells))
		}
		for _, stored := range e.Manifest.Cells {
			c := e.Cells[slices.IndexFunc(e.Cells, func(c *metric.Cell) bool { return c.Cell == stored.Cell })]
			if len(c.Samples) != stored.Reps || stored.Reps > 0 && c.Record.Key() != stored.Record {
				t.Errorf("%s, %+v: %d samples: %s", e.Spec.Name, stored, len(c.Samples), c.Skipped)
			}
		}
	}
}

func (r release) checkBenchmarks(t *testing.T, all []*metric.Experiment) {
	now := folder{t, t.TempDir()}
	if err := report.WriteBench(now.dir, all); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"bench.txt", "bench-simulated.txt"} {
		if !bytes.Equal(now.read(name), folder{t, r.dir}.read(name)) {
			t.Errorf("%s differs from the released one", name)
		}
	}
}

// checkVerdicts leaves a finding's wording free.
func (r release) checkVerdicts(t *testing.T, all []*metric.Experiment) {
	now := folder{t, t.TempDir()}
	if err := report.WriteClaims(now.dir, all); err != nil {
		t.Fatal(err)
	}
	got, want := readFindings(now), readFindings(folder{t, r.dir})
	if len(got) != len(want) {
		t.Errorf("%d findings, and %d were released", len(got), len(want))
	}
	untestable := 0
	for name, then := range want {
		f := got[name]
		if f.Verdict == claims.NotTestable && then.Verdict != claims.NotTestable {
			untestable++
			f.Verdict = then.Verdict
		}
		if fmt.Sprintf("%.6v", f) != fmt.Sprintf("%.6v", then) {
			t.Errorf("%s: got %+v, want %+v", name, f, then)
		}
	}
	if untestable != r.untestable {
		t.Errorf("%d claims are no longer testable, want %d", untestable, r.untestable)
	}
}

type finding struct {
	Verdict          claims.Verdict
	Median, Interval struct{ Lo, Hi float64 }
}

// readFindings returns those of a folder's claims.json, by spec, claim and data.
func readFindings(f folder) map[[3]string]finding {
	var file struct {
		Claims []struct {
			finding
			Spec, Claim string
			Data        string `json:"data_key"`
		}
	}
	if err := json.Unmarshal(f.read("claims.json"), &file); err != nil || len(file.Claims) == 0 {
		f.t.Fatalf("no claims in %s: %v", f.dir, err)
	}
	findings := map[[3]string]finding{}
	for _, c := range file.Claims {
		findings[[3]string{c.Spec, c.Claim, c.Data}] = c.finding
	}
	return findings
}

func (r release) checkFigures(t *testing.T) {
	if testing.Short() {
		t.Skip("it draws every figure")
	}
	here, _ := os.Getwd()
	now, then := folder{t, t.TempDir()}, folder{t, filepath.Join(here, r.dir)}
	now.succeed("vrbench", "plot", then.dir, "--format", "svg")
	kept := then.glob("figures/*.csv")
	if len(kept) != r.figures {
		t.Errorf("the figures are %v", kept)
	}
	for _, name := range kept {
		if got, want := numbersOf(t, now.read(name)), numbersOf(t, then.read(name)); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

// numbersOf returns, for each row of a CSV file, the numbers with which cells start. Labels may be reworded.
func numbersOf(t *testing.T, text []byte) (lines []string) {
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	number := regexp.MustCompile(`^-?\d[\d.,e+-]*`)
	for _, row := range rows {
		var numbers []string
		for _, cell := range row {
			numbers = append(numbers, number.FindAllString(cell, 1)...)
		}
		lines = append(lines, strings.Join(numbers, " "))
	}
	return lines
}

func TestShareOfPublishedRowsCountsEveryWorker(t *testing.T) {
	t.Parallel()
	want := map[string]string{
		"de-table1":  "4,000 × 100, 10% of the rows",
		"stragglers": "2,400 × 10, 1% of the rows",
		"de-fig2":    "48,000 × 10, 1% of the rows",
		"de-fig1":    "5,000 × 20",
	}
	for _, e := range releases[0].open(t) {
		scale := e.Data("toy-logistic").Facts.Scale()
		if want[e.Spec.Name] != "" && scale != want[e.Spec.Name] {
			t.Errorf("%s: %s", e.Spec.Name, scale)
		}
		for _, f := range claims.Judge(e) {
			if e.Spec.Name == "stragglers" && f.Scale != want[e.Spec.Name] {
				t.Errorf("%s: %s", f.Claim, f.Scale)
			}
		}
	}
}

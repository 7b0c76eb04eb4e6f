package vrbench

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/analysis/report"
	"github.com/vrbench/vrbench/internal/record/store"
)

// format1 is the reference run of the first release. It never changes.
const format1 = "testdata/format1"

func openFormat1(t *testing.T) []*metric.Experiment {
	t.Helper()
	all, err := metric.Load(store.Open(format1, t.Errorf))
	if err != nil || len(all) != 19 {
		t.Fatalf("%d experiments: %v", len(all), err)
	}
	return all
}

func TestFormat1OpensWhole(t *testing.T) {
	all := openFormat1(t)
	for _, e := range all {
		for _, c := range e.Cells {
			if len(c.Samples) != 6 && (c.Mode != "measured" || c.Threads <= 2) {
				t.Errorf("%s, %+v: %s", e.Spec.Name, c.Cell, c.Skipped)
			}
		}
	}
	if findings := claims.Judge(all...); len(findings) != 96 {
		t.Errorf("%d findings", len(findings))
	}

	// Every benchmark keeps its name and its values.
	now := folder{t, t.TempDir()}
	if err := report.WriteBench(now.dir, all); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"bench.txt", "bench-simulated.txt"} {
		if !bytes.Equal(now.read(name), folder{t, format1}.read(name)) {
			t.Errorf("%s differs from the released one", name)
		}
	}
	if !testing.Short() {
		here, _ := os.Getwd()
		now.succeed("vrbench", "plot", filepath.Join(here, format1), "--format", "svg")
	}
}

func TestShareOfPublishedRowsCountsEveryWorker(t *testing.T) {
	want := map[string]string{
		"de-table1":  "4,000 × 100, 10% of the rows",
		"stragglers": "2,400 × 10, 1% of the rows",
		"de-fig2":    "48,000 × 10, 1% of the rows",
		"de-fig1":    "5,000 × 20",
	}
	for _, e := range openFormat1(t) {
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

package workload

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/testkit/realdata"
	"github.com/vrbench/vrbench/solvers"
)

func load(t *testing.T, dataDir string, s Source) *Data {
	t.Helper()
	data, err := (&Loader{DataDir: dataDir, Notef: t.Logf}).Data(s)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestGeneratorsHaveTheirShapesAndFollowTheSeed(t *testing.T) {
	for _, e := range catalog.Entries {
		s := Source{Name: e.Name, Rows: 1500, Seed: 1}
		if e.Model == nil || testing.Short() && e.Shape.Features > 1e5 {
			continue
		}
		f := load(t, "", s).Facts
		perRow := float64(f.Nonzeros) / float64(f.Rows)
		wrongWidth := !e.Graph && f.Features != e.Shape.Features
		wrongLength := e.Shape.Nonzeros > 0 && math.Abs(perRow/e.Shape.Nonzeros-1) > 0.1
		if f.Rows != 1500 || wrongWidth || wrongLength {
			t.Errorf("%s: %+v", e.Name, f)
		}
		if (f.Kind == StandIn) != e.Real() || e.Real() && !strings.Contains(f.Qualify(e.Name), "stand-in") {
			t.Errorf("%s is %s", e.Name, f.Qualify(e.Name))
		}
		same := load(t, "", s).Facts.Digest
		s.Seed++
		if same != f.Digest || load(t, "", s).Facts.Digest == f.Digest {
			t.Errorf("%s does not follow its seed", e.Name)
		}
	}
}

// Each Δ is measured from a sample of the real set, and is checked against the sample where that is present.
func TestStandInsOverlapAsTheRealSamplesDo(t *testing.T) {
	for _, c := range []struct {
		name, sample string
		delta        float64
	}{
		{"rcv1", "rcv1-100", 82.0 / 100},                // Lewis, Yang, Rose and Li.
		{"real-sim", "real-sim-3000.gz", 1367.0 / 3000}, // McCallum; LIBSVM collection.
		{"news20", "news20-500.gz", 465.0 / 500},        // Lang; Keerthi and DeCoste; LIBSVM collection.
	} {
		standIn := load(t, "", Source{Name: c.name, Rows: 1000})
		if got := MeasureOverlap(standIn.X).Delta; math.Abs(got-c.delta) > 0.12 {
			t.Errorf("%s: Δ is %v, and %v in the sample", c.name, got, c.delta)
		}
		if path, ok := realdata.Find(t, "samples/"+c.sample); ok {
			if got := MeasureOverlap(load(t, "", Source{Name: path}).X).Delta; got != c.delta {
				t.Errorf("%s: Δ is %v, and this test has %v", c.sample, got, c.delta)
			}
		}
	}
}

// The counts are those of 1200 rows of the url data of Ma, Saul, Savage and Voelker.
func TestTheURLStandInHasAsManyCommonFeatures(t *testing.T) {
	want := map[float64]int{0.9: 62, 0.5: 88, 0.1: 137, 0.01: 544}
	inShare := func(w *Data, share float64) int {
		count := 0
		for _, rows := range w.X.ColumnCounts() {
			if float64(rows) >= share*1200 {
				count++
			}
		}
		return count
	}
	standIn := load(t, "", Source{Name: "url", Rows: 1200})
	if length := float64(standIn.Facts.Nonzeros) / 1200; math.Abs(length-115.6) > 2 {
		t.Errorf("rows have %v nonzeros", length)
	}
	for share, count := range want {
		if got := inShare(standIn, share); math.Abs(float64(got)/float64(count)-1) > 0.15 {
			t.Errorf("%d features are in a share %v of the rows, and %d in the sample", got, share, count)
		}
	}
	if path, ok := realdata.Find(t, "samples/url-1200.gz"); ok {
		sample := load(t, "", Source{Name: path})
		for share, count := range want {
			if got := inShare(sample, share); got != count {
				t.Errorf("the sample has %d features in a share %v of its rows, and this test %d", got, share, count)
			}
		}
	}
}

func TestOverlapOfAPath(t *testing.T) {
	arcs := []datasets.Arc{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}}
	path, err := datasets.FromArcs(5, arcs)
	if got := MeasureOverlap(path.X); err != nil || got != (Overlap{Delta: 0.5, ConflictDegree: 1.5}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// lookalikes returns a folder of made-up files with the names and shapes of ijcnn1 and wordassociation-2011,
// which is all that the loader knows them by.
func lookalikes(t *testing.T) string {
	t.Helper()
	// In γ codes, 0001000 011 111111 is a list of the 7 nodes after its own, 011 011 1 is one of 2,
	// and 1 is an empty list. That makes 10,310 × 7 + 2 arcs, and the ones cover the last 306 nodes.
	graph := strings.Repeat("\x10\xff", 10_310) + "\x6f" + strings.Repeat("\xff", 39)
	properties := "graphclass=BVGraph\nnodes=10617\narcs=72172\nwindowsize=0\nminintervallength=0\nzetak=1\n"

	dir := t.TempDir()
	for name, content := range map[string]string{
		"ijcnn1.tr":                       strings.Repeat("1 1:1\n-1 22:1\n", 35_000/2),
		"wordassociation-2011.graph":      graph,
		"wordassociation-2011.properties": properties,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestRealDataReplacesItsStandIn(t *testing.T) {
	dirs := []string{lookalikes(t)}
	if dir, ok := realdata.Find(t, "papers"); ok {
		dirs = append(dirs, dir)
	}
	for _, dir := range dirs {
		for want, s := range map[string]Source{
			"x (real) 35000":       {Name: "ijcnn1"},
			"x (real, subset) 100": {Name: "ijcnn1", Rows: 100},
			"x (stand-in) 35000":   {Name: "ijcnn1-standin"},
			"x (real) 72172":       {Name: "wordassociation-2011"},
		} {
			if f := load(t, dir, s).Facts; fmt.Sprint(f.Qualify("x"), " ", f.Rows) != want {
				t.Errorf("%+v in %s: got %+v, want %s", s, dir, f, want)
			}
		}
	}
}

func TestAnotherFileUnderAnOfficialNameIsNotCalledReal(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "ijcnn1.tr"), []byte("1 1:1\n-1 2:1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if f := load(t, dir, Source{Name: "ijcnn1"}).Facts; f.Kind != File {
		t.Errorf("%+v", f)
	}
}

func TestLoadStandardizesRowsAndLabels(t *testing.T) {
	source := Source{Name: "millionsong", Rows: 200, Features: 3}
	w, err := (&Loader{}).Load(Recipe{Source: source, Loss: solvers.Squared, Standardize: true})
	if err != nil {
		t.Fatal(err)
	}
	for j := range 3 {
		_, column := w.X.Transpose().Row(j)
		mean, variance := stat.PopMeanVariance(column, nil)
		if math.Abs(mean)+math.Abs(variance-1)+math.Abs(stat.Mean(w.Labels, nil)) > 1e-12 {
			t.Errorf("feature %d has mean %v and variance %v", j, mean, variance)
		}
	}
}

func TestNoCacheEntryOutlivesItsCode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rows")
	if err := os.WriteFile(path, []byte(strings.Repeat("1 1:0.5 2:1\n-1 1:1 3:0.25\n", 12_000)), 0o600); err != nil {
		t.Fatal(err)
	}
	cache := t.TempDir()
	for _, c := range []struct {
		code       Code
		wantOptima int
		wantReread bool
	}{
		{Code{Readers: "r1", All: "a1"}, 1, false},
		{Code{Readers: "r1", All: "a1"}, 1, false},
		{Code{Readers: "r1", All: "a2"}, 2, false},
		{Code{Readers: "r2", All: "a3"}, 3, true},
	} {
		reread := false
		loader := &Loader{Cache: diskcache.Dir(cache), Code: c.code, Notef: func(format string, _ ...any) {
			reread = reread || strings.HasPrefix(format, "rebuilding")
		}}
		w, err := loader.Load(Recipe{Source: Source{Name: path}, Loss: solvers.Logistic})
		if err == nil {
			_, err = w.Certify(t.Context())
		}
		optima, _ := filepath.Glob(filepath.Join(cache, "optima", "*"))
		if err != nil || len(optima) != c.wantOptima || reread != c.wantReread {
			t.Errorf("%+v: %d optima, read again: %v, error %v", c, len(optima), reread, err)
		}
	}
}

func TestScaleNeverCallsAPartTheWhole(t *testing.T) {
	for rows, want := range map[int]string{
		1000: "1,000 × 5",
		999:  "999 × 5, 99% of the rows",
		124:  "124 × 5, 12% of the rows",
		1:    "1 × 5, 0.1% of the rows",
	} {
		if got := (Facts{Rows: rows, Features: 5, PublishedRows: 1000}).Scale(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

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
		if testing.Short() && e.Shape.Features > 1e5 {
			continue
		}
		f := load(t, "", s).Facts
		perRow := float64(f.Nonzeros) / float64(f.Rows)
		if f.Rows != 1500 || !e.Graph && f.Features != e.Shape.Features || e.Shape.Nonzeros > 0 && math.Abs(perRow/e.Shape.Nonzeros-1) > 0.1 {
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

func TestStandInsOverlapAsTheRealSamplesDo(t *testing.T) {
	for name, sample := range map[string]string{"rcv1": "rcv1-100", "real-sim": "real-sim-3000.gz", "news20": "news20-500.gz"} {
		want := MeasureOverlap(load(t, "", Source{Name: realdata.Path(t, "samples/"+sample)}).X)
		if got := MeasureOverlap(load(t, "", Source{Name: name, Rows: 1000}).X); math.Abs(got.Delta-want.Delta) > 0.12 {
			t.Errorf("%s: Δ is %v, and %v in the sample", name, got.Delta, want.Delta)
		}
	}
}

func TestOverlapOfAPath(t *testing.T) {
	path, err := datasets.FromArcs(5, []datasets.Arc{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}})
	if got := MeasureOverlap(path.X); err != nil || got != (Overlap{Delta: 0.5, ConflictDegree: 1.5}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRealDataReplacesItsStandIn(t *testing.T) {
	dir := realdata.Path(t, "papers")
	for want, s := range map[string]Source{
		"x (real) 35000": {Name: "ijcnn1"}, "x (real, subset) 100": {Name: "ijcnn1", Rows: 100},
		"x (stand-in) 35000": {Name: "ijcnn1-standin"}, "x (real) 72172": {Name: "wordassociation-2011"},
	} {
		if f := load(t, dir, s).Facts; fmt.Sprint(f.Qualify("x"), " ", f.Rows) != want {
			t.Errorf("%+v: got %+v, want %s", s, f, want)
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

func TestStandardize(t *testing.T) {
	w, err := (&Loader{}).Load(Problem{Source: Source{Name: "millionsong", Rows: 200, Features: 3}, Loss: solvers.Squared, Standardize: true})
	if err != nil {
		t.Fatal(err)
	}
	for j := range 3 {
		_, column := w.X.Transpose().Row(j)
		if mean, variance := stat.PopMeanVariance(column, nil); math.Abs(mean)+math.Abs(variance-1)+math.Abs(stat.Mean(w.Labels, nil)) > 1e-12 {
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
		w, err := loader.Load(Problem{Source: Source{Name: path}, Loss: solvers.Logistic})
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
	for rows, want := range map[int]string{1000: "1,000 × 5", 999: "999 × 5, 99% of the rows", 124: "124 × 5, 12% of the rows", 1: "1 × 5, 0.1% of the rows"} {
		if got := (Facts{Rows: rows, Features: 5, PublishedRows: 1000}).Scale(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

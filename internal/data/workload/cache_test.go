package workload

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/testkit/vary"
	"github.com/vrbench/vrbench/solvers"
)

// newCaches returns a function that describes what a loader makes of a problem, with caches that start empty.
func newCaches(t *testing.T, dataDir string) func(Problem) string {
	loader := &Loader{DataDir: dataDir, Cache: diskcache.Dir(t.TempDir()), Notef: func(string, ...any) {}}
	return func(p Problem) string {
		w, err := loader.Load(p)
		if err != nil {
			return err.Error()
		}
		optimum, err := w.Certify(t.Context())
		return fmt.Sprint(w.Facts, w.Summary, w.Lambda, optimum, err)
	}
}

// This covers the parsed copy, the narrowed copy, the facts that they keep, and the optimum.
func TestNoCacheAnswersForAnotherProblem(t *testing.T) {
	dir := t.TempDir()
	sparse := write(t, dir, "rows.svm", manyRows("%d 1:0.5 %d:%d"))
	other := write(t, dir, "other.svm", manyRows("%d 1:0.25 %d:%d"))
	table := write(t, dir, "rows.csv", "y,a,b,x\n"+manyRows("%d,0.5,%d,%d")+"1,2,bad,4\n")
	var bases []Problem
	for _, s := range []Source{
		{Name: sparse, Rows: 100},
		{Name: sparse, Rows: 100, MaxFeatures: 5},
		{Name: table, Rows: 100, MaxFeatures: 2, Read: datasets.ReadOptions{SkipBadRows: true}},
		{Name: "zipf", Rows: 100, Features: 30, Nonzeros: 3},
	} {
		p := Problem{Source: s, Loss: solvers.Logistic}
		if _, err := (&Loader{Notef: t.Logf}).Load(p); err != nil {
			t.Fatal(err)
		}
		bases = append(bases, p)
	}
	given := vary.Values{"Source.Name": other, "Loss": solvers.Squared, "Test": other, "Holdout": 0.2}
	vary.CheckCache(t, bases, given, func() func(Problem) string { return newCaches(t, "") },
		"Source.Read.Labelled") // Load sets it from the loss.
}

func TestAFilesFaultIsRememberedOnlyForItsReading(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "ijcnn1.tr", "1 1:1\n-1 2:1\n1 1:0.52:1\n")
	vary.CheckCache(t, []datasets.ReadOptions{{}}, nil, func() func(datasets.ReadOptions) string {
		load := newCaches(t, dir)
		return func(o datasets.ReadOptions) string {
			return load(Problem{Source: Source{Name: "ijcnn1", Read: o}, Loss: solvers.Logistic})
		}
	}, "Format", "Labelled") // The catalogue's files are known by their names.
}

func TestAFilesSubsetFollowsTheSeed(t *testing.T) {
	path := write(t, t.TempDir(), "rows", manyRows("%d %d:%d"))
	digest := func(seed uint64) string { return load(t, "", Source{Name: path, Rows: 20, Seed: seed}).Facts.Digest }
	if first, again, other := digest(1), digest(1), digest(2); again != first || other == first {
		t.Errorf("the seeds 1, 1 and 2 give %s, %s and %s", first, again, other)
	}
}

func TestRowsAreNormalisedLast(t *testing.T) {
	source := Source{Name: "millionsong", Rows: 20, Features: 3}
	w, err := (&Loader{}).Load(Problem{Source: source, Loss: solvers.Squared, Standardize: true, Normalize: true})
	if err != nil {
		t.Fatal(err)
	}
	if _, row := w.X.Row(0); !scalar.EqualWithinAbs(floats.Norm(row, 2), 1, 1e-12) {
		t.Errorf("the first row is %v", row)
	}
}

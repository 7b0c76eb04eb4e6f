package workload

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/solvers"
)

// loadPair loads two texts, the second time from the cache. A table's name ends in .csv.
func loadPair(t *testing.T, training, test string, p Recipe) (w *Workload, err error) {
	dir := t.TempDir()
	name := func(stem, text string) string {
		if strings.Contains(text, ",") {
			return write(t, dir, stem+".csv", text)
		}
		return write(t, dir, stem+".svm", text)
	}
	p.Source.Name, p.Test = name("training", training), name("test", test)
	if p.Loss == "" {
		p.Loss = solvers.Logistic
	}
	loader := &Loader{Cache: diskcache.Dir(t.TempDir()), Notef: t.Logf}
	if _, err := loader.Load(p); err != nil {
		return nil, err
	}
	return loader.Load(p)
}

func TestTestRowsAreReadAsTheTrainingRowsWere(t *testing.T) {
	const (
		oneBased = "1 1:1 2:1\n2 3:1\n"
		named    = "y,id,a,b\nno,k1,1,2\nyes,k2,3,6\nno,k3,2,4\n"
		headless = "0,1,1,2.5\n1,3,1,4\n1,3,1,5\n"
	)
	reading := func(o datasets.ReadOptions) Recipe { return Recipe{Source: Source{Read: o}} }
	ignoring := reading(datasets.ReadOptions{IgnoreColumns: []string{"n"}})
	unit, standard := Recipe{Normalize: true}, Recipe{Standardize: true, Loss: solvers.Squared}
	narrowed := Recipe{Source: Source{MaxFeatures: 1}, Normalize: true}
	for name, c := range map[string]struct {
		training, test string
		Recipe
		want []float64 // The first row's label and values.
	}{
		"narrower":            {oneBased, "2 1:5\n", Recipe{}, []float64{2, 5, 0, 0}},
		"wider":               {oneBased, "1 2:3 9:4\n", unit, []float64{1, 0, 0.6, 0}},
		"index 0 in training": {"1 0:1\n2 2:1\n", "1 1:5 2:6\n", Recipe{}, []float64{1, 0, 5, 6}},
		"both from 0": {
			"1 1:1\n2 2:1\n", "1 0:4 1:3\n", reading(datasets.ReadOptions{Base: "0"}), []float64{1, 4, 3, 0},
		},
		"the label elsewhere":  {named, "B,A,Y\n7,8,yes\n", Recipe{}, []float64{1, 8, 7}},
		"a guessed label":      {"won,a\n1,5\n0,6\n1,7\n", "a,won\n0,1\n1,1\n", Recipe{}, []float64{1, 0}},
		"another label's name": {named, "target,y,a,b\n1,no,7,8\n", Recipe{}, []float64{-1, 7, 8}},
		"ids that were kept": {
			"y,id,a\n0,5,1\n1,5,2\n", "y,id,a\n1,6,3\n0,7,4\n1,8,5\n", Recipe{}, []float64{1, 6, 3},
		},
		"ignored in training":       {"y,a,n\n0,1,p\n1,2,q\n", "y,a\n1,3\n", ignoring, []float64{1, 3}},
		"ignored in test":           {"y,a\n0,1\n1,2\n", "n,y,a\np,1,3\n", ignoring, []float64{1, 3}},
		"names that differ in case": {"y,a,A\n0,1,2\n1,2,3\n", "y,A,a\n1,3,4\n", Recipe{}, []float64{1, 4, 3}},
		"names that are not UTF-8": {
			"y,\xea,\xef\n0,1,2\n1,2,3\n", "y,\xef,\xea\n1,3,4\n", Recipe{}, []float64{1, 4, 3},
		},
		"classes that are not UTF-8": {"\xca\xc7 1:1\n\xb7\xf1 1:2\n", "\xb7\xf1 1:3\n", Recipe{}, []float64{-1, 3}},
		"a row that counts up":       {headless, "0,1,2,3\n1,0.5,1,1\n", Recipe{}, []float64{0, 1, 2, 3}},
		"a header that counts up":    {"0,1,2,3\n" + headless, "0,1,2,3\n1,5,6,7\n", Recipe{}, []float64{1, 5, 6, 7}},
		"only the earlier word":      {"ham 1:1\nspam 2:1\n", "HAM 1:2\n", Recipe{}, []float64{-1, 2, 0}},
		"columns reordered":          {named, "y,b,a\nyes,7,8\nno,1,1\n", Recipe{}, []float64{1, 8, 7}},
		"ids that repeat":            {named, "y,id,a,b\nno,5,7,8\nno,5,1,1\n", Recipe{}, []float64{-1, 7, 8}},
		"a further column":           {named, "y,a,c,b\nno,3,9,4\nyes,1,x,1\n", unit, []float64{-1, 0.6, 0.8}},
		"no headers":                 {headless, "1,5.5,6,7\n", Recipe{}, []float64{1, 5.5, 6, 7}},
		"training's moments":         {"y,a,b\n1,1,5.5\n3,5,5.5\n", "7,9,6.5\n", standard, []float64{5, 3, 6.5}},
		"standardised and wider": {
			"1 1:1\n2 1:5\n", "1 1:9 2:4\n", Recipe{Standardize: true, Normalize: true}, []float64{1, 0.6},
		},
		"training's frequent features": {
			"1 1:1 3:1\n2 3:1\n", "1 1:1 3:-2 7:1\n1 1:1\n1 1:1\n", narrowed, []float64{1, -1},
		},
	} {
		w, err := loadPair(t, c.training, c.test, c.Recipe)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		_, row := w.Test.X.ToDense().Row(0)
		if got := slices.Concat(w.Test.Labels[:1], row); !floats.EqualApprox(got, c.want, 1e-15) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestTestRowsThatDoNotMatchAreRefused(t *testing.T) {
	const sparse, named = "0 1:1\n1 2:1\n", "y,a,b\n0,1,2\n1,3,6\n"
	for want, c := range map[string][2]string{
		"test row 2 has the label -1":    {sparse, "1 1:1\n-1 1:1\n"},
		`class "eggs" is not among`:      {"ham 1:1\nspam 2:1\n", "eggs 1:1\nham 1:1\n"},
		"both be words":                  {sparse, "ham 1:1\n"},
		"it is a table":                  {sparse, named},
		`column "b" is a feature`:        {named, "y,a\n0,1\n"},
		"it has no labels: the training": {named, "a,b\n0,1\n"},
		`it has no labels: column "y"`:   {named, "y,a,b\n?,1,2\n,3,4\n"},
		"so it has no labels or":         {named, "1.5,2\n"},
		"has no label":                   {sparse, "1:1 2:1\n"},
		"give --index-base 0":            {"1 1:1\n-1 2:1\n", "1 0:1\n-1 1:1\n"},
		"it has 4, and that has 3":       {named, "0,1.5,2,7\n"},
		"test.svm:2: entry \"2\" is not": {sparse, "1 1:1\n1 2\n"},
	} {
		if _, err := loadPair(t, c[0], c[1], Recipe{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestATestFilesCopyFollowsItsTrainingFile(t *testing.T) {
	dir := t.TempDir()
	test := write(t, dir, "test.csv", "y,a,b\n1,7,8\n"+manyRows("%d,%d,%d"))
	loader := &Loader{Cache: diskcache.Dir(t.TempDir()), Notef: t.Logf}
	for header, want := range map[string][]float64{"y,a,b": {7, 8}, "y,b,a": {8, 7}} {
		source := Source{Name: write(t, dir, "training.csv", header+"\n0,1,2\n1,3,4\n")}
		w, err := loader.Load(Recipe{Source: source, Loss: solvers.Logistic, Test: test})
		if err != nil {
			t.Fatal(err)
		}
		if _, row := w.Test.X.ToDense().Row(0); !slices.Equal(row, want) {
			t.Errorf("%s: the first row is %v", header, row)
		}
	}
}

func TestAHoldoutPartsTheRows(t *testing.T) {
	var text strings.Builder
	for i := range 50 {
		fmt.Fprintf(&text, "%d 1:%d\n", i, i*i) // A row is known by its label.
	}
	path := write(t, t.TempDir(), "a.svm", text.String())
	p := Recipe{Source: Source{Name: path}, Loss: solvers.Squared, Holdout: 0.2}
	load := func(seed uint64) *Workload {
		p.Source.Seed = seed
		w, err := (&Loader{Notef: t.Logf}).Load(p)
		if err != nil {
			t.Fatal(err)
		}
		return w
	}
	w := load(1)
	all := slices.Sorted(slices.Values(slices.Concat(w.Labels, w.Test.Labels)))
	if len(all) != 50 || len(slices.Compact(all)) != 50 || w.Facts.Test.Rows != 10 || w.Lambda != 1.0/40 {
		t.Errorf("%v are held out of %v, and λ is %v", w.Test.Labels, w.Labels, w.Lambda)
	}
	if load(1).Facts != w.Facts || load(2).Facts.Test == w.Facts.Test {
		t.Error("the rows do not follow the seed")
	}

	// Only the training rows have mean 0.
	p.Standardize = true
	scaled := load(1)
	if shift := w.Test.Labels[0] - scaled.Test.Labels[0]; math.Abs(shift-floats.Sum(w.Labels)/40) > 1e-12 {
		t.Errorf("the labels are shifted by %v", shift)
	}
}

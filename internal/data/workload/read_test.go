package workload

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/solvers"
)

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// manyRows fills a pattern's label and two numbers at random, until the text is worth a cached copy.
func manyRows(pattern string) string {
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for text.Len() < 300_000 {
		fmt.Fprintf(&text, pattern+strings.Repeat(" ", 100)+"\n", rng.IntN(2), 2+rng.IntN(50), rng.IntN(9))
	}
	return text.String()
}

func TestTheCopyGivesWhatTheFileGives(t *testing.T) {
	defer func(piece, head int) { pieceSize, headSize = piece, head }(pieceSize, headSize)
	pieceSize, headSize = 50_000, 1000
	sparse := manyRows("%d 1:0.123456789 %d:%d")
	for name, content := range map[string]string{
		"sparse.svm":     sparse,
		"widens.svm":     sparse + "2 900:1",
		"late-zero.svm":  sparse + "1 0:1\n",
		"late-fault.svm": sparse + "1 1:0.52:1\n",
		"table.csv":      "y,a,b,c\n" + manyRows("%d,0.123456789,%d,%d"),
		"guessed.csv":    manyRows("%d,%d,%d"),
		"comments.csv":   "y,a,b\n" + manyRows("%d,%d,%d\n# so far"),
		"graph.edges":    manyRows("100000%d 100001%d%d"),
	} {
		path, cache := write(t, t.TempDir(), name, content), diskcache.Dir(t.TempDir())
		for _, s := range []Source{{}, {Rows: 500, Seed: 3}, {Rows: 500, MaxFeatures: 2}} {
			for _, world := range []*mpi.World{nil, {Rank: 0, Size: 4}, {Rank: 2, Size: 4}} {
				s.Name = path
				want, wantErr := (&Loader{World: world, Notef: t.Logf}).Data(s)
				got, err := (&Loader{World: world, Cache: cache, Notef: t.Logf}).Data(s)
				if fmt.Sprint(err) != fmt.Sprint(wantErr) || (err != nil) != (name == "late-fault.svm") {
					t.Fatalf("%+v: got the error %v, want %v", s, err, wantErr)
				}
				if err == nil && (got.Facts != want.Facts || !reflect.DeepEqual(got.Summary, want.Summary)) {
					t.Errorf("%+v, %v: got %+v %+v, want %+v %+v",
						s, world, got.Facts, got.Summary, want.Facts, want.Summary)
				}
			}
		}
	}
}

func TestTheWholeFileDecidesTheLabel(t *testing.T) {
	defer func(piece, head int) { pieceSize, headSize = piece, head }(pieceSize, headSize)
	pieceSize, headSize = 50_000, 1000
	rows := func(pair ...string) string { return strings.Repeat(pair[0]+"\n"+pair[1]+"\n", 25_000) }
	for name, c := range map[string]struct {
		content string
		label   int // Its column from 1, or 0 if it must be asked for.
	}{
		"the last gains a third":  {rows("0,5,3", "1,6,4") + "1,5,9\n", 1},
		"the first gains a third": {rows("0,5,3", "1,6,4") + "2,5,3\n", 3},
		"sorted by the label":     {rows("0,5,3", "1,6,3") + rows("2,5,4", "3,6,4"), 3},
		"both keep two":           {rows("0,5,3", "1,6,4"), 0},
		"the last gains a second": {rows("0,5,3", "1,6,3") + "1,5,4\n", 0},
		"two in each piece":       {rows("0,5,3", "0,6,3") + rows("1,5,3", "1,6,3") + rows("2,5,3", "2,6,3"), 0},
	} {
		path, cache := write(t, t.TempDir(), "rows.csv", c.content), diskcache.Dir(t.TempDir())
		for _, l := range []*Loader{{}, {Cache: cache}, {Cache: cache, World: &mpi.World{Rank: 2, Size: 4}}} {
			l.Notef = func(string, ...any) {}
			s := Source{Name: path, Rows: 50}
			got, err := l.Data(s)
			if _, asked := errors.AsType[*datasets.LabelError](err); asked != (c.label == 0) {
				t.Fatalf("%s: got %v", name, err)
			}
			if err != nil {
				continue
			}
			s.Read.LabelColumn = fmt.Sprint(c.label)
			if want, err := l.Data(s); err != nil || got.Facts != want.Facts {
				t.Errorf("%s: got %+v, want %+v, %v", name, got.Facts, want, err)
			}
		}

		// The copy that classes have settled must not answer for regression.
		regression := Recipe{Source: Source{Name: path}, Loss: solvers.Squared}
		_, err := (&Loader{Cache: cache, Notef: t.Logf}).Load(regression)
		if _, asked := errors.AsType[*datasets.LabelError](err); !asked {
			t.Errorf("%s: under squared loss, got %v", name, err)
		}
	}
}

func TestNamesThatAreNotUTF8HaveCopiesOfTheirOwn(t *testing.T) {
	path := write(t, t.TempDir(), "rows.csv", "\xea,\xef,b\n7,8,9\n"+manyRows("%d,%d,%d"))
	l := &Loader{Cache: diskcache.Dir(t.TempDir()), Notef: t.Logf}
	for name, want := range map[string]float64{"\xea": 7, "\xef": 8} {
		data, err := l.Data(Source{Name: path, Read: datasets.ReadOptions{LabelColumn: name}})
		if err != nil || data.Labels[0] != want {
			t.Errorf("%q: got %+v, %v", name, data, err)
		}
	}
}

func TestPiecesDoNotCutQuotedCells(t *testing.T) {
	defer func(piece, head int) { pieceSize, headSize = piece, head }(pieceSize, headSize)
	pieceSize, headSize = 50_000, 1000
	// The head ends between rows, and the first piece inside a cell.
	rows := strings.Repeat("1,2,3,one\n", 4000) + "0,2,3,\"one" + strings.Repeat("\nmore", 60_000) + "\"\n"
	path := write(t, t.TempDir(), "notes.csv", "y,a,b,note\n"+rows)
	for _, skip := range []bool{false, true} {
		s := Source{Name: path, Read: datasets.ReadOptions{IgnoreColumns: []string{"note"}, SkipBadRows: skip}}
		got, err := (&Loader{Cache: diskcache.Dir(t.TempDir()), Notef: t.Logf}).Data(s)
		if want := strings.Count(rows, "one"); err != nil || got.Facts.Rows != want || got.Summary.Skipped != 0 {
			t.Errorf("got %+v, %v, want %d rows", got, err, want)
		}
	}
}

func TestALossOverrulesAGuessedGraph(t *testing.T) {
	pairs, sparse := manyRows("1%d%d %d"), manyRows("%d %d:%d")
	for _, c := range []struct {
		content string
		copies  int // After a reading without a loss, and one with.
	}{
		{"12 3\n15 4\n18 6\n", 0},
		{pairs, 1},
		{pairs + "12.5 3\n", 0}, // As a graph it fails.
		{sparse, 1},
	} {
		cache := t.TempDir()
		l := &Loader{Cache: diskcache.Dir(cache), Notef: t.Logf}
		s := Source{Name: write(t, t.TempDir(), "rows.txt", c.content)}
		_, _ = l.Data(s) // It leaves the copy that must not mislead.
		w, err := l.Load(Recipe{Source: s, Loss: solvers.Squared})
		if _, asked := errors.AsType[*datasets.LabelError](err); asked != (c.content != sparse) {
			t.Fatalf("%.20q: got %+v, %v", c.content, w, err)
		}
		copies, _ := filepath.Glob(filepath.Join(cache, "parsed", strings.Repeat("?", 32)))
		if len(copies) != c.copies {
			t.Errorf("%.20q: the copies are %v, want %d", c.content, copies, c.copies)
		}
	}
}

func TestKeptColumnsHaveACopyOfTheirOwn(t *testing.T) {
	var text strings.Builder
	for k := range 30_000 {
		fmt.Fprintf(&text, "%d,%d,0.5\n", k%2, k)
	}
	path := write(t, t.TempDir(), "rows.csv", "y,id,a\n"+text.String())
	l := &Loader{Cache: diskcache.Dir(t.TempDir()), Notef: t.Logf}
	for _, keep := range [][]string{nil, {"id"}, nil} {
		data, err := l.Data(Source{Name: path, Read: datasets.ReadOptions{KeepColumns: keep}})
		if err != nil || data.Facts.Features != 1+len(keep) {
			t.Errorf("keeping %v: got %+v, %v", keep, data, err)
		}
	}
}

func TestConcurrentLoadsShareOneCopy(t *testing.T) {
	path, cache := write(t, t.TempDir(), "rows", manyRows("%d %d:%d")), t.TempDir()
	var loads sync.WaitGroup
	for k := range 4 {
		loads.Go(func() {
			data, err := (&Loader{Cache: diskcache.Dir(cache), Notef: t.Logf}).Data(Source{Name: path, Rows: k + 1})
			if err != nil || data.Facts.Rows != k+1 {
				t.Errorf("got %+v, %v", data, err)
			}
		})
	}
	loads.Wait()
	if copies, _ := filepath.Glob(filepath.Join(cache, "parsed", strings.Repeat("?", 32))); len(copies) != 1 {
		t.Errorf("the copies are %v", copies)
	}
}

func TestNarrowingKeepsTheMostFrequentFeatures(t *testing.T) {
	path := write(t, t.TempDir(), "rows", "1 1:1 5:2 9:3\n-1 5:4 7:5 9:6\n1 9:7\n")
	got := load(t, "", Source{Name: path, MaxFeatures: 2})
	_, _, values := got.X.ToDense().Raw()
	if !slices.Equal(values, []float64{2, 3, 4, 6, 0, 7}) || got.Facts.Qualify("x") != "x (narrowed)" {
		t.Errorf("got %v, %+v", values, got.Facts)
	}
	dir := lookalikes(t)
	for want, s := range map[string]Source{
		"x (narrowed from real) 35000 1":   {Name: "ijcnn1", MaxFeatures: 1},
		"x (real) 35000 22":                {Name: "ijcnn1", MaxFeatures: 22, Features: 3},
		"x (stand-in) 35000 22":            {Name: "ijcnn1-standin", MaxFeatures: 1},
		"x (narrowed from real) 1000 1050": {Name: "wordassociation-2011", Rows: 1000, MaxFeatures: 50},
	} {
		if f := load(t, dir, s).Facts; fmt.Sprint(f.Qualify("x"), " ", f.Rows, f.Features) != want {
			t.Errorf("%+v: got %+v, want %s", s, f, want)
		}
	}
}

func TestASoundFormIsPreferred(t *testing.T) {
	dir, cache := t.TempDir(), diskcache.Dir(t.TempDir())
	expect := func(wantFormat datasets.Format, want string) {
		t.Helper()
		said := ""
		notef := func(format string, args ...any) { said += fmt.Sprintf(format, args...) }
		data, err := (&Loader{DataDir: dir, Cache: cache, Notef: notef}).Data(Source{Name: "susy"})
		said += fmt.Sprint(err)
		if !strings.Contains(said, want) || (err != nil) != (wantFormat == "") ||
			err == nil && data.Summary.Format != wantFormat {
			t.Errorf("got %+v and %q, want %q", data, said, want)
		}
	}
	write(t, dir, "SUSY.xz", "1 1:0.52:1\n")
	expect("", "gets a sound file")
	if err := os.Mkdir(cache.Downloads(), 0o700); err != nil {
		t.Fatal(err)
	}
	write(t, cache.Downloads(), "SUSY.csv.gz", "1,2\n0,3\n")
	expect(datasets.CSV, "passing over "+filepath.Join(dir, "SUSY.xz"))
	write(t, dir, "SUSY.bz2", "1 1:nan\n")
	expect(datasets.CSV, "in place of a faulty file")
}

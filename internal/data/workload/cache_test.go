package workload

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/verbatim"
	"github.com/vrbench/vrbench/internal/testkit/vary"
	"github.com/vrbench/vrbench/solvers"
)

// newCaches returns a function that describes what a loader makes of a problem, with caches that start empty.
func newCaches(t *testing.T, dataDir string) func(Recipe) string {
	loader := &Loader{DataDir: dataDir, Cache: diskcache.Dir(t.TempDir()), Notef: func(string, ...any) {}}
	return func(p Recipe) string {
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
	var bases []Recipe
	for _, s := range []Source{
		{Name: sparse, Rows: 100},
		{Name: sparse, Rows: 100, MaxFeatures: 5},
		{Name: table, Rows: 100, MaxFeatures: 2, Read: datasets.ReadOptions{SkipBadRows: true}},
		{Name: "zipf", Rows: 100, Features: 30, Nonzeros: 3},
	} {
		p := Recipe{Source: s, Loss: solvers.Logistic}
		if _, err := (&Loader{Notef: t.Logf}).Load(p); err != nil {
			t.Fatal(err)
		}
		bases = append(bases, p)
	}
	given := vary.Values{"Source.Name": other, "Loss": solvers.Squared, "Test": other, "Holdout": 0.2}
	vary.CheckCache(t, bases, given, func() func(Recipe) string { return newCaches(t, "") },
		"Source.Read.Labelled", "Source.Read.Regression") // Load sets them from the loss.
}

// A writer draws a file of about so many bytes. Its words are the names of columns, classes or vertices.
type writer func(rng *rand.Rand, words []string, size int) string

// lines joins lines, to which blanks are added so that a few rows are worth a copy.
func lines(size int, line func() string) string {
	var text strings.Builder
	for text.Len() < size {
		text.WriteString(line() + strings.Repeat(" ", 150) + "\n")
	}
	return text.String()
}

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func drawClasses(rng *rand.Rand, words []string) []string {
	return oneOf(rng, words[:2], words[:2], []string{"0", "1"}, []string{"-1", "1"})
}

func libsvmText(rng *rand.Rand, words []string, size int) string {
	classes, width := drawClasses(rng, words), oneOf(rng, 2, 300)
	return lines(size, func() string {
		return fmt.Sprintf("%s 1:%s %d:2", oneOf(rng, classes...), oneOf(rng, "0.5", "0", "-0"), 2+rng.IntN(width))
	}) + oneOf(rng, "", "", classes[0]+" 0:1\n", classes[1]+" 900:1", "1 1:nan\n")
}

func tableText(delimiter string) writer {
	return func(rng *rand.Rand, words []string, size int) string {
		classes := drawClasses(rng, words)
		row := func(cells ...string) string { return strings.Join(cells, delimiter) }
		header := row(oneOf(rng, "label", "label", "kind"), words[0], words[1], words[2])
		return header + "\n" + lines(size, func() string {
			return row(oneOf(rng, classes...), fmt.Sprint(rng.NormFloat64()), oneOf(rng, "0", "-0", "3"), "1")
		}) + oneOf(rng, "", "", "# the end\n", row(classes[0], "", "1", "1"), row(words[2], "1", "1", "1"))
	}
}

func edgesText(rng *rand.Rand, words []string, size int) string {
	prefixes := oneOf(rng, words, []string{"1"})
	id := func() string { return fmt.Sprint(oneOf(rng, prefixes...), rng.IntN(40)) }
	return lines(size, func() string { return id() + " " + id() })
}

func matrixText(rng *rand.Rand, _ []string, size int) string {
	entries := lines(size, func() string { return fmt.Sprint(1+rng.IntN(40), 1+rng.IntN(40), 0.5) })
	return fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n40 %d %d\n%s",
		oneOf(rng, 40, 50), strings.Count(entries, "\n"), entries)
}

func adjacencyText(rng *rand.Rand, _ []string, size int) string {
	lists := lines(size, func() string { return fmt.Sprint(rng.IntN(20), 20+rng.IntN(20)) })
	return fmt.Sprintf("%d\n%s", strings.Count(lists, "\n"), lists)
}

// bvGraph has 8 nodes, each with an arc to the next one or, at the end, to the one before. Zeros follow them.
func bvGraph(_ *rand.Rand, _ []string, size int) string {
	// The degree 1 is 010 in γ. The gaps +1 and −1 are 011 and 010 in ζ₁.
	var bits uint64 = 0b010011_010011_010011_010011_010011_010011_010011_010010
	return string(binary.BigEndian.AppendUint64(nil, bits<<16)) + strings.Repeat("\x00", size)
}

const bvProperties = "graphclass=BVGraph\nnodes=8\narcs=8\nwindowsize=0\nminintervallength=0\nzetak=1\n"

// answer is all that a user can learn from loading a problem. Its second result is the error alone.
func answer(cache diskcache.Dir, p Recipe) (string, error) {
	var notes []string
	notef := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	w, err := (&Loader{Cache: cache, Notef: notef}).Load(p)
	if err != nil {
		return fmt.Sprintf("%q %q", notes, err), err
	}
	all := fmt.Sprintf("%q %#v %#v %s", notes, w.Facts, w.Summary, w.Digest())
	if w.Test != nil {
		all += " " + w.Test.Digest()
	}
	return all, nil
}

func TestACopyNeverChangesAnAnswer(t *testing.T) {
	defer func(size int) { pieceSize = size }(pieceSize)
	pieceSize = 100_000
	const seeds = 4
	for suffix, draw := range map[string]writer{
		".svm": libsvmText, ".csv": tableText(","), ".tsv": tableText("\t"), ".txt": tableText(" "),
		".edges": edgesText, ".mtx": matrixText, ".graph-txt": adjacencyText, ".graph": bvGraph,
	} {
		loaded := 0
		for seed := range uint64(seeds) {
			rng := rand.New(rand.NewPCG(seed, xxh3.HashString(suffix)))
			words := oneOf(rng,
				[]string{"\xea\xee\xf2", "\xef\xe5\xf1", "\xec\xfb\xf8"}, // cp1251
				[]string{"\xca\xc7", "\xb7\xf1", "\xc4\xe3"},             // GBK
				[]string{"кот", "пес", "\ufffd"})
			dir, cache := t.TempDir(), diskcache.Dir(t.TempDir())
			file := func(name string, size int) string { return write(t, dir, name+suffix, draw(rng, words, size)) }
			write(t, dir, "rows.properties", bvProperties)

			// The larger size is read in pieces. The test file has the same classes, and may have a copy too.
			base := Recipe{Source: Source{Name: file("rows", []int{270_000, headSize + 2*pieceSize}[seed%2])}}
			test := write(t, dir, "test"+suffix, firstLines(t, base.Source.Name, oneOf(rng, 50, 1_000_000)))
			for range 3 { // They share the cache, so one problem's copy may mislead the next.
				p := base
				p.Source.Rows, p.Source.Seed = oneOf(rng, 0, 0, 5, 500), rng.Uint64()
				p.Source.MaxFeatures = oneOf(rng, 0, 0, 2)
				p.Source.Read.SkipBadRows = rng.IntN(2) == 0
				switch suffix {
				case ".csv", ".tsv", ".txt":
					p.Source.Read.IgnoreColumns = oneOf(rng, nil, words[:1], words[1:2])
					p.Source.Read.LabelColumn = oneOf(rng, "", "", "1", words[2])
					fallthrough
				case ".svm":
					p.Loss = oneOf(rng, solvers.Logistic, solvers.Squared)
					if p.Test = oneOf(rng, test, test, ""); p.Test == "" {
						p.Holdout = oneOf(rng, 0, 0.25)
					}
				default:
					p.Loss = solvers.VertexCover
				}

				want, err := answer("", p)
				for _, load := range []string{"first", "second"} {
					if got, _ := answer(cache, p); got != want {
						t.Fatalf("seed %d, the %s load of %+v:\n got %s\nwant %s", seed, load, p, got, want)
					}
				}
				copies, _ := filepath.Glob(filepath.Join(string(cache), "parsed", strings.Repeat("?", 32)))
				if err == nil && copies != nil {
					loaded++
				}
			}
		}
		if loaded < 3 {
			t.Errorf("%s: only %d problems were loaded from a copy, so little was tested", suffix, loaded)
		}
	}
}

func TestOptionsThatAreNotUTF8HaveCopiesOfTheirOwn(t *testing.T) {
	const cat, dog = "\xea\xee\xf2", "\xef\xe5\xf1" // In cp1251.
	path := write(t, t.TempDir(), "rows.csv", "label,"+cat+","+dog+"\n"+manyRows("%d,%d,%d"))
	cache := diskcache.Dir(t.TempDir())
	for _, ignored := range []string{cat, dog} {
		read := datasets.ReadOptions{IgnoreColumns: []string{ignored}}
		p := Recipe{Source: Source{Name: path, Read: read}, Loss: solvers.Logistic}
		want, _ := answer("", p)
		if got, err := answer(cache, p); err != nil || got != want {
			t.Errorf("without %q:\n got %s\nwant %s", ignored, got, want)
		}
	}
}

func firstLines(t *testing.T, path string, count int) string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	all := strings.SplitAfter(string(content), "\n")
	return strings.Join(all[:min(count, len(all))], "")
}

func TestACommandReachesOtherRanksAsItIs(t *testing.T) {
	const cat = "\xea\xee\xf2" // In cp1251.
	read := datasets.ReadOptions{LabelColumn: cat, IgnoreColumns: []string{cat}}
	base := command{
		Load:  &Recipe{Source: Source{Name: cat, Skew: new(0.0), Read: read}, Test: cat, Lambda: WeightOverRows(2)},
		Solve: &solvers.Options{},
	}
	for _, c := range vary.Fields(*base.Load, nil) {
		base.Load = &c.Value
		var got command
		message, err := verbatim.Marshal(base)
		if err := errors.Join(err, verbatim.Unmarshal(message, &got)); err != nil || !reflect.DeepEqual(got, base) {
			t.Errorf("%s: got %+v, %v", c.Path, got.Load, err)
		}
	}
}

func TestAFilesFaultIsRememberedOnlyForItsReading(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "ijcnn1.tr", "1 1:1\n-1 2:1\n1 1:0.52:1\n")
	vary.CheckCache(t, []datasets.ReadOptions{{}}, nil, func() func(datasets.ReadOptions) string {
		load := newCaches(t, dir)
		return func(o datasets.ReadOptions) string {
			return load(Recipe{Source: Source{Name: "ijcnn1", Read: o}, Loss: solvers.Logistic})
		}
	}, "Format", "Labelled", "Regression", "NoLabel", // The catalogue's files are known by their names.
		"Positive") // It hides no fault.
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
	w, err := (&Loader{}).Load(Recipe{Source: source, Loss: solvers.Squared, Standardize: true, Normalize: true})
	if err != nil {
		t.Fatal(err)
	}
	if _, row := w.X.Row(0); !scalar.EqualWithinAbs(floats.Norm(row, 2), 1, 1e-12) {
		t.Errorf("the first row is %v", row)
	}
}

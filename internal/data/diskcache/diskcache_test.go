package diskcache

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/testkit/vary"
	"github.com/vrbench/vrbench/solvers"
)

var megabytes = flag.Int("megabytes", 200, "the size of BenchmarkLoad's file")

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// writeText writes about size bytes of rows like rcv1's, with eight digits to a value.
func writeText(tb testing.TB, path string, size int, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	var block []byte
	for len(block) < min(size, 10e6) {
		block = fmt.Append(block, 2*rng.IntN(2)-1)
		for j := 1 + rng.IntN(1200); j < 47_000; j += 1 + rng.IntN(1200) {
			block = fmt.Appendf(block, " %d:%.8g", j, rng.Float64()/4)
		}
		block = append(block, '\n')
	}
	file, err := os.Create(path)
	must(tb, err)
	for written := 0; written < size; written += len(block) {
		_, err := file.Write(block)
		must(tb, err)
	}
	must(tb, file.Close())
}

func allRows(total int) []int32 {
	rows := make([]int32, total)
	for k := range rows {
		rows[k] = int32(k)
	}
	return rows
}

func copyOf(path string) func(*Writer) (About, error) {
	return func(w *Writer) (About, error) {
		data, summary, err := datasets.ReadFile(path, datasets.ReadOptions{})
		if err != nil {
			return About{}, err
		}
		return About{Summary: summary}, w.Append(data)
	}
}

func TestOnlyOurOldCopiesAreListed(t *testing.T) {
	dir := Dir(t.TempDir())
	path := filepath.Join(t.TempDir(), "rows")
	writeText(t, path, 2*smallestFile, 1)
	_, _, err := dir.Parsed(Reading{Files: []string{path}, Reader: "r"}, allRows, t.Logf, copyOf(path))
	must(t, err)
	must(t, os.WriteFile(dir.path("parsed", "a user's"), []byte("not a copy"), 0o600))
	expect := func(reader string, all bool, want int) {
		t.Helper()
		if old, err := dir.OldCopies(reader, all); err != nil || len(old) != want {
			t.Errorf("got %v, %v, want %d", old, err, want)
		}
	}
	expect("r", false, 0)
	expect("r", true, 1)
	expect("newer", false, 1)
	must(t, os.Remove(path))
	expect("r", false, 1)
}

func TestParsedIsRebuiltWhenStaleOrDamaged(t *testing.T) {
	dir := Dir(t.TempDir())
	path := filepath.Join(t.TempDir(), "rows")
	load := func(wantParse bool, wantNote string) {
		t.Helper()
		parsed, notes := false, ""
		notef := func(format string, args ...any) { notes += fmt.Sprintf(format, args...) }
		got, _, err := dir.Parsed(Reading{Files: []string{path}}, allRows, notef, func(w *Writer) (About, error) {
			parsed = true
			return copyOf(path)(w)
		})
		must(t, err)
		want, _, err := datasets.ReadFile(path, datasets.ReadOptions{})
		must(t, err)
		if got.Digest() != want.Digest() || parsed != wantParse || !strings.Contains(notes, wantNote) {
			t.Errorf("parsed %v, notes %q, digest %s, want %s", parsed, notes, got.Digest(), want.Digest())
		}
	}
	writeText(t, path, 2*smallestFile, 1)
	load(true, "")
	load(false, "")
	writeText(t, path, 2*smallestFile, 2)
	load(true, "changed")
	copies, _ := filepath.Glob(filepath.Join(string(dir), "parsed", "*"))
	whole, err := os.ReadFile(copies[0])
	must(t, err)
	flipped := bytes.Clone(whole)
	flipped[len(flipped)/2] ^= 1
	edited := bytes.Replace(whole, []byte("Vertices"), []byte("Vortices"), 1)
	for _, damaged := range [][]byte{nil, whole[:len(whole)/2], flipped, edited} {
		must(t, os.WriteFile(copies[0], damaged, 0o600))
		load(true, "damaged")
		load(false, "")
	}
}

// copyWith returns what the cache knows of a reading, which is about if it has to make the copy.
func copyWith(t *testing.T, dir Dir, r Reading, about About) About {
	t.Helper()
	_, got, err := dir.Parsed(r, allRows, t.Logf, func(w *Writer) (About, error) {
		data, err := datasets.FromArcs(2, []datasets.Arc{{From: 0, To: 1}})
		must(t, err)
		return about, w.Append(data)
	})
	must(t, err)
	return got
}

func largeFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "rows")
	must(t, os.WriteFile(path, make([]byte, smallestFile), 0o600))
	return path
}

func TestACopyServesOnlyItsOwnReading(t *testing.T) {
	first, second := largeFile(t), largeFile(t)
	bases := []Reading{{Files: []string{first}}, {Files: []string{second}}}
	vary.CheckCache(t, bases, vary.Values{"Files": []string{first, second}}, func() func(Reading) string {
		dir := Dir(t.TempDir())
		return func(r Reading) string {
			named := About{Summary: datasets.Summary{Notes: []string{fmt.Sprint(r)}}}
			return copyWith(t, dir, r, named).Summary.Notes[0]
		}
	})
}

func TestACopyKeepsEveryFact(t *testing.T) {
	reading := Reading{Files: []string{largeFile(t)}}
	for _, c := range vary.Fields(About{}, nil) {
		dir := Dir(t.TempDir())
		copyWith(t, dir, reading, c.Value)
		if got := copyWith(t, dir, reading, About{}); !reflect.DeepEqual(got, c.Value) {
			t.Errorf("%s: got %+v, want %+v", c.Path, got, c.Value)
		}
	}
}

func TestACopyFollowsEveryFileOfItsReading(t *testing.T) {
	dir, reading := Dir(t.TempDir()), Reading{Files: []string{largeFile(t), largeFile(t)}}
	copyWith(t, dir, reading, About{})
	for k, path := range reading.Files {
		must(t, os.Chtimes(path, time.Time{}, time.Unix(1, 0)))
		if got := copyWith(t, dir, reading, About{Width: k + 1}); got.Width != k+1 {
			t.Errorf("the copy outlives a change to file %d", k)
		}
	}
}

func TestASecondProcessWaitsForTheCopy(t *testing.T) {
	dir := Dir(t.TempDir())
	path := filepath.Join(t.TempDir(), "rows")
	writeText(t, path, 2*smallestFile, 1)
	reading := Reading{Files: []string{path}}
	waiting, second := make(chan struct{}), make(chan error, 1)
	_, _, err := dir.Parsed(reading, allRows, t.Logf, func(w *Writer) (About, error) {
		go func() {
			_, _, err := dir.Parsed(reading, allRows, func(string, ...any) { close(waiting) },
				func(*Writer) (About, error) { return About{}, errors.New("the file was parsed twice") })
			second <- err
		}()
		select {
		case <-waiting:
		case err := <-second:
			t.Fatal("the second did not wait:", err)
		}
		return copyOf(path)(w)
	})
	must(t, err)
	must(t, <-second)
}

func TestACopyKeepsBytesThatAreNotUTF8(t *testing.T) {
	const cat, dog = "\xea\xee\xf2", "\xef\xe5\xf1" // In cp1251.
	dir, path := Dir(t.TempDir()), filepath.Join(t.TempDir(), cat)
	if err := os.Rename(largeFile(t), path); err != nil {
		t.Skip("this file system takes only UTF-8:", err)
	}
	names := slices.Repeat([]string{cat, dog}, 100_000)
	want := About{Summary: datasets.Summary{Header: names, Classes: names[:2], Notes: names[:1]}}
	copyWith(t, dir, Reading{Files: []string{path}}, want)
	if got := copyWith(t, dir, Reading{Files: []string{path}}, About{}); !reflect.DeepEqual(got, want) {
		t.Errorf("got the classes %q", got.Summary.Classes)
	}
	if old, err := dir.OldCopies("", false); old != nil || err != nil {
		t.Errorf("the copy has lost its source: %v, %v", old, err)
	}
}

func TestAnOptimumKeepsEveryField(t *testing.T) {
	dir := Dir(t.TempDir())
	for _, c := range vary.Fields(solvers.Optimum{}, nil) {
		must(t, dir.PutOptimum(c.Path, c.Value))
		if got, ok := dir.Optimum(c.Path); !ok || got != c.Value {
			t.Errorf("%s: got %+v, %v", c.Path, got, ok)
		}
	}
}

func TestEditedOptimumIsIgnored(t *testing.T) {
	dir := Dir(t.TempDir())
	want := solvers.Optimum{Value: 0.25, Bound: 1e-16}
	must(t, dir.PutOptimum("p", want))
	if got, ok := dir.Optimum("p"); !ok || got != want {
		t.Errorf("got %v, %v", got, ok)
	}
	text, err := os.ReadFile(dir.path("optima", "p"))
	must(t, err)
	must(t, os.WriteFile(dir.path("optima", "p"), bytes.Replace(text, []byte("0.25"), []byte("0.26"), 1), 0o600))
	if got, ok := dir.Optimum("p"); ok {
		t.Errorf("got %v", got)
	}
}

// BenchmarkLoad counts the bytes of the text in both cases.
func BenchmarkLoad(b *testing.B) {
	path := filepath.Join(b.TempDir(), "rows")
	writeText(b, path, *megabytes*1e6, 1)
	info, err := os.Stat(path)
	must(b, err)
	for k, dir := range []Dir{"", Dir(b.TempDir())} {
		load := func(b *testing.B) {
			var err error
			if dir == "" {
				_, _, err = datasets.ReadFile(path, datasets.ReadOptions{})
			} else {
				_, _, err = dir.Parsed(Reading{Files: []string{path}}, allRows, b.Logf, copyOf(path))
			}
			must(b, err)
		}
		b.Run([]string{"from=text", "from=cache"}[k], func(b *testing.B) {
			load(b)
			b.SetBytes(info.Size())
			for b.Loop() {
				load(b)
			}
		})
	}
}

package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ulikunitz/xz"

	"github.com/vrbench/vrbench/internal/spec"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(text), 0o666))
}

func newLog(t *testing.T, dir string) *Log {
	t.Helper()
	l, err := NewLog(dir)
	must(t, err)
	return l
}

// extend has a run of its own add samples with those seeds to r, and returns the path of its closed log.
func extend(t *testing.T, dir string, r *Record, seeds ...uint64) string {
	t.Helper()
	l := newLog(t, dir)
	for _, seed := range seeds {
		s := newRecord().Samples[0]
		s.Seed = seed
		must(t, l.AddSample(r, s))
	}
	must(t, l.Close())
	return strings.TrimSuffix(l.file.Name(), openEnding) + logEnding
}

func emptyRecord() *Record {
	r := newRecord()
	r.Samples = nil
	return r
}

// latest returns a folder's record, and the notes that reading it gave.
func latest(t *testing.T, dir string) (r *Record, notes []string) {
	t.Helper()
	notef := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	r, err := Open(dir, notef).Latest(newRecord().Key())
	must(t, err)
	return r, notes
}

func wantSeeds(t *testing.T, r *Record, want ...uint64) {
	t.Helper()
	var got []uint64
	for _, s := range cmp.Or(r, &Record{}).Samples {
		got = append(got, s.Seed)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the seeds are %v, want %v", got, want)
	}
}

func TestARecordSurvivesStorageAndAnEditor(t *testing.T) {
	dir, want := t.TempDir(), emptyRecord()
	path := extend(t, dir, want, math.MaxUint64, 2)
	stored := read(t, path)
	edited := "\ufeff" + strings.NewReplacer("\n", "\r\n", `":`, `": `).Replace(strings.TrimSpace(stored))
	for _, text := range []string{stored, edited} {
		write(t, path, text)
		if got, notes := latest(t, dir); !reflect.DeepEqual(got, want) || notes != nil {
			t.Errorf("got %+v and the notes %q, want %+v", got, notes, want)
		}
	}
}

func TestRunsThatGoOnFromOneRecordKeepTheirOwnSamples(t *testing.T) {
	dir := t.TempDir()
	extend(t, dir, emptyRecord(), 1, 2)
	a, _ := latest(t, dir)
	b, _ := latest(t, dir)
	extend(t, dir, a, 3, 4)
	extend(t, dir, b, 5)
	c, _ := latest(t, dir)
	extend(t, dir, c, 6)
	forced := emptyRecord()
	forced.Generation = 1
	extend(t, dir, forced, 7)

	for id, want := range map[string][]uint64{a.ID: {1, 2, 3, 4}, b.ID: {1, 2, 5}, c.ID: {1, 2, 3, 4, 6}} {
		r, err := Open(dir, t.Errorf).Record(id)
		must(t, err)
		wantSeeds(t, r, want...)
	}
	r, _ := latest(t, dir)
	wantSeeds(t, r, 7)
}

func TestASampleCostsTheSameHoweverManyCameBefore(t *testing.T) {
	size := func(samples int) int {
		return len(read(t, extend(t, t.TempDir(), emptyRecord(), make([]uint64, samples)...)))
	}
	if ten, twenty, ninety := size(10), size(20), size(90); ninety-ten != 8*(twenty-ten) {
		t.Errorf("10, 20 and 90 samples take %d, %d and %d bytes", ten, twenty, ninety)
	}
}

func TestALogMayBeCutAnywhere(t *testing.T) {
	dir, seeds := t.TempDir(), []uint64{1, 2}
	path := extend(t, dir, emptyRecord(), seeds...)
	whole := read(t, path)
	for size := len(whole) - 1; size >= 0; size -= 7 {
		write(t, path, whole[:size])
		r, notes := latest(t, dir)
		wholeLines := strings.Count(whole[:size+1], "\n")
		if wantSeeds(t, r, seeds[:max(wholeLines-1, 0)]...); notes != nil {
			t.Fatalf("cut at %d: %q", size, notes)
		}
	}
}

func TestDamageIsNamedAndCostsWhatFollowsIt(t *testing.T) {
	for name, damage := range map[string]func(string) string{
		"truncated":  func(line string) string { return line[:len(line)/2] },
		"altered":    func(line string) string { return strings.Replace(line, "1.23456", "1.23457", 1) },
		"no format":  func(line string) string { return strings.Replace(line, `"format":2,`, "", 1) },
		"other kind": func(line string) string { return strings.Replace(line, `"sample"`, `"simple"`, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			dir, r := t.TempDir(), emptyRecord()
			path := extend(t, dir, r, 1, 2, 3)
			extend(t, dir, r, 4)
			lines := strings.Split(read(t, path), "\n")
			lines[2] = damage(lines[2])
			write(t, path, strings.Join(lines, "\n"))
			r, notes := latest(t, dir)
			if len(notes) != 1 || !strings.HasPrefix(notes[0], path+":3 is left out") {
				t.Errorf("the notes are %q", notes)
			}
			extend(t, dir, r, 5)
			r, _ = latest(t, dir)
			wantSeeds(t, r, 1, 5)
		})
	}
}

func TestWhatIsUnsoundIsLeftOut(t *testing.T) {
	dir := t.TempDir()
	l := newLog(t, dir)
	must(t, l.AddSample(emptyRecord(), Sample{Trace: Trace{{}}}))
	must(t, l.PutManifest(&Manifest{Name: "folder/demo"}))
	must(t, l.write(encode(recordKind, &recordLine{Record: Record{ID: "loop"}, Continues: "loop", Kept: 1})))
	must(t, l.Close())
	s := Open(dir, t.Logf)
	all, err := s.Manifests()
	if looped, _ := s.Record("loop"); err != nil || len(all) > 0 || looped != nil {
		t.Errorf("got %v, %v and the error %v", all, looped, err)
	}
	r, _ := latest(t, dir)
	wantSeeds(t, r)
}

func TestWhatIsNewerIsRefused(t *testing.T) {
	otherKind, err := encode("later", &Manifest{})
	must(t, err)
	for _, text := range []string{fmt.Sprintf(`{"checksum": [1], "format": %d}`, Format+1), string(otherKind)} {
		dir := t.TempDir()
		write(t, newPath(dir)+logEnding, text)
		if _, err := Open(dir, t.Errorf).Manifests(); !errors.Is(err, ErrNewerFormat) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}

func TestOnlyClosedLogsArePacked(t *testing.T) {
	dir, r := t.TempDir(), emptyRecord()
	first := extend(t, dir, r, 1, 2)
	torn := read(t, first) + `{"format":2,"ki`
	write(t, first, torn)
	extend(t, dir, r, 3)
	running := newLog(t, dir)
	must(t, running.AddSample(r, r.Samples[0]))
	own := filepath.Join(dir, journal, "notes.jsonl")
	write(t, own, "the user's")

	before := Open(dir, t.Errorf)
	_, err := before.Manifests()
	must(t, err)
	packed, open, err := Pack(dir)
	if err != nil || packed != 2 || !slices.Equal(open, []string{running.file.Name()}) || read(t, own) != "the user's" {
		t.Fatalf("packed %d and left %v: %v", packed, open, err)
	}
	must(t, running.AddSample(r, r.Samples[1]))
	must(t, running.Close())
	if stale, _ := before.Stale(); !stale {
		t.Error("a reader does not see that a run has ended")
	}
	write(t, first, torn) // As if the packing had been interrupted.
	if packed, _, err := Pack(dir); err != nil || packed != 2 {
		t.Fatalf("packed %d: %v", packed, err)
	}
	got, notes := latest(t, dir)
	wantSeeds(t, got, 1, 2, 3, 1, 2)
	if files, _ := list(dir, journal, journalName); len(files) != 2 || notes != nil {
		t.Errorf("the files are %v, and the notes %q", files, notes)
	}
}

func TestAReaderMissesNothingWhileLogsAreClosedAndPacked(t *testing.T) {
	dir, r := t.TempDir(), emptyRecord()
	var stored atomic.Int64
	var others sync.WaitGroup
	others.Go(func() {
		for range 20 {
			extend(t, dir, r, 0)
			stored.Add(1)
			if _, _, err := Pack(dir); err != nil {
				t.Error(err)
			}
		}
	})
	defer others.Wait()
	for want := 0; want < 20 && !t.Failed(); {
		want = int(stored.Load())
		if got, notes := latest(t, dir); want > 0 && (got == nil || len(got.Samples) < want) || notes != nil {
			t.Errorf("%d samples were stored, and the reader has %+v: %q", want, got, notes)
		}
	}
}

func TestManifestsAreRankedAndJoined(t *testing.T) {
	part := func(data, record string) Manifest {
		m := Manifest{Part: Part{Data: []string{data}}}
		for _, name := range []string{"a", "b"} {
			c := CellUsed{Cell: spec.Cell{Data: name}, Skipped: NotRun}
			if name == data {
				c.Record, c.Skipped = record, ""
			}
			m.Cells = append(m.Cells, c)
		}
		return m
	}
	with := func(m Manifest, change func(*Manifest)) Manifest { change(&m); return m }
	unfinished := func(m *Manifest) { m.Unfinished = true }
	job := func(workers int, record, code string) Manifest {
		m := Manifest{MPI: true, Cells: []CellUsed{{Cell: spec.Cell{Threads: workers}, Record: record}}}
		m.Build.Code, m.Machine.Hosts = code, workers
		return m
	}
	for want, written := range map[string][]Manifest{
		"[3 2]":     {part("a", "1"), part("b", "2"), part("a", "3")},
		"[1 3]":     {part("a", "1"), with(part("a", "2"), unfinished), with(part("b", "3"), unfinished)},
		"[ 2]":      {part("a", "1"), with(part("b", "2"), func(m *Manifest) { m.Spec = "edited" })},
		"[1 ][ 2]":  {part("a", "1"), with(part("b", "2"), func(m *Manifest) { m.Profile = "paper" })},
		"[1 ][4 3]": {part("a", "1"), job(8, "2", "old"), job(2, "3", "new"), job(4, "4", "new")},
	} {
		dir := t.TempDir()
		for k, m := range slices.Backward(written) {
			l := newLog(t, dir)
			m.Name, m.Written = "demo", time.Unix(int64(k), 0)
			must(t, errors.Join(l.PutManifest(&m), l.Close()))
		}
		all, err := Open(dir, t.Errorf).Manifests()
		got := ""
		for _, m := range all {
			var records []string
			for _, c := range m.Cells {
				records = append(records, c.Record)
			}
			got += fmt.Sprint(records)
		}
		if err != nil || got != want {
			t.Errorf("got %s and the error %v, want %s", got, err, want)
		}
	}
}

func compress(t *testing.T, text string) string {
	var packed strings.Builder
	w, err := xz.NewWriter(&packed)
	must(t, err)
	_, err = io.WriteString(w, text)
	must(t, errors.Join(err, w.Close()))
	return packed.String()
}

func TestFormat1IsReadAndContinued(t *testing.T) {
	dir, name := t.TempDir(), newRecord().Key()+".json"
	file := func(seed uint64) string {
		r := newRecord()
		r.Samples[0].Seed = seed
		content, err := json.Marshal(r)
		must(t, err)
		return fmt.Sprintf(`{"format":1,"checksum":%q,"content":%s}`+"\n", hash(content), content)
	}
	write(t, filepath.Join(dir, "records.xz"), compress(t, name+":"+file(1))+compress(t, name+":"+file(2)))
	r, _ := latest(t, dir)
	wantSeeds(t, r, 2)
	write(t, filepath.Join(dir, "records", name), strings.ReplaceAll(file(3), ",", ",\n"))
	r, _ = latest(t, dir)
	extend(t, dir, r, 4)
	r, notes := latest(t, dir)
	if wantSeeds(t, r, 3, 4); notes != nil {
		t.Error(notes)
	}
}

// A key that any type has lost, or spells otherwise, changes the checksum.
func TestReleasedRecordsAreWrittenAsTheyWereRead(t *testing.T) {
	text, err := readText("../../testdata/45ff0d3/records.xz")
	if err != nil || len(text) == 0 {
		t.Fatal(err)
	}
	for packed := range bytes.Lines(text) {
		name, file, _ := bytes.Cut(packed, []byte(":"))
		l, err := decode(file)
		must(t, err)
		r, err := parseRecord(l)
		must(t, err)
		if Hash(r) != l.Checksum {
			t.Errorf("%s has changed", name)
		}
	}
}

func TestAPackPastALimitIsRefused(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "records.xz"), strings.Repeat(compress(t, string(make([]byte, 4<<20))), 20))
	for memory, want := range map[string]string{"8GB": "expands past the limit", "100MB": "100 MB is available"} {
		t.Setenv("VRBENCH_MEMORY", memory)
		_, err := Open(dir, t.Errorf).Record("absent")
		if err == nil || !strings.Contains(err.Error(), "records.xz") || !strings.Contains(err.Error(), want) {
			t.Errorf("with %s: got %v, want %s", memory, err, want)
		}
	}
}

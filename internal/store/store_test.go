package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ulikunitz/xz"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var anyName = regexp.MustCompile("")

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

// stored returns a locked folder that holds newRecord, and that record's file.
func stored(t *testing.T) (s *Store, path string) {
	t.Helper()
	s, err := Lock(t.TempDir(), t.Logf)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	must(t, s.PutRecord(newRecord()))
	return s, filepath.Join(s.dir, "records", newRecord().Key()+".json")
}

func wantRecord(t *testing.T, s *Store, want *Record) {
	t.Helper()
	got, err := s.Record(newRecord().Key())
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and error %v, want %+v", got, err, want)
	}
}

func TestRecordSurvivesStorageAndAnEditor(t *testing.T) {
	s, path := stored(t)
	wantRecord(t, s, newRecord())
	edited := bytes.NewBufferString("\ufeff")
	must(t, json.Indent(edited, []byte(read(t, path)), "", "  "))
	must(t, os.WriteFile(path, edited.Bytes(), 0o666))
	wantRecord(t, s, newRecord())
}

func TestDamagedRecordIsSetAsideOnlyByAWriter(t *testing.T) {
	for name, damage := range map[string]func(string) string{
		"truncated": func(text string) string { return text[:len(text)/2] },
		"altered":   func(text string) string { return strings.Replace(text, "1.23456", "1.23457", 1) },
		"no format": func(text string) string { return strings.Replace(text, `"format":1,`, "", 1) },
	} {
		t.Run(name, func(t *testing.T) {
			s, path := stored(t)
			damaged := damage(read(t, path))
			must(t, os.WriteFile(path, []byte(damaged), 0o666))
			notes := 0
			wantRecord(t, Open(s.dir, func(string, ...any) { notes++ }), nil)
			if notes != 1 || read(t, path) != damaged {
				t.Errorf("a reader made %d notes, want one and the file untouched", notes)
			}
			wantRecord(t, s, nil)
			aside := s.list("damaged", anyName)
			if len(aside) != 1 || read(t, aside[0]) != damaged || len(s.list("records", anyName)) > 0 {
				t.Errorf("set aside %v and kept %v", aside, s.list("records", anyName))
			}
		})
	}
}

func TestRecordWithoutAWholeTraceIsLeftOut(t *testing.T) {
	s, _ := stored(t)
	r := newRecord()
	r.Samples[0].Trace = r.Samples[0].Trace[:1]
	must(t, s.PutRecord(r))
	wantRecord(t, s, nil)
}

func TestNewerFormatIsRefusedAndLeftAlone(t *testing.T) {
	s, path := stored(t)
	newer := fmt.Sprintf(`{"format": %d, "checksum": [1]}`, Format+1)
	must(t, os.WriteFile(path, []byte(newer), 0o666))
	_, err := s.Record(newRecord().Key())
	if !errors.Is(err, ErrNewerFormat) || read(t, path) != newer {
		t.Errorf("got %v, want ErrNewerFormat and the file untouched", err)
	}
}

func TestPackedRecords(t *testing.T) {
	s, path := stored(t)
	text := read(t, path)
	var packed bytes.Buffer
	w, err := xz.NewWriter(&packed)
	must(t, err)
	_, err = fmt.Fprintf(w, "cut.json:{\n%s:%snewer.json:{\"format\":%d}\n", filepath.Base(path), text, Format+1)
	must(t, errors.Join(err, w.Close()))
	must(t, os.WriteFile(filepath.Join(s.dir, "records.xz"), packed.Bytes(), 0o666))
	s = Open(s.dir, t.Logf)
	must(t, os.Remove(path))
	wantRecord(t, s, newRecord())

	for key, want := range map[string]error{"cut": nil, "absent": nil, "newer": ErrNewerFormat} {
		r, err := s.Record(key)
		if r != nil || !errors.Is(err, want) {
			t.Errorf("%s: got %v and error %v, want no record and error %v", key, r, err, want)
		}
	}

	remeasured := newRecord()
	remeasured.Samples[0].Seed = 1
	must(t, s.PutRecord(remeasured))
	wantRecord(t, s, remeasured)
}

func TestManifestsAreKeptByProfileAndTransportOldestFirst(t *testing.T) {
	s, _ := stored(t)
	for k, m := range []Manifest{
		{Profile: "quick", Spec: "replaced"},
		{Profile: "quick", Spec: "first"},
		{Profile: "paper", Spec: "second"},
		{Profile: "quick", Spec: "third", MPI: true},
	} {
		m.Name, m.Written = "demo", time.Unix(int64(k), 0)
		must(t, s.PutManifest(&m))
	}
	all, err := s.Manifests()
	must(t, err)
	var got []string
	for _, m := range all {
		got = append(got, m.Spec)
	}
	if want := []string{"first", "second", "third"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLockAdmitsOneWriterAndClearsHalfFiles(t *testing.T) {
	s, path := stored(t)
	if _, err := Lock(s.dir, t.Logf); err == nil {
		t.Fatal("a second writer was admitted")
	}
	must(t, os.WriteFile(filepath.Join(s.dir, "records", ".half.json.ABCD2345.tmp"), nil, 0o666))
	unrelated := filepath.Join(s.dir, "records", ".gitignore")
	must(t, os.WriteFile(unrelated, nil, 0o666))
	must(t, s.Close())
	next, err := Lock(s.dir, t.Logf)
	must(t, err)
	must(t, next.Close())
	if got := s.list("records", anyName); !slices.Equal(got, []string{unrelated, path}) {
		t.Errorf("got files %v, want only %s and %s", got, unrelated, path)
	}
}

func TestManifestMustHaveAPlainName(t *testing.T) {
	s, _ := stored(t)
	must(t, save(filepath.Join(s.dir, "experiments", "odd.json"), &Manifest{Name: "folder/demo"}))
	all, err := s.Manifests()
	if err != nil || len(all) > 0 {
		t.Errorf("got %v and error %v, want no manifest", all, err)
	}
}

func TestAPackPastALimitIsRefused(t *testing.T) {
	var stream bytes.Buffer
	w, err := xz.NewWriter(&stream)
	must(t, err)
	_, err = w.Write(make([]byte, 4<<20))
	must(t, errors.Join(err, w.Close()))
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, packName), bytes.Repeat(stream.Bytes(), 20), 0o666))
	for memory, want := range map[string]string{"8GB": "expands past the limit", "100MB": "100 MB is available"} {
		t.Setenv("VRBENCH_MEMORY", memory)
		_, err := Open(dir, t.Errorf).Record("absent")
		if err == nil || !strings.Contains(err.Error(), packName) || !strings.Contains(err.Error(), want) {
			t.Errorf("with %s: got %v, want %s", memory, err, want)
		}
	}
}

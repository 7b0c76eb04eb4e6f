package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// Store is the content of a results folder, as it was when it was first asked for. A missing folder is an empty one.
type Store struct {
	dir   string
	notef func(format string, args ...any)
	load  func() error // Calls read once.

	files     map[string]bool        // The paths that were read in the journal.
	records   map[string]*recordLine // By ID.
	latest    map[string]*recordLine // By key.
	blocks    map[string][]*Block    // By the series of each of their runs.
	blockIDs  map[string]bool
	manifests []*Manifest
}

// Open opens a folder for reading, which is safe during runs. What is damaged is left out, and named through notef.
func Open(dir string, notef func(string, ...any)) *Store {
	s := &Store{
		dir: dir, notef: notef,
		files: map[string]bool{}, records: map[string]*recordLine{}, latest: map[string]*recordLine{},
		blocks: map[string][]*Block{}, blockIDs: map[string]bool{},
	}
	s.load = sync.OnceValue(s.read)
	return s
}

// Record returns the record with that ID, or nil if there is no sound one.
func (s *Store) Record(id string) (*Record, error) {
	if err := s.load(); err != nil {
		return nil, err
	}
	return s.whole(s.records[id]), nil
}

// Latest returns the record from which a run goes on, or nil if there is none with that key.
// It is the one with most samples in the last generation.
func (s *Store) Latest(key string) (*Record, error) {
	if err := s.load(); err != nil {
		return nil, err
	}
	return s.whole(s.latest[key]), nil
}

// Records returns the latest record of every key, also those that no manifest names.
func (s *Store) Records() ([]*Record, error) {
	if err := s.load(); err != nil {
		return nil, err
	}
	var all []*Record
	for _, key := range slices.Sorted(maps.Keys(s.latest)) {
		all = append(all, s.whole(s.latest[key]))
	}
	return all, nil
}

// whole returns a copy of a record, with the samples of those that it continues.
func (s *Store) whole(last *recordLine) *Record {
	if last == nil {
		return nil
	}
	r := last.Record
	r.Samples = slices.Concat(make([]Sample, last.Kept), last.Samples)
	for part := last; part.Kept > 0; part = s.records[part.Continues] {
		before := s.records[part.Continues]
		copy(r.Samples[before.Kept:part.Kept], before.Samples)
	}
	return &r
}

// Manifests returns one for each experiment, profile and transport, the oldest first. It is the newest, with
// the other parts of all that are like it. An unfinished one never hides a finished one.
func (s *Store) Manifests() ([]*Manifest, error) {
	if err := s.load(); err != nil {
		return nil, err
	}
	return joinParts(s.manifests), nil
}

// Stale reports whether a run has closed its log since the folder was read.
func (s *Store) Stale() (bool, error) {
	paths, err := list(s.dir, journal, journalName)
	ended := func(path string) bool { return !s.files[path] && !strings.HasSuffix(path, openEnding) }
	return slices.ContainsFunc(paths, ended), err
}

// list returns the paths of the files with such names in one of the store's folders.
func list(dir, folder string, names *regexp.Regexp) (paths []string, err error) {
	entries, err := os.ReadDir(filepath.Join(dir, folder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if names.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(dir, folder, entry.Name()))
		}
	}
	return paths, nil
}

func (s *Store) read() error {
	if err := s.readFormat1(); err != nil {
		return err
	}

	// A log that is closed or packed meanwhile turns up under a new name, and to read it twice does no harm.
	for {
		paths, err := list(s.dir, journal, journalName)
		if err != nil {
			return err
		}
		paths = slices.DeleteFunc(paths, func(path string) bool { return s.files[path] })
		if len(paths) == 0 {
			s.index()
			return nil
		}
		for _, path := range paths {
			s.files[path] = true
			if err := s.readLog(path); err != nil {
				return err
			}
		}
	}
}

func (s *Store) readLog(path string) error {
	text, err := s.readFile(path)
	if err != nil {
		return err
	}
	number := 0
	for text := range bytes.Lines(withoutTornLine(text)) {
		number++
		l, err := decode(text)
		if err == nil {
			err = s.add(l)
		}
		if err := s.excuse(fmt.Sprint(path, ":", number), err); err != nil {
			return err
		}
	}
	return nil
}

// withoutTornLine drops a last line that is still being written, or that a crash has cut short.
func withoutTornLine(text []byte) []byte {
	if last := bytes.LastIndexByte(text, '\n') + 1; !json.Valid(text[last:]) {
		return text[:last]
	}
	return text
}

// readFile returns as much of a file's text as is sound, and none if the file has gone.
func (s *Store) readFile(path string) ([]byte, error) {
	text, err := readText(path)
	if _, damaged := errors.AsType[streamError](err); damaged {
		s.notef("the rest of %s is left out, since %v", path, err)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return text, nil
}

// excuse turns damage into a note. What is damaged counts as missing, so its cell is measured again.
func (s *Store) excuse(place string, err error) error {
	if errors.Is(err, ErrNewerFormat) {
		return fmt.Errorf("%s: %w", place, err)
	}
	if err != nil {
		s.notef("%s is left out, being damaged: %v", place, err)
	}
	return nil
}

var errIncomplete = errors.New("it is incomplete")

// add takes in a line of a log.
func (s *Store) add(l line) error {
	switch l.Kind {
	case recordKind:
		r, err := parseRecord(l)
		if err == nil && s.records[r.ID] == nil {
			s.records[r.ID] = r
		}
		return err
	case sampleKind:
		var sample sampleLine
		if err := json.Unmarshal(l.Content, &sample); err != nil || sample.incomplete() {
			return cmp.Or(err, errIncomplete)
		}
		// Any other repetition was read before, or follows one that is damaged.
		if r := s.records[sample.Record]; r != nil && sample.Rep == r.length() {
			r.Samples = append(r.Samples, sample.Sample)
		}
		return nil
	case blockKind:
		b := &Block{}
		if err := json.Unmarshal(l.Content, b); err != nil {
			return err
		}
		return s.addBlock(b)
	case manifestKind:
		// The name goes into the paths of figures, so it must not lead to another folder.
		m := &Manifest{}
		if err := json.Unmarshal(l.Content, m); err != nil || m.Name != filepath.Base(m.Name) {
			return cmp.Or(err, errIncomplete)
		}
		s.manifests = append(s.manifests, m)
		return nil
	default:
		return fmt.Errorf("a line of kind %q is %w", l.Kind, ErrNewerFormat)
	}
}

func parseRecord(l line) (*recordLine, error) {
	r := &recordLine{}
	err := json.Unmarshal(l.Content, r)
	if err != nil || r.Kept < 0 || slices.ContainsFunc(r.Samples, Sample.incomplete) {
		return nil, cmp.Or(err, errIncomplete)
	}
	return r, nil
}

// index drops the records that continue what is missing, and finds the latest of each key.
func (s *Store) index() {
	for _, blocks := range s.blocks {
		slices.SortStableFunc(blocks, func(a, b *Block) int {
			return cmp.Or(a.Invocation.Compare(b.Invocation), a.Round-b.Round)
		})
	}

	// In this order, a record comes after the one that it continues.
	order := func(a, b *recordLine) int { return cmp.Or(cmp.Compare(a.Kept, b.Kept), cmp.Compare(a.ID, b.ID)) }
	for _, r := range slices.SortedFunc(maps.Values(s.records), order) {
		before := s.records[r.Continues]
		if r.Kept > 0 && (before == nil || before.Kept >= r.Kept || before.length() < r.Kept) {
			delete(s.records, r.ID)
			continue
		}
		key := r.Key()
		best := s.latest[key]
		if best == nil || cmp.Or(cmp.Compare(r.Generation, best.Generation), r.length()-best.length()) > 0 {
			s.latest[key] = r
		}
	}
}

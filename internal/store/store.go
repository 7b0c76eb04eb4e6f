package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/filelock"
)

// Format is the version of the stored files. To raise it, add a migration to decode, and keep
// a folder of the old version under testdata.
const Format = 1

// ErrNewerFormat is the error for a file that a later release wrote. Such a file is never touched.
var ErrNewerFormat = errors.New("written by a newer vrbench; upgrade to read it")

// errDamaged marks a file that cannot be trusted. It counts as missing, so its cell is measured again.
var errDamaged = errors.New("damaged")

// envelope is the outer form of every stored file.
type envelope struct {
	Format   int             `json:"format"`
	Checksum string          `json:"checksum"` // Of the content without white space.
	Content  json.RawMessage `json:"content"`
}

// Store is an open results folder.
type Store struct {
	dir   string
	lock  *filelock.Lock // Nil if it is open for reading.
	notef func(format string, args ...any)
	pack  map[string][]byte // By file name; nil until it is needed.
}

// Open opens a folder for reading. Files are replaced atomically, so that is safe during a run.
func Open(dir string, notef func(string, ...any)) *Store { return &Store{dir: dir, notef: notef} }

// Lock opens a folder for writing, by this process alone. The lock ends with the process, however that ends.
func Lock(dir string, notef func(string, ...any)) (*Store, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	lock, err := filelock.TryLock(filepath.Join(dir, ".lock"))
	if errors.Is(err, filelock.ErrHeld) {
		return nil, fmt.Errorf("another run is using %s; wait for it, or choose another folder with --results (%w)",
			dir, err)
	}
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	}
	s := &Store{dir: dir, notef: notef, lock: lock}
	if err := s.readPack(); err != nil { // Better to fail now than at each data set.
		return nil, errors.Join(err, s.Close())
	}

	// With the lock held, no other run can be writing a temporary file.
	for _, path := range append(s.list("records", temporaryName), s.list("experiments", temporaryName)...) {
		_ = os.Remove(path) // Half a file from a run that was killed. It does no harm if it stays.
	}
	return s, nil
}

// Close releases a folder that Lock opened.
func (s *Store) Close() error { return s.lock.Close() }

// The names of the store's files. Any other in its folders is the user's, and is never read, moved or removed.
var (
	recordName    = regexp.MustCompile(`^[0-9a-f]{16}\.json$`)
	manifestName  = regexp.MustCompile(`^.+@(` + strings.Join(spec.Profiles, "|") + `)(-mpi)?\.json$`)
	temporaryName = regexp.MustCompile(`^\..+\.json\.\w+\.tmp$`)
)

// list returns the paths of the files with such names in one of the store's folders.
func (s *Store) list(folder string, names *regexp.Regexp) (paths []string) {
	entries, _ := os.ReadDir(filepath.Join(s.dir, folder)) // A missing folder is an empty one.
	for _, entry := range entries {
		if names.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(s.dir, folder, entry.Name()))
		}
	}
	return paths
}

// recordPath keeps only the key's last element, since a manifest from elsewhere may hold any text as a
// key.
func (s *Store) recordPath(key string) string {
	return filepath.Join(s.dir, "records", filepath.Base(key)+".json")
}

// Record returns the record with that key, or nil if there is no sound one.
func (s *Store) Record(key string) (*Record, error) {
	// A trace has at least its start and its end.
	sound := func(r *Record) bool {
		return !slices.ContainsFunc(r.Samples, func(sample Sample) bool { return len(sample.Trace) < 2 })
	}

	// A record's own file outranks its copy in the pack.
	if r, err := load(s, s.recordPath(key), sound); r != nil || err != nil {
		return r, err
	}
	return s.packed(key, sound)
}

// Records yields every sound record once, also those that no manifest names yet.
func (s *Store) Records() iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		if err := s.readPack(); err != nil {
			yield(nil, err)
			return
		}
		names := slices.Collect(maps.Keys(s.pack))
		for _, path := range s.list("records", recordName) {
			names = append(names, filepath.Base(path))
		}
		slices.Sort(names)
		for _, name := range slices.Compact(names) {
			if r, err := s.Record(strings.TrimSuffix(name, ".json")); (r != nil || err != nil) && !yield(r, err) {
				return
			}
		}
	}
}

// PutRecord stores a record under its key.
func (s *Store) PutRecord(r *Record) error { return save(s.recordPath(r.Key()), r) }

// Manifests returns every experiment's manifest, the oldest first.
func (s *Store) Manifests() ([]*Manifest, error) {
	// The name goes into the paths of figures, so it must not lead to another folder.
	sound := func(m *Manifest) bool { return m.Name != "" && m.Name == filepath.Base(m.Name) }
	var all []*Manifest
	for _, path := range s.list("experiments", manifestName) {
		m, err := load(s, path, sound)
		if err != nil {
			return nil, err
		}
		if m != nil {
			all = append(all, m)
		}
	}
	slices.SortStableFunc(all, func(a, b *Manifest) int { return a.Written.Compare(b.Written) })
	return all, nil
}

// PutManifest replaces the manifest of the same experiment, profile and transport.
func (s *Store) PutManifest(m *Manifest) error {
	name := m.Name + "@" + m.Profile
	if m.MPI {
		name += "-mpi"
	}
	return save(filepath.Join(s.dir, "experiments", name+".json"), m)
}

// save replaces a file atomically with the content in its envelope, on one line.
func save[T Record | Manifest](path string, content *T) error {
	text, err := json.Marshal(content)
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	file := fmt.Appendf(nil, "{\"format\":%d,\"checksum\":%q,\"content\":%s}\n", Format, hash(text), text)
	return atomicfile.WriteBytes(path, file)
}

// fit refuses so many bytes of JSON if there is no room for them, for their copies and for what they decode to.
func fit(what string, size int64) error {
	const small = 1 << 20 // The room that is kept for the runtime covers this.
	if size < small {
		return nil
	}
	return machine.Fit(what, 5*float64(size))
}

// load returns nil for a file that is missing or damaged. A damaged one is named and, if the folder is
// locked, set aside.
func load[T Record | Manifest](s *Store, path string, sound func(*T) bool) (*T, error) {
	if info, err := os.Stat(path); err == nil {
		if err := fit(path, info.Size()); err != nil {
			return nil, err
		}
	}
	stored, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	content, err := decode(stored, sound)
	switch {
	case err == nil:
		return content, nil
	case !errors.Is(err, errDamaged):
		return nil, fmt.Errorf("%s: %w", path, err)
	case s.lock == nil:
		s.notef("%s is left out, being %v", path, err)
		return nil, nil
	}

	// Keep the damaged file for inspection, out of the way of its replacement.
	aside := filepath.Join(s.dir, "damaged", fmt.Sprintf("%s.%d", filepath.Base(path), time.Now().UnixMilli()))
	s.notef("%s is set aside as %s, being %v", path, aside, err)
	if err := os.MkdirAll(filepath.Dir(aside), 0o777); err != nil {
		return nil, err
	}
	return nil, os.Rename(path, aside)
}

// unwrap takes the content out of an envelope of the current format, and verifies it.
func unwrap[T Record | Manifest](stored []byte, sound func(*T) bool) (*T, error) {
	// The checksum ignores white space, so a file survives being reformatted.
	var e envelope
	var compact bytes.Buffer
	envelopeErr := json.Unmarshal(stored, &e)
	contentErr := json.Compact(&compact, e.Content)
	if err := errors.Join(envelopeErr, contentErr); err != nil {
		return nil, err
	}
	if e.Format != Format || e.Checksum != hash(compact.Bytes()) {
		return nil, errors.New("its checksum does not match")
	}

	content := new(T)
	if err := json.Unmarshal(e.Content, content); err != nil {
		return nil, err
	}
	if !sound(content) {
		return nil, errors.New("it is incomplete")
	}
	return content, nil
}

// decode returns a stored file's content, if sound accepts it. Any error wraps ErrNewerFormat or
// errDamaged.
func decode[T Record | Manifest](stored []byte, sound func(*T) bool) (*T, error) {
	stored = bytes.TrimPrefix(stored, []byte(textfile.BOM))
	var version struct{ Format int } // Read alone, since a newer format may change all the rest.
	err := json.Unmarshal(stored, &version)
	if version.Format > Format {
		return nil, fmt.Errorf("format %d is %w", version.Format, ErrNewerFormat)
	}
	var content *T
	if err == nil {
		content, err = unwrap(stored, sound)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return content, nil
}

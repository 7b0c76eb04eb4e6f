package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/vrbench/vrbench/internal/data/textfile"
	"github.com/vrbench/vrbench/internal/machine"
)

// packName is a folder's records in a tenth of the space, for publishing: each line is
// a record file's name, a colon and its content. It is only ever read. Packs may be appended to each other,
// and the last line of a name counts.
const packName = "records.xz"

// A pack may expand to packRatio times its size, or else to packAllowance bytes. docs/method.md states that.
const (
	packRatio     = 200
	packAllowance = 64 << 20
)

// readPack reads the pack's lines, unless it has done so.
func (s *Store) readPack() error {
	if s.pack != nil {
		return nil
	}
	path := filepath.Join(s.dir, packName)
	text, err := readText(path)
	if _, refused := errors.AsType[limitError](err); refused {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.notef("%s is damaged, and some of its records are left out: %v", path, err)
	}
	s.pack = map[string][]byte{}
	for line := range bytes.Lines(text) {
		if name, content, _ := bytes.Cut(line, []byte(":")); bytes.HasSuffix(name, []byte(".json")) {
			s.pack[string(name)] = content
		}
	}
	return nil
}

// A limitError is the refusal of a pack that is too large. Unlike damage, it leaves no part to go on with.
type limitError struct{ error }

// packed returns a record from the pack, or nil if it has no sound one.
func (s *Store) packed(key string, sound func(*Record) bool) (*Record, error) {
	path := filepath.Join(s.dir, packName)
	if err := s.readPack(); err != nil {
		return nil, err
	}
	stored, found := s.pack[key+".json"]
	if !found {
		return nil, nil
	}
	r, err := decode(stored, sound)
	if errors.Is(err, errDamaged) {
		s.notef("record %s in %s is left out, being %v", key, path, err)
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// readText returns a file's decompressed text. After an error in the middle, it returns the part before it
// too.
func readText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	decoded, err := textfile.Decode(file)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	for int64(text.Len()) <= max(packRatio*info.Size(), packAllowance) {
		if err := fit(path, int64(text.Len())); err != nil {
			if full, ok := errors.AsType[*machine.MemoryError](err); ok { // How much it needs is not known.
				err = fmt.Errorf("it expands past what fits in memory, of which %s is available",
					machine.Bytes(full.Have))
			}
			return nil, limitError{err}
		}
		if _, err := io.CopyN(&text, decoded, 1<<20); errors.Is(err, io.EOF) {
			return text.Bytes(), nil
		} else if err != nil {
			return text.Bytes(), err
		}
	}
	return nil, limitError{fmt.Errorf("it expands past the limit for records, which is %d times its size, or %d MiB",
		packRatio, packAllowance>>20)}
}

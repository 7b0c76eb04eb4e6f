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
)

// packName is a folder's records in a tenth of the space, for publishing: each line is
// a record file's name, a colon and its content. It is only ever read. Packs may be appended to each other,
// and the last line of a name counts.
const packName = "records.xz"

// readPack returns the pack's lines by file name. The first call reads the whole pack.
func (s *Store) readPack() map[string][]byte {
	if s.pack != nil {
		return s.pack
	}
	s.pack = map[string][]byte{}
	path := filepath.Join(s.dir, packName)
	text, err := readText(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.notef("%s is damaged, and some of its records are left out: %v", path, err)
	}
	for line := range bytes.Lines(text) {
		name, content, _ := bytes.Cut(line, []byte(":"))
		s.pack[string(name)] = content
	}
	return s.pack
}

// packed returns a record from the pack, or nil if it has no sound one.
func (s *Store) packed(key string, sound func(*Record) bool) (*Record, error) {
	path := filepath.Join(s.dir, packName)
	stored, found := s.readPack()[key+".json"]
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
	text, err := textfile.Decode(file)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text)
}

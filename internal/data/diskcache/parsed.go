package diskcache

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/vrbench/vrbench/datasets"
)

// smallestFile is the size in bytes below which a file parses in no time.
const smallestFile = 1 << 18

// These are worded to follow "rebuilding the cached copy of FILE:".
var (
	errStale   = errors.New("its source, or the code that reads it, has changed")
	errVersion = errors.New("another version wrote it")
	errDamaged = errors.New("it is damaged")
)

// ErrNoCopy says that a copy cannot be kept, so the files must be read without one.
var ErrNoCopy = errors.New("there is no cached copy")

// Reading names what a parsed copy is a copy of.
type Reading struct {
	Files   []string
	Variant string // Tells apart different readings of the same files.
	Reader  string // Identifies the code that parses them.
}

// About is what a copy knows of the files that it was made from.
type About struct {
	Summary datasets.Summary
	Width   int // In features, or a graph's vertices.
}

// A Chooser returns the rows to load, in ascending order, given how many there are.
type Chooser func(total int) []int32

// Parsed loads the chosen rows from the copy of a reading. If there is none, or it is stale or damaged,
// fill first writes one. It returns ErrNoCopy if the files are not worth a copy or the cache cannot take it.
func (d Dir) Parsed(
	r Reading, choose Chooser, notef func(string, ...any), fill func(*Writer) (About, error),
) (*datasets.Dataset, About, error) {
	files, stamp, size := stampFiles(r.Files)
	if d == "" || size < smallestFile {
		return nil, About{}, ErrNoCopy
	}
	// The stamp is in the file and not in its name, so a new copy replaces the stale one.
	want := source{Files: files, Stamp: stamp, Reader: r.Reader}
	path := d.path(parsedKind, fmt.Sprintf("%q%s", files, r.Variant))
	var data *datasets.Dataset
	var about About
	var err error
	read := func() (settled bool) {
		data, about, err = readCopy(path, want, choose)
		return !needsBuilding(err)
	}
	if read() {
		return data, about, err
	}

	// The lock spares processes that want the same copy from all building it. Copies appear by a rename,
	// so without the lock only work is wasted.
	_ = os.MkdirAll(filepath.Dir(path), 0o777)                            // The write reports it.
	lock := flock.New(path+".lock", flock.SetFlag(os.O_CREATE|os.O_RDWR)) // NFS locks only what is open for writing.
	defer lock.Close()
	if locked, err := lock.TryLock(); err == nil && !locked {
		notef("waiting for another process that is reading %s", r.Files[0])
		_ = lock.Lock()
	}
	// The last holder may have built the copy meanwhile. Those who waited for it then read it side by side.
	if isCurrent(path, want) {
		_ = lock.Unlock()
		if read() {
			return data, about, err
		}
	}
	if !errors.Is(err, fs.ErrNotExist) {
		notef("rebuilding the cached copy of %s: %v", r.Files[0], err)
	}
	var written *Writer
	fillErr, err := d.writeCopy(path, want, func(w *Writer) (About, error) {
		written = w
		return fill(w)
	})
	if fillErr != nil {
		return nil, About{}, fillErr
	}
	if err == nil {
		h, only := written.header, written.only
		written = nil // Its piece must not stay in memory beside the rows that are read back.
		if only != nil && len(choose(h.Rows)) == h.Rows {
			return only, h.About, nil
		}
	}
	if err == nil && read() {
		return data, about, err
	}
	// The data is good without its copy, so a full or read-only cache is only worth a note.
	notef("not caching %s: %v", r.Files[0], err)
	return nil, About{}, ErrNoCopy
}

func needsBuilding(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, errStale) || errors.Is(err, errVersion) ||
		errors.Is(err, errDamaged)
}

// stampFiles returns the files' absolute names, a text that changes when any of them does, and their total size.
// The size is 0 unless all are regular files, so a pipe is never cached.
func stampFiles(files []string) (names []string, stamp string, size int64) {
	for _, file := range files {
		info, err := os.Stat(file)
		absolute, absErr := filepath.Abs(file)
		if err != nil || absErr != nil || !info.Mode().IsRegular() {
			return nil, "", 0
		}
		names = append(names, absolute)
		size += info.Size()
		stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano(), changeTime(file))
	}
	return names, stamp, size
}

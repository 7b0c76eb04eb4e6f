// Package owned writes into a folder that may hold the user's files too, and replaces or removes only vrbench's own.
//
// The folder has a list of what was written there: a line with the SHA-256, the name and the owner of each file.
// The list only grows, and a line goes in before its file, so neither a crash nor a second process spoils it.
// A file whose name is not listed is told by its content.
package owned

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/support/atomicfile"
)

const listName = ".vrbench-files"

// Folder is a folder with its list. It is not for concurrent use.
type Folder struct {
	dir    string
	inputs []string
	listed map[version]bool
	latest map[string]entry // By name in lower case, since some file systems ignore case.
}

// A version is one content that a file has had.
type version struct{ digest, name string }

type entry struct {
	version
	owner string
}

// Open reads the list of a folder, which need not exist. The inputs are safe even if vrbench wrote them.
func Open(dir string, inputs ...string) (*Folder, error) {
	f := &Folder{dir: dir, inputs: inputs, listed: map[version]bool{}, latest: map[string]entry{}}
	return f, f.readList()
}

// Check is [Folder.Check] for a folder that is not open.
func Check(dir string, inputs []string, names ...string) error {
	f, err := Open(dir, inputs...)
	if err != nil {
		return err
	}
	return f.Check(names...)
}

func (f *Folder) readList() error {
	list, err := os.ReadFile(f.path(listName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for line := range strings.Lines(string(list)) {
		if fields := strings.Fields(line); len(fields) == 3 {
			f.add(entry{version{fields[0], fields[1]}, fields[2]})
		}
	}
	return nil
}

func (f *Folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *Folder) add(e entry) {
	f.listed[e.version] = true
	f.latest[strings.ToLower(e.name)] = e
}

// Has reports whether the folder has a file of that name.
func (f *Folder) Has(name string) bool {
	_, err := os.Stat(f.path(name))
	return err == nil
}

// Read returns a file's content, or nil if it cannot be read.
func (f *Folder) Read(name string) []byte {
	content, _ := os.ReadFile(f.path(name))
	return content
}

// Owner returns whose the file of that name is, in any letter case, or "" if it is missing or not listed.
func (f *Folder) Owner(name string) string {
	if e, listed := f.latest[strings.ToLower(name)]; listed && f.Has(e.name) {
		return e.owner
	}
	return ""
}

// Files returns the names of an owner's files, in order.
func (f *Folder) Files(owner string) (names []string) {
	for _, e := range f.latest {
		if f.Owner(e.name) == owner {
			names = append(names, e.name)
		}
	}
	slices.Sort(names)
	return names
}

// Check refuses names under which the folder has an input, or anything but a file that vrbench wrote.
func (f *Folder) Check(names ...string) error {
	for _, name := range names {
		if err := f.check(name); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) check(name string) error {
	path := f.path(name)
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if err := atomicfile.NotInput(path, f.inputs...); err != nil {
		return err
	}
	if info.Mode().IsRegular() {
		if own, err := f.wrote(name); own || err != nil {
			return err
		}
	}
	return fmt.Errorf("%s is in the way: vrbench did not write it, or it has been edited since; "+
		"move it, or choose another folder", path)
}

// wrote reports whether a regular file is vrbench's.
func (f *Folder) wrote(name string) (bool, error) {
	if f.latest[strings.ToLower(name)].name != name {
		return recognise(f.path(name))
	}
	file, err := os.Open(f.path(name))
	if err != nil {
		return false, err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	found := version{fmt.Sprintf("%x", hash.Sum(nil)), name}
	if err == nil && !f.listed[found] {
		err = f.readList() // Another run may have written it since.
	}
	return f.listed[found], err
}

// Write writes all of an owner's files, or none if Check refuses one. Each is replaced atomically, but the set is not.
// Neither the owner nor a name may have white space.
func (f *Folder) Write(owner string, files map[string][]byte) error {
	names := slices.Sorted(maps.Keys(files))
	if err := f.Check(names...); err != nil {
		return err
	}
	var lines []byte
	list := func(name string, content []byte) {
		e := entry{version{fmt.Sprintf("%x", sha256.Sum256(content)), name}, owner}
		if !f.listed[e.version] || f.latest[strings.ToLower(name)].owner != owner {
			f.add(e)
			lines = fmt.Appendln(lines, e.digest, e.name, e.owner)
		}
	}
	for _, name := range names {
		// An unlisted file is listed as it is too, since it stays if writing fails.
		if f.Owner(name) == "" {
			if old, err := os.ReadFile(f.path(name)); err == nil {
				list(name, old)
			}
		}
		list(name, files[name])
	}
	if err := f.extendList(lines); err != nil {
		return err
	}
	for _, name := range names {
		if err := atomicfile.WriteBytes(f.path(name), files[name]); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) extendList(lines []byte) error {
	if len(lines) == 0 {
		return nil
	}
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(f.path(listName), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, "\n%s", lines) // A full disk may have cut the last line short.
	return errors.Join(err, file.Close())
}

// Remove removes the stale files that Check allows. A link stays, since vrbench makes none.
func (f *Folder) Remove(stale func(name string) bool) error {
	entries, err := os.ReadDir(f.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, e := range entries {
		if e.Type().IsRegular() && stale(e.Name()) && f.check(e.Name()) == nil {
			if err := os.Remove(f.path(e.Name())); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

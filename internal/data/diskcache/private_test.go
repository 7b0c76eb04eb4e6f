//go:build unix

package diskcache

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/vrbench/vrbench/solvers"
)

func wantMode(t *testing.T, path string, want fs.FileMode) {
	t.Helper()
	info, err := os.Stat(path)
	must(t, err)
	if got := info.Mode().Perm(); got != want {
		t.Errorf("%s has the mode %o, want %o", path, got, want)
	}
}

func TestTheDefaultFolderIsPrivate(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0))
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", "")
	t.Setenv("VRBENCH_CACHE", "")
	dir := string(Default())
	wantMode(t, dir, 0o700)
	must(t, os.Chmod(dir, 0o755))
	wantMode(t, string(Default()), 0o700)

	must(t, os.Chmod(dir, 0o755))
	t.Setenv("VRBENCH_CACHE", dir)
	wantMode(t, string(Default()), 0o755)
}

func TestEveryEntryIsPrivate(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0))
	dir := Dir(t.TempDir())
	leave := func(kind, name string) string {
		path := filepath.Join(string(dir), kind, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, nil, 0o644))
		return path
	}
	leave(parsedKind, strings.Repeat("a", 32))
	leave(optimumKind, strings.Repeat("b", 32))
	foreign := leave(parsedKind, "notes.txt")
	check := func(least int) {
		t.Helper()
		files, _ := filepath.Glob(filepath.Join(string(dir), "*", "*"))
		for _, path := range files {
			if path != foreign {
				wantMode(t, path, 0o600)
			}
		}
		if len(files) < least {
			t.Errorf("there are only %v", files)
		}
	}

	path := filepath.Join(t.TempDir(), "rows")
	writeText(t, path, 2*smallestFile, 1)
	_, _, err := dir.Parsed(Reading{Files: []string{path}}, allRows, t.Logf, func(w *Writer) (About, error) {
		check(4) // While the copy is unfinished.
		return copyOf(path)(w)
	})
	must(t, err)
	must(t, dir.PutOptimum("p", solvers.Optimum{}))
	check(5)
	wantMode(t, foreign, 0o644)
}

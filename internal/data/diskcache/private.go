package diskcache

import (
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/vrbench/vrbench/internal/support/atomicfile"
)

// closeToOthers takes away all rights but the owner's. It does nothing to what is absent or another user's.
func closeToOthers(path string) {
	const others = 0o077
	if info, err := os.Stat(path); err == nil && info.Mode()&others != 0 {
		_ = os.Chmod(path, info.Mode()&^others)
	}
}

// closed has each Dir whose entries this process has closed to others.
var closed sync.Map

// write replaces an entry. Its source may be private by its own mode, by a folder above it or by an access list,
// so every entry is for its owner alone. The first write also closes those that an earlier version left open.
func (d Dir) write(path string, fill func(io.Writer) error) error {
	if _, done := closed.LoadOrStore(d, true); !done {
		for _, kind := range []string{parsedKind, optimumKind} {
			dir := filepath.Join(string(d), kind)
			files, _ := os.ReadDir(dir) // There may be none yet.
			for _, file := range files {
				ours := copyName.MatchString(file.Name()) || unfinishedName.MatchString(file.Name())
				if ours && file.Type().IsRegular() {
					closeToOthers(filepath.Join(dir, file.Name()))
				}
			}
		}
	}
	return atomicfile.WriteCached(path, fill)
}

//go:build !windows

package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/google/renameio/v2"
)

var (
	unfinished sync.Map     // Its keys are the names of the temporary files.
	creating   sync.RWMutex // Held for reading until a new one is listed.
)

func replace(path string, cached bool, fill func(io.Writer) error) error {
	options := []renameio.Option{renameio.WithTempDir(filepath.Dir(path))} // The default mode is private.
	if !cached {
		options = append(options, renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	}
	creating.RLock()
	f, err := renameio.NewPendingFile(path, options...)
	if err == nil {
		unfinished.Store(f.Name(), nil)
	}
	creating.RUnlock()
	if err != nil {
		return err
	}
	defer unfinished.Delete(f.Name())
	defer f.Cleanup() //nolint:errcheck // The first error is the one to report.
	if err := buffered(f, fill); err != nil {
		return err
	}
	if cached {
		return errors.Join(f.Close(), os.Rename(f.Name(), path))
	}
	return f.CloseAtomicallyReplace()
}

// Abandon removes the temporary files of a process that is about to end. No write starts after it.
func Abandon() {
	creating.Lock()
	for name := range unfinished.Range {
		_ = os.Remove(name.(string)) // Nothing more can be done about it.
	}
}

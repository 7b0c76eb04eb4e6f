// Package internal has the source files on which a sample depends. It lies above the stages because a package
// can embed only what is in or below its own folder.
package internal

import (
	"embed"
	"io/fs"
	"path"
	"testing/fstest"

	"github.com/vrbench/vrbench/internal/support/embedded"
)

//go:embed data engine machine outside theory support/median record/runner
var stages embed.FS

// Sources returns the timed sources under their paths in the module. Records are keyed by their hash rather
// than the executable's, so that editing a built-in spec or a plot does not void them.
func Sources() fs.FS {
	all := fstest.MapFS{}
	folders := map[string]embed.FS{"datasets": embedded.Datasets, "internal": stages, "solvers": embedded.Solvers}
	for dir, files := range folders {
		// Reading embedded files cannot fail.
		_ = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, _ error) error {
			if !entry.IsDir() {
				text, _ := files.ReadFile(name)
				all[path.Join(dir, name)] = &fstest.MapFile{Data: text, Mode: 0o444}
			}
			return nil
		})
	}
	return all
}

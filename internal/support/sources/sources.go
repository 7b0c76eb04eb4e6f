// Package sources gathers the source files on which a sample depends. Records are keyed by their hash rather
// than the executable's, so that editing a built-in spec or a plot does not void them.
//
// A package can embed only files at or below its own folder, so each timed folder embeds itself and adds
// its files here.
package sources

import (
	"embed"
	"io/fs"
	"path"
	"testing/fstest"
)

// folders has the embedded files by their folder's path in the module.
var folders = map[string]embed.FS{}

// Add includes the files of the module's folder dir. It must be called from an init function.
func Add(dir string, files embed.FS) { folders[dir] = files }

// All returns the files under their paths in the module.
func All() fs.FS {
	all := fstest.MapFS{}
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

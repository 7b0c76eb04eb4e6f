// Package internal identifies the build by the source files on which a sample depends. It lies above the stages
// because a package can embed only what is in or below its own folder.
package internal

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/meter"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/embedded"
)

//go:embed data engine machine outside theory support/median
var stages embed.FS

// readerSources are the parts of the stages on which a parsed file depends.
var readerSources = []string{
	"data/textfile", "data/diskcache",
	"data/workload/parse.go", "data/workload/pieces.go", "data/workload/read.go", "data/workload/subset.go",
}

// identify hashes the sources, with the library that runs on the clock. Records are keyed by that rather than
// the executable, so that editing a built-in spec or a plot does not void them. The readers have a hash of their
// own, which a change to a solver leaves as it is.
func identify(datasets, stages, solvers fs.FS) workload.Code {
	readers := store.Hash(hashSources(datasets, ".") + hashSources(stages, readerSources...))
	all := readers + hashSources(stages, ".") + hashSources(solvers, ".")
	for _, library := range buildInfo().Deps {
		if library.Path == "gonum.org/v1/gonum" {
			all += library.Version
		}
	}
	return workload.Code{Readers: readers, All: store.Hash(all)}
}

// hashSources hashes all files under the roots, tests apart. Their contents and order count, and so a
// changed comment changes the hash too. The files are embedded, so it panics only if a root is misnamed.
func hashSources(sources fs.FS, roots ...string) string {
	var sums []uint64
	for _, root := range roots {
		err := fs.WalkDir(sources, root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasSuffix(path, "_test.go") {
				return err
			}
			text, err := fs.ReadFile(sources, path)
			sums = append(sums, xxh3.Hash(text))
			return err
		})
		if err != nil {
			panic(err)
		}
	}
	return store.Hash(sums)
}

// NewLoader returns a loader that uses the user's cache, and looks for the papers' data in dataDir.
// It says each note once, although data is loaded again for every repetition.
func NewLoader(dataDir string, notef func(string, ...any), progress *meter.Meter) (*workload.Loader, error) {
	if dataDir != "" {
		info, err := os.Stat(dataDir)
		if err != nil || !info.IsDir() {
			return nil, fmt.Errorf("--data-dir %s: no such folder", dataDir)
		}
	}
	var said sync.Map
	once := func(format string, args ...any) {
		note := fmt.Sprintf(format, args...)
		if _, again := said.LoadOrStore(note, true); !again {
			notef("%s", note)
		}
	}
	return &workload.Loader{
		DataDir: dataDir, Cache: diskcache.Default(), Code: identify(embedded.Datasets, stages, embedded.Solvers),
		Notef: once, Progress: progress,
	}, nil
}

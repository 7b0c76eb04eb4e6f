package session

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/store"
)

// ownCommand is the main package whose solvers all lie in the timed sources.
const ownCommand = "github.com/vrbench/vrbench/cmd/vrbench"

// release is set by the linker in make's builds.
var release string

// buildInfo never returns nil, even for a binary that was built without the information.
func buildInfo() *debug.BuildInfo {
	info, _ := debug.ReadBuildInfo()
	return cmp.Or(info, &debug.BuildInfo{})
}

// Version returns the version of vrbench, for people.
func Version() string { return cmp.Or(release, buildInfo().Main.Version, "(devel)") }

// readerSources are the parts of the timed sources on which a parsed file depends.
var readerSources = []string{
	"datasets", "internal/data/textfile", "internal/data/diskcache", "internal/data/workload/parse.go",
	"internal/data/workload/pieces.go", "internal/data/workload/read.go", "internal/data/workload/subset.go",
}

// codeSettings are the build settings that change the machine code.
var codeSettings = []string{
	"-race", "-asan", "-msan", "-cover", "-pgo", "-tags", "-gcflags", "-asmflags",
	"GOAMD64", "GOARM64", "GOARM", "GO386", "GOPPC64", "GORISCV64", "GOEXPERIMENT",
}

// identify hashes the sources on which a sample depends, with the libraries that they call. The readers
// have a hash of their own, which a change to a solver leaves as it is.
func identify(sources fs.FS) (workload.Code, error) {
	readers, err := hashSources(sources, readerSources...)
	if err != nil {
		return workload.Code{}, err
	}
	all, err := hashSources(sources, ".")
	return workload.Code{Readers: readers, All: store.Hash(all + libraries())}, err
}

// libraries returns the version of the one whose code runs on the clock.
func libraries() string {
	for _, library := range buildInfo().Deps {
		if library.Path == "gonum.org/v1/gonum" {
			return library.Version
		}
	}
	return ""
}

// hashSources hashes all files under the roots, tests apart. Their contents and order count, and so a
// changed comment changes the hash too.
func hashSources(sources fs.FS, roots ...string) (string, error) {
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
			return "", fmt.Errorf("identifying this build: %w", err)
		}
	}
	return store.Hash(sums), nil
}

// describeBuild returns what records are keyed by: the code, the compiler, its flags and the vector
// instructions. Samples of different builds therefore never share a record. For a built-in solver,
// solverCodes narrows the code.
func describeBuild(code workload.Code) (store.Build, error) {
	info := buildInfo()
	build := store.Build{Version: Version(), Code: code.All, Go: runtime.Version(), Vector: kernel.Vector()}
	if info.Path != ownCommand { // Another program's solvers are known only by its executable.
		sum, err := hashExecutable()
		if err != nil {
			return store.Build{}, fmt.Errorf("identifying this build: %w", err)
		}
		build.Code = store.Hash(fmt.Sprint(code.All, sum))
	}
	var flags []string
	for _, s := range info.Settings {
		if slices.Contains(codeSettings, s.Key) {
			flags = append(flags, s.Key+"="+s.Value)
		}
	}
	build.Flags = strings.Join(flags, " ")
	return build, nil
}

// hashExecutable hashes the file of the running program.
func hashExecutable() (uint64, error) {
	path, err := os.Executable()
	if err != nil {
		return 0, err
	}
	content, err := os.ReadFile(path)
	return xxh3.Hash(content), err
}

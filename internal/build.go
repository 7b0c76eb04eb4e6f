package internal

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

// codeSettings are the build settings that change the machine code.
var codeSettings = []string{
	"-race", "-asan", "-msan", "-cover", "-pgo", "-tags", "-gcflags", "-asmflags",
	"GOAMD64", "GOARM64", "GOARM", "GO386", "GOPPC64", "GORISCV64", "GOEXPERIMENT",
}

// Builds returns what records are keyed by: the code, the compiler, its flags and the vector instructions.
// The code is that which a loader knows, and the caller's own timed sources.
//
// The first build covers all that vrbench has itself. The second also covers what another program has registered,
// which is known only by the executable.
func Builds(code workload.Code, sources fs.FS) (builtIn, whole store.Build, err error) {
	info := buildInfo()
	var flags []string
	for _, s := range info.Settings {
		if slices.Contains(codeSettings, s.Key) {
			flags = append(flags, s.Key+"="+s.Value)
		}
	}
	builtIn = store.Build{
		Version: Version(), Code: store.Hash(code.All + hashSources(sources, ".")),
		Go: runtime.Version(), Flags: strings.Join(flags, " "), Vector: kernel.Vector(),
	}
	whole = builtIn
	if info.Path == ownCommand {
		return builtIn, whole, nil
	}
	path, err := os.Executable()
	if err != nil {
		return builtIn, whole, err
	}
	executable, err := os.ReadFile(path)
	whole.Code = store.Hash(fmt.Sprint(builtIn.Code, xxh3.Hash(executable)))
	return builtIn, whole, err
}

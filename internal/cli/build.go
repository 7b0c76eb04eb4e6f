package cli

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

	"github.com/vrbench/vrbench/internal/kernel"
	"github.com/vrbench/vrbench/internal/store"
)

const ownCommand = "github.com/vrbench/vrbench/cmd/vrbench"

// release is set by the linker in make's builds.
var release string

func buildInfo() *debug.BuildInfo {
	info, _ := debug.ReadBuildInfo()
	return cmp.Or(info, &debug.BuildInfo{})
}

func version() string { return cmp.Or(release, buildInfo().Main.Version, "(devel)") }

func (a *app) build() (store.Build, error) {
	info := buildInfo()
	var sums []uint64
	err := fs.WalkDir(a.timedSources, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(a.timedSources, path)
		sums = append(sums, xxh3.Hash(text))
		return err
	})
	if err == nil && info.Path != ownCommand { // Another program's solvers are known only by its executable.
		var sum uint64
		sum, err = hashExecutable()
		sums = append(sums, sum)
	}
	if err != nil {
		return store.Build{}, fmt.Errorf("identifying this build: %w", err)
	}
	var flags []string
	for _, s := range info.Settings {
		if slices.Contains([]string{"-race", "-tags", "-gcflags", "-cover", "GOAMD64", "GOARM64", "GOEXPERIMENT"}, s.Key) {
			flags = append(flags, s.Key+"="+s.Value)
		}
	}
	return store.Build{Version: version(), Code: store.Hash(sums), Go: runtime.Version(), Flags: strings.Join(flags, " "), Vector: kernel.Vector()}, nil
}

func hashExecutable() (uint64, error) {
	path, err := os.Executable()
	if err != nil {
		return 0, err
	}
	content, err := os.ReadFile(path)
	return xxh3.Hash(content), err
}

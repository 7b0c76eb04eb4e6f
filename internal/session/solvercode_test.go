package session

import (
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/solvers"
)

func TestAnEditChangesTheCodeOfTheSolversThatUseTheFile(t *testing.T) {
	all := []string{""}
	for _, m := range solvers.Methods() {
		all = append(all, m.Name)
	}
	slices.Sort(all)
	before, err := solverCodes(internal.Sources())
	delete(before, "proximal Newton") // It is a part of auto, under a name that none can register.
	if got := slices.Sorted(maps.Keys(before)); err != nil || !slices.Equal(got, all) {
		t.Fatalf("there are codes for %q: %v", got, err)
	}
	for file, want := range map[string][]string{
		"solvers/mine.go":                  nil,
		"solvers/builtin.go":               nil,
		"solvers/sag.go":                   {"sag"},
		"solvers/saga.go":                  {"auto", "hsag", "saga"},
		"solvers/sdca.go":                  {"acc-sdca", "auto", "sdca"},
		"solvers/newton_preconditioner.go": {"auto", "newton"},
		"solvers/momentum.go":              all,
		"solvers/api_thread.go":            all,
		"internal/engine/kernel/prox.go":   all,
		"datasets/libsvm.go":               all,
	} {
		sources := internal.Sources().(fstest.MapFS)
		text, missing := fs.ReadFile(sources, file)
		if missing != nil {
			text = []byte(`package solvers; var mine = Method{Name: "mine", Step: sagaStep}; const step = 1`)
		}
		sources[file] = &fstest.MapFile{Data: append(text, "\n// Edited."...)}
		after, err := solverCodes(sources)
		got := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return after[name] == before[name] })
		if err != nil || strings.Join(got, " ") != strings.Join(want, " ") {
			t.Errorf("editing %s changes %q, want %q: %v", file, got, want, err)
		}
	}
}

// Nothing is known of the imports, which must not hide what is used beside them.
func TestAUseIsSeenAmongImportedNames(t *testing.T) {
	for _, use := range []string{
		"far.Call(helper)", "far.T{Field: helper}", "far.Call(func(far.T) { _ = helper })", "far.X[helper]",
		"func() { for range far.X { _ = helper } }", "func(m mine) { far.Call(m.method()) }",
	} {
		files, err := readSolverFiles(fstest.MapFS{
			"solvers/a.go": {Data: []byte(`package solvers; import "far"; type mine struct{ far.T }; var _ = ` + use)},
			"solvers/b.go": {Data: []byte("package solvers; const helper = 1; func (mine) method() int { return 0 }")},
		})
		if err != nil || !slices.Contains(files.uses["solvers/a.go"], "solvers/b.go") {
			t.Errorf("%s: %v, %v", use, files.uses, err)
		}
	}
}

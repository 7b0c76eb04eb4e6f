package internal

import (
	"embed"
	"io/fs"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/support/embedded"
)

func TestTheHashesFollowTheirSources(t *testing.T) {
	datasets := fstest.MapFS{"read.go": {}, "read_test.go": {}}
	stages := fstest.MapFS{"engine/run.go": {}, "data/textfile/open.go": {}, "data/diskcache/write.go": {}}
	for _, name := range []string{"parse", "pieces", "read", "subset"} {
		stages["data/workload/"+name+".go"] = &fstest.MapFile{}
	}
	solvers := fstest.MapFS{"svrg.go": {}}
	for _, sources := range []fstest.MapFS{datasets, stages, solvers} {
		for path, file := range sources {
			before := identify(datasets, stages, solvers)
			file.Data = []byte("edited")
			after := identify(datasets, stages, solvers)
			isTest, reads := path == "read_test.go", path == "read.go" || strings.HasPrefix(path, "data/")
			if (after.All == before.All) != isTest || (after.Readers != before.Readers) != reads {
				t.Errorf("editing %s turns %+v into %+v", path, before, after)
			}
		}
	}
}

func TestABuildFollowsItsCode(t *testing.T) {
	seen := map[string]bool{}
	for _, code := range [][2]string{{"a", "a"}, {"b", "a"}, {"a", "b"}} {
		builtIn, whole, err := Builds(workload.Code{All: code[0]}, fstest.MapFS{"tune.go": {Data: []byte(code[1])}})
		if err != nil || whole.Go != runtime.Version() || whole.Vector != kernel.Vector() {
			t.Errorf("got %+v and the error %v", whole, err)
		}
		seen[builtIn.Code], seen[whole.Code] = true, true // A test is another program than vrbench.
	}
	if len(seen) != 6 {
		t.Errorf("the codes are %v", seen)
	}
}

// A record must not outlive a change to any code that makes, prepares or solves its problem.
func TestTheHashCoversAllThatASampleDependsOn(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	listed, err := exec.CommandContext(t.Context(), "go", "list", "-deps",
		"../solvers", "./data/workload", "./theory", "./outside").Output()
	if err != nil {
		t.Fatal(err)
	}
	// These handle errors and files.
	harmless := []string{"suggest", "atomicfile", "embedded", "table", "latex"}
	hashed := map[string]embed.FS{"datasets": embedded.Datasets, "internal": stages, "solvers": embedded.Solvers}
	checked := 0
	for name := range strings.FieldsSeq(string(listed)) {
		dir, ours := strings.CutPrefix(name, "github.com/vrbench/vrbench/")
		if !ours || slices.Contains(harmless, path.Base(dir)) {
			continue
		}
		top, below, _ := strings.Cut(dir, "/")
		files, _ := filepath.Glob("../" + dir + "/*.[gsh]*")
		for _, file := range files {
			checked++
			if _, err := fs.Stat(hashed[top], path.Join(below, filepath.Base(file))); err != nil {
				t.Errorf("%s is not in the build's hash", file)
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d files were checked", checked)
	}
}

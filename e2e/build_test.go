package e2e

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench"
)

const module = "github.com/vrbench/vrbench"

// A record must not outlive a change to any code that makes, prepares or solves its problem.
func TestBuildHashCoversAllThatASampleDependsOn(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	here, _ := os.Getwd()
	timed := []string{"./solvers", "./internal/data/workload", "./internal/theory", "./internal/support/median"}
	listed, _ := folder{t, here}.succeed("go", append([]string{"list", "-deps"}, timed...)...)
	harmless := []string{"suggest", "atomicfile", "filelock", "scratch", "embedded"} // They handle errors and files.
	hashed, checked := vrbench.Sources(), 0
	for _, name := range strings.Fields(listed) {
		dir, ours := strings.CutPrefix(name, module+"/")
		if !ours || slices.Contains(harmless, path.Base(dir)) {
			continue
		}
		files, _ := filepath.Glob(dir + "/*.[gs]*")
		for _, file := range files {
			checked++
			if _, err := fs.Stat(hashed, filepath.ToSlash(file)); err != nil {
				t.Errorf("%s is not in the build's hash", file)
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d files were checked", checked)
	}
}

func TestHarnessLiesBelowTheCommandLine(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	here, _ := os.Getwd()
	listed, _ := folder{t, here}.succeed("go", "list", "-deps", "./harness")
	for _, name := range strings.Fields(listed) {
		if strings.HasPrefix(name, module+"/internal/cli") || strings.HasPrefix(name, "github.com/spf13/") {
			t.Errorf("harness depends on %s", name)
		}
	}
}

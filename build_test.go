package vrbench

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/vrbench/vrbench"

// A record must not outlive a change to any code that makes, prepares or solves its problem.
func TestBuildHashCoversAllThatASampleDependsOn(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	here, _ := os.Getwd()
	timed := []string{"./solvers", "./internal/data/workload", "./internal/record/theory"}
	listed, _ := folder{t, here}.succeed("go", append([]string{"list", "-deps"}, timed...)...)
	harmless := []string{"suggest", "atomicfile", "filelock", "scratch"} // They word errors and handle files.
	checked := 0
	for _, name := range strings.Fields(listed) {
		dir, ours := strings.CutPrefix(name, module+"/")
		if !ours || slices.Contains(harmless, path.Base(dir)) {
			continue
		}
		files, _ := filepath.Glob(dir + "/*.[gs]*")
		for _, file := range files {
			checked++
			if _, err := fs.Stat(timedSources, filepath.ToSlash(file)); err != nil {
				t.Errorf("%s is not in the build's hash", file)
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d files were checked", checked)
	}
}

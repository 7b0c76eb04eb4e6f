package e2e

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/vrbench/vrbench"
)

// TestMain puts this binary on the path as vrbench.
func TestMain(m *testing.M) {
	testscript.Main(atRoot{m}, map[string]func(){"vrbench": func() { os.Exit(vrbench.Main()) }})
}

// atRoot runs the tests in the module's root. The binary's runs as vrbench stay where they are.
type atRoot struct{ *testing.M }

func (m atRoot) Run() int {
	if err := os.Chdir(".."); err != nil {
		panic(err)
	}
	os.Setenv("VRBENCH", must(os.Getwd())) // As the tutorial does.
	return m.M.Run()
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("VRBENCH_CACHE", filepath.Join(env.WorkDir, "cache"))
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits N COMMAND... is exec for a command that must end with that status.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				exit, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...))
				if !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
					ts.Fatalf("got %v, want exit status %s", exit, args[0])
				}
			},
		},
	})
}

// A folder is where a test's commands run.
type folder struct {
	t   testing.TB
	dir string
}

func newFolder(t testing.TB, files map[string]string) folder {
	f := folder{t, t.TempDir()}
	for name, content := range files {
		f.write(name, []byte(content))
	}
	return f
}

func (f folder) write(name string, content []byte) {
	f.t.Helper()
	if err := os.WriteFile(filepath.Join(f.dir, name), content, 0o600); err != nil {
		f.t.Fatal(err)
	}
}

func (f folder) read(name string) []byte {
	f.t.Helper()
	content, err := os.ReadFile(filepath.Join(f.dir, name))
	if err != nil {
		f.t.Fatal(err)
	}
	return content
}

func (f folder) glob(pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join(f.dir, pattern))
	for k, path := range paths {
		paths[k], _ = filepath.Rel(f.dir, path)
	}
	return paths
}

func (f folder) command(name string, args ...string) *exec.Cmd {
	c := exec.CommandContext(f.t.Context(), name, args...)
	c.Dir = f.dir
	c.Env = append(os.Environ(), "VRBENCH_CACHE="+filepath.Join(f.dir, "cache"), "GORACE=atexit_sleep_ms=0")
	return c
}

// succeed returns a command's standard output and standard error.
func (f folder) succeed(name string, args ...string) (stdout, stderr string) {
	f.t.Helper()
	var out, errs bytes.Buffer
	c := f.command(name, args...)
	c.Stdout, c.Stderr = &out, &errs
	if err := c.Run(); err != nil {
		f.t.Fatalf("%s %v: %v\n%s", name, args, err, &errs)
	}
	return out.String(), errs.String()
}

// fail expects exit status 1 and a message.
func (f folder) fail(want, name string, args ...string) {
	f.t.Helper()
	c := f.command(name, args...)
	output, _ := c.CombinedOutput()
	if c.ProcessState.ExitCode() != 1 || !bytes.Contains(output, []byte(want)) {
		f.t.Fatalf("%s %v: status %d without %q:\n%s", name, args, c.ProcessState.ExitCode(), want, output)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

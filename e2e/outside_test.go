package e2e

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/harness"
)

// python returns an interpreter's own path, since a launcher in front of it can take longer than the solver.
func python(t *testing.T) string {
	t.Helper()
	path, err := exec.Command("python3", "-c", "import sys; print(sys.executable)").Output()
	if err != nil || testing.Short() {
		t.Skip("it runs Python")
	}
	return strings.TrimSpace(string(path))
}

// outsideExample returns a folder with the example in its subfolder mine, and with more variants in its spec.
func outsideExample(t *testing.T, variants string) folder {
	t.Helper()
	checkout, f := folder{t, "."}, newFolder(t, nil)
	if err := os.Mkdir(filepath.Join(f.dir, "mine"), 0o700); err != nil {
		t.Fatal(err)
	}
	spec := strings.Replace(string(checkout.read("examples/outside/outside.yaml")), "panels:", variants+"panels:", 1)
	f.write("mine/s.yaml", []byte(strings.ReplaceAll(spec, "python3", python(t))))
	f.write("mine/saga.py", checkout.read("examples/outside/saga.py"))
	return f
}

func TestTheDocumentedOutsideSolverIsTheExample(t *testing.T) {
	t.Parallel()
	checkout := folder{t, "."}
	page := string(checkout.read("docs/outside-solvers.md"))
	for _, file := range []string{"saga.py", "outside.yaml"} {
		if !strings.Contains(page, string(checkout.read("examples/outside/"+file))) {
			t.Errorf("the page lacks the text of %s", file)
		}
	}
}

func TestAnOutsideSolverReachesEveryPart(t *testing.T) {
	t.Parallel()
	f := outsideExample(t, `  crash: {command: [python3, -c, "open('started', 'w'); exit('<b>' + 'oom')"]}
  absent: {command: ./nowhere}
`)
	stdout, _ := f.succeed("vrbench", "run", "mine/s.yaml", "--dry-run")
	wantAll(t, stdout, `Command for mine of s, in mine: \S+ saga.py`, "fails: the command cannot start")
	if f.glob("mine/started") != nil {
		t.Fatal("a dry run started a command")
	}

	run := []string{"run", "mine/s.yaml", "--reps", "1", "--format", "svg"}
	stdout, _ = f.succeed("vrbench", run...)
	wantAll(t, stdout, `My SAGA \(self-timed\) +1 thread +[\d.]+ +1 converged`, "<b>oom",
		`failed on zipf \(synthetic\): the command ended`, `"./nowhere"`,
		`test +effective passes .* of My SAGA \(self-timed\)`)
	wantAll(t, string(f.read("figures/index.html")), `crash \(self-timed\) failed on zipf.*&lt;b&gt;oom`)
	wantAll(t, string(f.read("figures/s.csv")), `My SAGA \(self-timed\),,measured seconds`)
	bench := string(f.read("results/bench.txt"))
	name := regexp.MustCompile(`BenchmarkTimeToTarget/\S+/variant=mine/timed=self/\S+`).FindString(bench)
	if name == "" || strings.Count(bench, "timed=self") != 1 {
		t.Errorf("a command has one benchmark, and a failed one none:\n%s", bench)
	}

	// Nothing that reads results starts a command.
	if err := os.Rename(filepath.Join(f.dir, "mine/started"), filepath.Join(f.dir, "seen")); err != nil {
		t.Fatal(err)
	}
	f.succeed("vrbench", "plot", "results", "--format", "svg")
	f.succeed("vrbench", "compare", "results", "results")
	if f.glob("started") != nil || f.glob("mine/started") != nil {
		t.Error("reading results started a command")
	}

	// Only a changed script is measured again, and it keeps its name.
	_, stderr := f.succeed("vrbench", run...)
	wantAll(t, stderr, "took 0 new samples")
	f.write("mine/saga.py", append(f.read("mine/saga.py"), '\n'))
	_, stderr = f.succeed("vrbench", run...)
	wantAll(t, stderr, "took 1 new samples")
	wantAll(t, string(f.read("results/bench.txt")), name)
}

func TestACommandsTuneListFindsTheBestChoice(t *testing.T) {
	t.Parallel()
	f := outsideExample(t, "")
	script := strings.Replace(string(f.read("mine/saga.py")), `header["step"]`, `header["parameter.rate"]`, 1)
	f.write("mine/saga.py", []byte(script))
	spec := strings.Replace(string(f.read("mine/s.yaml")),
		"default_step: 0.25/L", "tune: [{rate: 1e300}, {rate: 0.5}, {rate: 0.01}], stop: {gap: 1e-4}", 1)
	f.write("mine/s.yaml", []byte(spec))
	stdout, _ := f.succeed("vrbench", "run", "mine/s.yaml", "--reps", "1", "--format", "svg")
	wantAll(t, stdout, `\(self-timed\) +1 thread +rate 0.5 +1 converged`)
}

func TestNoProcessOutlivesVrbench(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("it reads /proc")
	}
	eventually := func(what string, holds func() bool) {
		for start := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
			if time.Since(start) > 30*time.Second {
				t.Fatal("gave up waiting for", what)
			}
		}
	}
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		f := newFolder(t, map[string]string{"s.yaml": `
data: {zipf: {rows: 100}}
variants: {stuck: {command: [sh, -c, "read line; sleep 60 & echo $$ $! >new; mv new pids; wait"]}}`})
		c := f.command("vrbench", "run", "s.yaml")
		if err := c.Start(); err != nil {
			t.Fatal(err)
		}
		eventually("the command to start", func() bool { return f.glob("pids") != nil })
		if err := c.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if c.Wait() == nil {
			t.Errorf("vrbench succeeded after %v", signal)
		}
		for _, pid := range strings.Fields(string(f.read("pids"))) {
			eventually("process "+pid+" to end", func() bool {
				stat, err := os.ReadFile("/proc/" + pid + "/stat")
				return err != nil || strings.Contains(string(stat), ") Z")
			})
		}
	}
}

func TestACommandMustSayThatItTakesAnL1Term(t *testing.T) {
	t.Parallel()
	f := outsideExample(t, "")
	spec := strings.NewReplacer("normalize: true", "normalize: true, l1: 0.01",
		"features: 20", "features: 20, holdout: 0.2",
		"panels:", "table: {columns: [test-error, test-loss]}\npanels:").Replace(string(f.read("mine/s.yaml")))
	f.write("mine/s.yaml", []byte(spec))
	run := []string{"run", "mine/s.yaml", "--reps", "1", "--format", "svg"}
	stdout, _ := f.succeed("vrbench", run...)
	wantAll(t, stdout, "not testable: .*the command has not said that it takes an L1")

	const soft = `        x = [math.copysign(max(abs(v) - step * float(header["l1"]), 0), v) for v in x]`
	const endOfPass = "    seconds, passes = seconds"
	proximal := strings.NewReplacer(`print("ready`, `print("takes l1\nready`, endOfPass, soft+"\n"+endOfPass)
	f.write("mine/saga.py", []byte(proximal.Replace(string(f.read("mine/saga.py")))))
	f.succeed("vrbench", run...)
	experiments, err := harness.Open(filepath.Join(f.dir, "results"))
	if err != nil {
		t.Fatal(err)
	}
	cells := experiments[0].Cells
	mine, builtIn := cells[0].Samples[0].Trace, cells[1].Samples[0].Trace
	got, want := mine[len(mine)-1], builtIn[len(builtIn)-1]
	if got.Gap > 1e-10 || got.TestError != want.TestError || math.Abs(got.TestLoss/want.TestLoss-1) > 1e-3 {
		t.Errorf("the command ends at %+v, and the built-in solver at %+v", got, want)
	}
}

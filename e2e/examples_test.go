package e2e

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/store"
)

// buildExample copies an example into a module of its own, and builds it there as ./example.
func buildExample(t *testing.T, name string) folder {
	t.Helper()
	if testing.Short() {
		t.Skip("it builds a program")
	}
	here, _ := os.Getwd()
	checkout := folder{t, here}
	f := newFolder(t, map[string]string{
		"main.go":   string(checkout.read("examples/" + name + "/main.go")),
		"spec.yaml": string(checkout.read("examples/" + name + "/" + name + ".yaml")),
		"go.mod":    strings.Replace(string(checkout.read("go.mod")), "module "+module, "module example.com/mine", 1),
		"go.sum":    string(checkout.read("go.sum")),
	})
	f.succeed("go", "mod", "edit", "-require", module+"@v0.0.0", "-replace", module+"="+here)
	f.succeed("go", "build", "-o", "example")
	return f
}

func wantAll(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Errorf("no match for %s in:\n%s", pattern, text)
		}
	}
}

func TestExamplesWorkFromAnotherModule(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"loopless": `Loopless SVRG .* 6 converged`,
		"hinge":    `SDCA .* 6 converged`,
		"localsgd": `Local SGD .* period 20`,

		"minibatch": `Mini-batch SVRG .* batch \d+ \(at an end of those tried\) +6 converged`,
		"mig":       `MiG +8 simulated threads .* 6 converged`,
		"cyclades":  `Cyclades +2 threads, batch = 256`,
		"lbfgs":     `L-BFGS .* 6 converged`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := buildExample(t, name)
			stdout, _ := f.succeed("./example", "run", "spec.yaml", "--format", "svg")
			wantAll(t, stdout, want, "verdict  (holds|consistent)")
			f.succeed("vrbench", "plot", "results", "--format", "svg") // Which lacks the example's solver or loss.
		})
	}
	t.Run("runspec", func(t *testing.T) {
		stdout, _ := buildExample(t, "runspec").succeed("./example", "spec.yaml", "results")
		wantAll(t, stdout, "SVRG ends lower than SGD: holds")
	})
}

func TestADeclaredParameterReachesEveryPart(t *testing.T) {
	t.Parallel()
	f := buildExample(t, "sarah")
	help, _ := f.succeed("./example", "solve", "--help")
	wantAll(t, help, `--gamma: end an epoch .*\(default 0.125\)`, `--gamma value +end an epoch`)

	solve := []string{"solve", "toy-logistic", "--solver", "sarah", "--json"}
	for flags, want := range map[string]string{"": "0.125", "--gamma 0.5": "0.5", "--parameter gamma=0": "0"} {
		stdout, _ := f.succeed("./example", append(solve, strings.Fields(flags)...)...)
		wantAll(t, stdout, `"status":"converged"`, `"parameters":\{"gamma":`+want+`\}`)
	}

	stdout, _ := f.succeed("./example", "run", "spec.yaml", "--format", "svg")
	wantAll(t, stdout, `SARAH\+ .*, gamma 0\.\d+ +6 converged`, "verdict  holds")
	f.succeed("vrbench", "plot", "results", "--format", "svg")
	wantAll(t, string(f.read("figures/index.html")), `, gamma 0\.\d+`)

	spec := func(variant string) string {
		f.write("s.yaml", []byte("data: {toy-logistic: {rows: 100}}\nvariants:\n  "+variant))
		return "s.yaml"
	}
	f.fail(`s.yaml:3: variants.sarah.gama: unknown key "gama"; did you mean "gamma"?`,
		"./example", "run", spec("sarah: {gama: 1}"))
	f.fail("s.yaml:3: variants.sarah.tune.1.gamma: gamma is 2 and must be between 0 and 1",
		"./example", "run", spec("sarah: {tune: [{gamma: 1}, {gamma: 2}]}"))
	f.fail("s.yaml:3: variants.svrg.gamma: svrg does not take", "./example", "run", spec("svrg: {gamma: 1}"))

	// Another value is other work, under another benchmark name.
	names := map[string]bool{}
	for _, variant := range []string{"sarah: {gamma: 0.5}", "sarah: {parameters: {gamma: 0.25}}"} {
		f.succeed("./example", "run", spec(variant), "--results", "named", "--format", "svg", "--reps", "1")
		for name := range f.benchmarks("named/bench.txt") {
			names[name] = true
		}
	}
	if len(names) != 4 {
		t.Errorf("two benchmarks of each of two values have the names %v", names)
	}
}

func TestEditingASolverKeepsTheBaselinesRecords(t *testing.T) {
	t.Parallel()
	f := buildExample(t, "loopless")
	f.write("s.yaml", []byte("reps: 1\ndata: {toy-logistic: {rows: 100}}\nvariants: {svrg: {}, loopless: {}}"))
	run := func() int {
		f.succeed("./example", "run", "s.yaml", "--format", "svg")
		records, err := store.Open(f.dir+"/results", t.Errorf).Records()
		if err != nil {
			t.Fatal(err)
		}
		return len(records)
	}
	before := run()
	f.write("main.go", bytes.Replace(f.read("main.go"), []byte("4*s.Smoothness"), []byte("5*s.Smoothness"), 1))
	f.succeed("go", "build", "-o", "example")
	if after := run(); before != 2 || after != 3 {
		t.Errorf("%d records became %d, but only the edited solver needs another", before, after)
	}
}

func TestTheElasticNetExampleRuns(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it tunes three solvers")
	}
	f := newFolder(t, map[string]string{"s.yaml": string(folder{t, "."}.read("examples/elastic-net.yaml"))})
	stdout, _ := f.succeed("vrbench", "run", "s.yaml", "--reps", "1", "--format", "svg")
	wantAll(t, stdout, `Prox-SVRG .* 1 converged`, `ProxASAGA .* 1 converged`, `test loss +test error`)
	wantAll(t, string(f.read("figures/s.csv")), `Proximal SGD,.*test error`)
}

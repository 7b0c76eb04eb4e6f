package outside

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

// A rig runs the fake solver on data that is too large for a pipe's buffer.
type rig struct {
	t *testing.T
	*Program
	problem *workload.Workload
	options solvers.Options
}

func newRig(t *testing.T, fault string, budgets Budgets) *rig {
	t.Helper()
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	var lambda workload.Lambda
	must(lambda.UnmarshalText([]byte("0.1")))
	source := workload.Source{Name: "zipf", Rows: 2000, Features: 50, Seed: 1}
	loader := &workload.Loader{Notef: t.Logf}
	w, err := loader.Load(workload.Recipe{Source: source, Loss: solvers.Logistic, Lambda: lambda, Normalize: true})
	must(err)
	self, err := os.Executable()
	must(err)
	command := Command{Args: []string{self, "fake", fault}, Budgets: budgets, DefaultStepOverL: 1}
	program, err := command.Find(t.TempDir())
	must(err)
	o := solvers.Options{Target: 1e-10, MaxPasses: 100, Timeout: time.Minute}
	return &rig{t, program, w, o}
}

// hurry makes a hang show soon.
func (r *rig) hurry() {
	usual := grace
	grace, r.options.Timeout = time.Second, time.Millisecond
	r.t.Cleanup(func() { grace = usual })
}

// take returns what the fake has noted in a file, and removes it.
func (r *rig) take(file string) string {
	text, _ := os.ReadFile(filepath.Join(r.dir, file))
	os.Remove(filepath.Join(r.dir, file))
	return string(text)
}

// try runs the solver, and checks that neither it nor its child is left.
func (r *rig) try(ctx context.Context, guess float64) (*Result, error) {
	result, err := r.Solve(ctx, r.problem, r.options, guess)
	for _, pid := range strings.Fields(r.take("pids")) {
		for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
			stat, gone := os.ReadFile("/proc/" + pid + "/stat")
			if gone != nil || strings.Contains(string(stat), ") Z") {
				break
			}
			if time.Since(start) > 10*time.Second {
				r.t.Fatalf("a process is left: %s", stat)
			}
		}
	}
	return result, err
}

func (r *rig) solve(guess float64) *Result {
	r.t.Helper()
	result, err := r.try(r.t.Context(), guess)
	if err != nil {
		r.t.Fatal(err)
	}
	return result
}

func TestACommandIsScoredLikeTheSameBuiltInMethod(t *testing.T) {
	r := newRig(t, "none", "")
	o := r.options
	o.Solver, o.Step = "gd", 1/r.problem.Problem.Smoothness()
	want, err := r.problem.Solve(t.Context(), o)
	must(err)

	r.options.Threads = min(2, machine.CPUs())
	r.options.Parameters, r.options.Words = map[string]float64{"size": 1e6}, map[string]string{"name": "a b"}
	got := r.solve(0)
	if got.Status != solvers.Converged || len(got.Trace) != len(want.Trace) {
		t.Fatalf("%s after %d checks, want %d", got.Reason, len(got.Trace), len(want.Trace))
	}
	for k, p := range got.Trace {
		if math.Abs(p.Gap-want.Trace[k].Gap) > 1e-14 || p.Passes != float64(k) || p.Seconds != float64(k)*1e-9 {
			t.Errorf("check %d is %+v, want a gap of %v", k, p, want.Trace[k].Gap)
		}
	}
	if !strings.HasSuffix(got.About, "] a b 1000000") {
		t.Errorf("the parameters arrived as %q", got.About)
	}
}

func TestTheLatencyBetweenAProgramsCPUsIsProbed(t *testing.T) {
	for _, c := range []struct {
		fault   string
		budgets Budgets
	}{{"none", ""}, {"done", ""}, {"none", Passes}} {
		r := newRig(t, c.fault, c.budgets)
		if got := r.solve(0); got.Probes != nil || got.Latency != 0 {
			t.Errorf("%v: one thread has %+v", c, got.Timing)
		}
		r.options.Threads = 2
		got := r.solve(0)
		if got.CPUs == nil {
			t.Skip("it needs two CPUs to pin")
		}
		if len(got.Probes) != 1 || got.Probes[0].Least <= 0 ||
			got.Latency < got.Probes[0].Least || got.Latency > got.Probes[0].Most {
			t.Errorf("%v: two threads have %+v", c, got.Timing)
		}
		if want := fmt.Sprint(slices.Sorted(slices.Values(got.CPUs))); got.About != want {
			t.Errorf("%v: the program ran on %s, want %s", c, got.About, want)
		}
	}
}

func TestTheHeaderHasTheProblemAndTheOptions(t *testing.T) {
	rig := newRig(t, "", Passes)
	r := &run{Workload: rig.problem, program: rig.Program, options: solvers.Options{
		Threads: 3, Seed: 7, Step: 0.5, Parameters: map[string]float64{"a": 2}, Words: map[string]string{"b": "c d"},
	}}
	var sent strings.Builder
	must(r.writeProblem(&sent))
	got, _, _ := strings.Cut(sent.String(), "\n\n")
	want := fmt.Sprintf("vrbench 1|loss logistic|rows 2000|features 50|nonzeros %d|storage csr|lambda 0.1|"+
		"smoothness %v|threads 3|seed 7|budgets passes|step 0.5|parameter.a 2|parameter.b c d",
		r.X.Nonzeros(), r.Problem.Smoothness())
	if got = strings.ReplaceAll(got, "\n", "|"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestACommandHasACPUForEachThread(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux pins")
	}
	r := newRig(t, "none", "")
	for r.options.Threads = 1; r.options.Threads <= min(2, machine.CPUs()); r.options.Threads++ {
		got := r.solve(0)
		seen := strings.Fields(strings.Trim(got.About, "[]"))
		if len(got.CPUs) != r.options.Threads || len(seen) != r.options.Threads ||
			!strings.Contains(got.About, fmt.Sprint(got.CPUs[0])) {
			t.Errorf("%d threads got CPUs %v, and the command saw %v", r.options.Threads, got.CPUs, seen)
		}
	}
}

func TestARunThatFallsShortIsNoFailure(t *testing.T) {
	for _, c := range []struct {
		fault   string
		budgets Budgets
		want    string
	}{
		{"none", "", "used its 3 passes"},
		{"none", Passes, "used its 3 passes with passes 3"},
		{"done", "", "stopped by its own rule"},
	} {
		r := newRig(t, c.fault, c.budgets)
		r.options.MaxPasses = 3
		if got := r.solve(0); got.Status != solvers.Budget || got.Reason != c.want {
			t.Errorf("%+v: got %s, %s", c, got.Status, got.Reason)
		}
	}
}

func TestEveryFaultHasItsReasonAndLeavesNoProcess(t *testing.T) {
	for fault, want := range map[string]string{
		"crash":       "ended (exit status 3) before it could report; its standard error ends: … ",
		"hang":        "hung: it did not report",
		"deaf":        "hung: it did not read the problem",
		"flood":       "without ending the line",
		"chatty":      `wrote "loading" in place of "ready 1"`,
		"future":      `speaks version "2"`,
		"short":       "reported 49 weights for 50 features",
		"nan":         "reported NaN as weight 1",
		"seconds=NaN": "reported NaN seconds",
		"seconds=-1":  "reported -1 seconds",
		"seconds=0":   "its clock went backwards",
		"seconds=999": "but vrbench had waited for only",
	} {
		t.Run(fault, func(t *testing.T) {
			r := newRig(t, fault, "")
			if strings.HasPrefix(want, "hung") {
				r.hurry()
			}
			_, err := r.try(t.Context(), 0)
			failure, ok := errors.AsType[*Failure](err)
			if !ok || !strings.Contains(failure.Reason, want) || failure.NotFinite != (fault == "nan") {
				t.Fatalf("got %v, want %q", err, want)
			}
			if fault == "crash" && (!strings.HasSuffix(failure.Reason, "out of cheese") || len(failure.Reason) > 500) {
				t.Errorf("the reason is not the tail of standard error: %q", failure.Reason)
			}
		})
	}
}

func TestCancellingIsNotTheCommandsFault(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if _, err := newRig(t, "hang", "").try(ctx, 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestTheLoosestBudgetIsFoundOnceAndThenOnlyConfirmed(t *testing.T) {
	want := newRig(t, "none", "").solve(0).Last()
	r := newRig(t, "none", Passes)
	for _, guess := range []float64{0, 90, want.Passes} {
		r.take("requests")
		if got := r.solve(guess); got.Status != solvers.Converged || got.Last() != want || got.Budget != want.Passes {
			t.Errorf("from %v: got %+v with budget %v, want %+v", guess, got.Last(), got.Budget, want)
		}
	}
	requests := r.take("requests")
	if strings.Count(requests, "\n")-strings.Count(requests, fmt.Sprint("[run ", want.Passes, "]")) != 1 {
		t.Errorf("a right guess needs one other budget, but the requests were:\n%s", requests)
	}
}

func TestOvershootingIntoAHangDoesNotCostTheCell(t *testing.T) {
	r := newRig(t, "slow", Passes)
	r.hurry()
	r.options.Target = newRig(t, "none", "").solve(0).Trace[6].Gap
	if got := r.solve(0); got.Budget != 6 || !strings.Contains(r.take("requests"), "[run 8]") {
		t.Errorf("got budget %v, want 6 after trying 8", got.Budget)
	}
}

func TestFirstLevelIsExactFromAnyStart(t *testing.T) {
	const top = 20
	for want := range top + 2 {
		for start := range top + 1 {
			got, err := firstLevel(start, top, 8, func(level int) (bool, error) { return level >= want, nil })
			if err != nil || got != min(want, top) {
				t.Fatalf("from %d: got %d, want %d", start, got, want)
			}
		}
	}
	if got := Tolerance.at(20); math.Abs(got-math.Sqrt(1e-5)) > 1e-17 || Tolerance.level(got) != 20 {
		t.Errorf("level 20 is tolerance %v", got)
	}
}

func TestTheDigestFollowsEveryFile(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) { must(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o700)) }
	names := []string{"solver.exe", "script", "module"}
	for _, name := range names {
		write(name, "old")
	}
	command := Command{Args: []string{"./solver.exe", "-x", "script"}, Files: []string{"module"}}
	for _, name := range names {
		before, err := command.Find(dir)
		must(err)
		write(name, "new")
		after, err := command.Find(dir)
		must(err)
		if before.Digest == after.Digest || before.checkUnchanged() == nil || after.checkUnchanged() != nil {
			t.Errorf("a change to %s went unnoticed", name)
		}
	}
}

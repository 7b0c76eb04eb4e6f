//go:build mpi && linux

package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/solvers"
)

// mpirun returns the arguments of a job that stays on this machine.
func mpirun(ranks int, args ...string) []string {
	all := []string{
		"--oversubscribe", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo",
		"--timeout", "240", "-np", strconv.Itoa(ranks),
	}
	if os.Geteuid() == 0 {
		all = append(all, "--allow-run-as-root")
	}
	return slices.Concat(all, []string{"vrbench"}, args)
}

// sortedRows is zero-based by its first row, as wide as it is by its last, and sorted by label.
// Three workers get unequal shards of it.
func sortedRows() string {
	text := "1 0:1\n"
	for i := range 200 {
		text += fmt.Sprintf("%d 1:%.3f 2:%.3f 4:%.3f\n",
			1+i/120, math.Sin(float64(i)), float64(i)/200-0.4, math.Cos(float64(3*i)))
	}
	return text + "2 6:1\n"
}

type outcome struct {
	Status, Clock      string
	Objective, Optimum float64
	TestLoss           float64 `json:"test_loss"`
	Messages           int
	weights            []float64
}

func (f folder) solve(name string, args ...string) (o outcome) {
	f.t.Helper()
	stdout, _ := f.succeed(name, append(args, "--json", "--weights", "x", "--lambda", "0.02")...)
	if err := json.Unmarshal([]byte(stdout), &o); err != nil { // Also if a second rank has printed.
		f.t.Fatalf("%v: %s", err, stdout)
	}
	for _, field := range strings.Fields(string(f.read("x"))) {
		v, _ := strconv.ParseFloat(field, 64)
		o.weights = append(o.weights, v)
	}
	return o
}

func TestMPIReachesTheSingleMachineOptimum(t *testing.T) {
	f := newFolder(t, map[string]string{"rows": sortedRows()})
	for _, loss := range []string{"logistic", "squared"} {
		want := f.solve("vrbench", "solve", "rows", "--loss", loss, "--target", "1e-14")
		for _, m := range solvers.Methods() {
			if !m.Distributed() {
				continue
			}
			target := "1e-10"
			if m.Inexact {
				target = "3e-2"
			}
			args := []string{"solve", "rows", "--loss", loss, "--solver", m.Name, "--target", target}
			got := f.solve("mpirun", mpirun(4, append(args, "--cluster", "mpi")...)...)
			if got.Status != "converged" || got.Clock == "modelled" ||
				math.Abs(got.Optimum-want.Optimum) > 1e-13 || got.Messages == 0 ||
				!m.Inexact && !floats.EqualApprox(got.weights, want.weights, 1e-4) {
				t.Errorf("%s, %s: got %+v, want %+v", m.Name, loss, got, want)
			}
			if m.Name != "cvr-sync" && m.Name != "d-svrg" {
				continue
			}
			simulated := f.solve("vrbench", append(args, "--workers", "3")...)
			if !floats.EqualApprox(got.weights, simulated.weights, 1e-13) || got.Messages != simulated.Messages {
				t.Errorf("%s, %s: %+v on MPI, %+v simulated", m.Name, loss, got, simulated)
			}
		}
	}
}

func TestMPIFailuresEndTheJob(t *testing.T) {
	f := newFolder(t, map[string]string{"two": "1 1:1\n-1 1:2\n", "bad": sortedRows() + "1 1:nan\n"})
	f.fail("more workers (3) than rows (2)", "mpirun", mpirun(4, "solve", "two", "--solver", "cvr-sync")...)
	f.fail("bad:203:", "mpirun", mpirun(3, "solve", "bad", "--solver", "d-saga")...)
	f.fail("at least one worker", "mpirun", mpirun(1, "solve", "two", "--solver", "d-saga", "--cluster", "mpi")...)
	f.fail("an MPI job because mpirun started 3 ranks", "mpirun", mpirun(3, "run", "reddi-fig3")...)
}

const clusterSpec = `data: {toy-ridge: {loss: squared, lambda: 0.01, rows_per_worker: 100, features: 5}}
stop: {gradient: 1e-5, passes: 100}
variants: {cvr-sync: , d-saga: {tune: [{period: 10}, {period: 100}]}}
sweeps: {cluster: {workers: [96, 960]}}
panels: {x: workers, y: passes}
`

func TestMPIJobsOfSeveralSizesAddUp(t *testing.T) {
	f := newFolder(t, map[string]string{"s.yaml": clusterSpec})
	for _, ranks := range []int{2, 4} {
		f.succeed("mpirun", mpirun(ranks, "run", "s.yaml")...)
	}
	for _, want := range []string{"MPI workers,effective passes,1,", "MPI workers,effective passes,3,"} {
		if plotted := string(f.read("figures/s.csv")); strings.Count(plotted, want) != 2 {
			t.Errorf("%q is not twice in:\n%s", want, plotted)
		}
	}
}

func TestMPIKilledRankEndsTheJob(t *testing.T) {
	f := newFolder(t, map[string]string{"s.yaml": clusterSpec})
	args := mpirun(3, "run", "s.yaml", "--reps", "10000")
	notePID := `echo $$ > pid$OMPI_COMM_WORLD_RANK; exec "$@"`
	args = slices.Insert(args, slices.Index(args, "vrbench"), "sh", "-c", notePID, "sh")
	job := f.command("mpirun", args...)
	var output strings.Builder
	job.Stdout, job.Stderr = &output, &output
	if err := job.Start(); err != nil {
		t.Fatal(err)
	}
	f.awaitFirstRound()
	pid, err := strconv.Atoi(strings.TrimSpace(string(f.read("pid2"))))
	if err != nil || syscall.Kill(pid, syscall.SIGKILL) != nil {
		t.Fatal("cannot kill rank 2", err)
	}
	if err := job.Wait(); err == nil || !strings.Contains(output.String(), "rank 2") {
		t.Errorf("%v: %s", err, &output)
	}
	for _, c := range f.experiments()[0].Cells {
		if len(c.Samples) == 0 {
			t.Errorf("%+v: %s", c.Cell, c.Skipped)
		}
	}
}

func TestMPIRunsAnOutsideMethod(t *testing.T) {
	t.Setenv("GOFLAGS", os.Getenv("GOFLAGS")+" -tags=mpi")
	f := buildExample(t, "localsgd")
	f.write("rows", []byte(sortedRows()))
	args := []string{"solve", "rows", "--solver", "local-sgd", "--period", "20", "--max-passes", "10"}
	job := mpirun(4, args...)
	job[slices.Index(job, "vrbench")] = "./example"
	got := f.solve("mpirun", job...)
	want := f.solve("./example", append(args, "--workers", "3")...)
	if got.Clock == "modelled" || got.Objective > math.Ln2-0.01 ||
		!floats.EqualApprox(got.weights, want.weights, 1e-13) {
		t.Errorf("%+v on MPI, %+v simulated", got, want)
	}
}

func TestMPIHoldsOutTheSameRows(t *testing.T) {
	f := newFolder(t, map[string]string{"rows": sortedRows(), "test": "2 1:1 9:1\n1 2:-1\n"})
	for _, flags := range []string{"--holdout 0.3", "--test test"} {
		args := strings.Fields("solve rows --solver cvr-sync --standardize --target 1e-8 " + flags)
		got := f.solve("mpirun", mpirun(4, append(args, "--cluster", "mpi")...)...)
		want := f.solve("vrbench", append(args, "--workers", "3")...)
		if !floats.EqualApprox(got.weights, want.weights, 1e-12) || !(math.Abs(got.TestLoss/want.TestLoss-1) < 1e-12) {
			t.Errorf("%s: %+v on MPI, %+v simulated", flags, got, want)
		}
	}
}

// logs returns the text of the results folder's closed logs.
func (f folder) logs() (text string) {
	for _, log := range f.glob("results/journal/*.jsonl") {
		text += string(f.read(log))
	}
	return text
}

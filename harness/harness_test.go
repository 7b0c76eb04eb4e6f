package harness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/solvers"
)

// descent declares no step size. An epoch is one step of gradient descent, by a share of 1/L.
type descent struct{ x, gradient []float64 }

func (h descent) Epoch(e *solvers.Engine) {
	e.Refresh()
	e.CopyX(h.x)
	e.CopyMean(h.gradient)
	floats.AddScaled(h.gradient, e.Lambda(), h.x)
	floats.AddScaled(h.x, -e.Options().Parameter("share")/e.Scale().Smoothness, h.gradient)
	e.SetX(h.x)
}

func (descent) Read(*solvers.Thread, int) float64   { return 0 }
func (descent) Write(*solvers.Thread, int, float64) {}

func init() {
	solvers.Register(solvers.Method{
		Name: "stepless",
		New: func(e *solvers.Engine) solvers.Algorithm {
			return descent{make([]float64, e.Features()), make([]float64, e.Features())}
		},
		Parameters: []solvers.Parameter{{Name: "share", Default: 0.5}},
	})
}

const steplessSpec = `data: {zipf: {rows: 100, features: 30, lambda: 0.1, normalize: true}}
variants: {stepless: {tune: [{share: 0.1}, {share: 1}]}, svrg: {}}
sweeps: {simulated: {threads: 1}}
claims: {c: {says: SVRG wins, of: {variant: svrg, metric: passes}, over: {variant: stepless}, at_most: 1}}
`

func writeSpec(t *testing.T, text string) string {
	t.Helper()
	t.Setenv("VRBENCH_CACHE", t.TempDir())
	path := filepath.Join(t.TempDir(), "s.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRunTunesAMethodWithoutAStep(t *testing.T) {
	var summary, progress strings.Builder
	c := Config{Results: t.TempDir(), Figures: t.TempDir(), Summary: &summary, Progress: &progress}
	ran, err := Run(t.Context(), c, writeSpec(t, steplessSpec))
	if err != nil {
		t.Fatal(err)
	}
	e := ran[0]
	last := e.Cells[0].Samples[5]
	o := e.Cells[0].Record.OptionsOf(5)
	if last.Status != solvers.Converged || o.Parameter("share") != 1 || o.Step != 0 {
		t.Errorf("%s with %+v", last.Reason, o)
	}
	if len(e.Verdicts) != 1 || e.Verdicts[0].Outcome != "holds" {
		t.Errorf("%+v", e.Verdicts)
	}
	if !strings.Contains(summary.String(), "share 1") || !strings.Contains(progress.String(), "took 12 new samples") {
		t.Errorf("%s\n%s", &summary, &progress)
	}
	if _, err := os.Stat(filepath.Join(c.Figures, "s.png")); err != nil {
		t.Error(err)
	}

	opened, err := Open(c.Results)
	if err != nil || !reflect.DeepEqual(opened[0].Cells, e.Cells) {
		t.Errorf("Open gives other cells than Run, or the error %v", err)
	}
	passes := last.Trace[len(last.Trace)-1].Passes
	if got, err := e.Measure(e.Cells[0], "passes", ""); err != nil || got.Lo != passes || got.Hi != passes {
		t.Errorf("got %v, %v, want %v passes", got, err, passes)
	}
	for _, bad := range [][2]string{{"seconds", ""}, {"pases", ""}, {"passes", "gap"}, {"passes", "gradient 1e-3"}} {
		if got, err := e.Measure(e.Cells[0], bad[0], bad[1]); err == nil {
			t.Errorf("%v gives %v", bad, got)
		}
	}
}

func TestEveryPartOfTheConfigReachesTheRun(t *testing.T) {
	path := writeSpec(t, steplessSpec)
	dir := filepath.Dir(path)
	for name, content := range map[string]string{
		"ijcnn1.tr": "1 1:1\n-1 2:1\n1 1:2\n-1 2:3\n",
		"s.yaml": `{data: {ijcnn1: {}}, stop: {passes: 1}, variants: {svrg: {step: default}, d-svrg: {step: default}},
  sweeps: {measured: {threads: 2, variants: svrg}, cluster: {workers: 2, variants: d-svrg}}}`,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c := Config{
		Results: t.TempDir(), DataDir: dir, Profile: "paper",
		Threads: []int{1}, Workers: []int{3}, Reps: 2, Deadline: 7 * time.Hour,
	}
	for _, run := range []struct {
		force bool
		want  string
	}{{false, "took 4 new"}, {false, "took 0 new"}, {true, "took 4 new"}} {
		var progress strings.Builder
		c.Force, c.Progress = run.force, &progress
		ran, err := Run(t.Context(), c, path)
		if err != nil || !strings.Contains(progress.String(), run.want) {
			t.Fatalf("%+v: %v\n%s", run, err, &progress)
		}
		got := []string{ran[0].Profile}
		for _, cell := range ran[0].Cells {
			deadline := cell.Record.OptionsOf(1).Timeout
			got = append(got, fmt.Sprint(cell.DataLabel, " on ", cell.Threads, " for ", deadline))
		}
		if want := "[paper ijcnn1 on 1 for 7h0m0s ijcnn1 on 3 for 7h0m0s]"; fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestRunRefusesAndStops(t *testing.T) {
	path := writeSpec(t, steplessSpec)
	for _, c := range []Config{{}, {Results: t.TempDir(), Threads: []int{0}}, {Results: t.TempDir(), Profile: "fast"}} {
		if _, err := Run(t.Context(), c, path); err == nil {
			t.Errorf("%+v is accepted", c)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, Config{Results: t.TempDir()}, path); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run: %v", err)
	}
}

func TestOpenReadsFormat1AndNamesDamage(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../testdata/format1")); err != nil {
		t.Fatal(err)
	}
	if all, err := Open(dir); err != nil || len(all) != 19 {
		t.Fatalf("%d experiments: %v", len(all), err)
	}
	if err := os.WriteFile(filepath.Join(dir, "experiments", "theory@quick.json"), []byte("{"), 0o600); err != nil {
		t.Fatal(err)
	}
	if all, err := Open(dir); err == nil || !strings.Contains(err.Error(), "theory@quick.json") || len(all) != 18 {
		t.Errorf("%d experiments: %v", len(all), err)
	}
}

package harness

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// A bench runs specs, and keeps their data and results in one folder.
type bench struct {
	t   *testing.T
	dir string
	*setup
}

func newBench(t *testing.T) *bench {
	loader := &workload.Loader{Notef: t.Logf}
	c := Config{Results: t.TempDir(), Loader: loader, Summary: io.Discard, Progress: io.Discard}
	return &bench{t: t, dir: c.Results, setup: &setup{Config: c, machine: machine.Info{CPUs: 1}}}
}

func (b *bench) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *bench) try(texts ...string) ([]*metric.Experiment, error) {
	b.t.Helper()
	var plans []*plan
	for k, text := range texts {
		s, err := spec.Read(strings.NewReader(text), filepath.Join(b.dir, fmt.Sprint("s", k, ".yaml")), "quick")
		b.must(err)
		plan, err := b.newPlan(s)
		b.must(err)
		plans = append(plans, plan)
	}
	_, runErr := b.setup.run(b.t.Context(), plans)
	all, err := metric.Load(store.Open(b.dir, b.t.Errorf))
	b.must(err)
	return metric.Latest(all, ""), runErr
}

func (b *bench) run(texts ...string) []*metric.Experiment {
	b.t.Helper()
	all, err := b.try(texts...)
	b.must(err)
	return all
}

// starts has the rows of each run of the solver "witness", in order.
var starts struct {
	sync.Mutex
	rows []int
}

type witness struct{}

func (witness) Epoch(e *solvers.Engine)                       { e.Steps(e.Rows()) }
func (witness) Read(t *solvers.Thread, i int) float64         { return t.Slope(i) }
func (witness) Write(t *solvers.Thread, i int, slope float64) { t.Step(i, slope-t.Store(i, slope), 0) }

func init() {
	solvers.Register(solvers.Method{
		Name: "witness",
		Step: func(solvers.Scale) float64 { return 0.01 },
		New: func(e *solvers.Engine) solvers.Algorithm {
			starts.Lock()
			defer starts.Unlock()
			starts.rows = append(starts.rows, e.Rows())
			return witness{}
		},
	})
}

func TestRepetitionsAreTheOutermostLoop(t *testing.T) {
	const rest = ", reps: 3, stop: {passes: 1}, variants: {witness: {step: default}}, " +
		"sweeps: {simulated: {threads: 1}}}"
	starts.rows = nil
	all := newBench(t).run("{data: {a: {source: zipf, rows: 10}, b: {source: zipf, rows: 20}}"+rest,
		"{data: {zipf: {rows: 30}}"+rest)
	if want := slices.Repeat([]int{10, 20, 30}, 3); !slices.Equal(starts.rows, want) {
		t.Errorf("the runs came in the order %v", starts.rows)
	}
	if stored := all[0].Cells[0].Samples[0].StoredGradients; stored != 10 {
		t.Errorf("a registered solver that fills the table stores %d gradients", stored)
	}
}

const variedSpec = `{data: {zipf: {rows: 200, features: 40}}, draws: 3, tunings: 2, ` +
	`variants: {svrg: {}}, sweeps: {simulated: {threads: 1}}}`

func TestDrawsAndTuningsTakeTurns(t *testing.T) {
	c := newBench(t).run(variedSpec)[0].Cells[0]
	digests := map[string]int{}
	tuningSeeds := map[uint64]int{}
	for rep := range c.Samples {
		s := &c.Samples[rep]
		draw := c.Record.DrawOf(s)
		digests[draw.Digest]++
		tuningSeeds[c.Record.TuningOf(rep).Seed]++
		// Every draw starts at log 2, so the first gap tells which optimum the run was scored by.
		if s.Status != solvers.Converged || math.Abs(s.Trace[0].Gap+draw.Optimum.Value-math.Ln2) > 1e-6 {
			t.Errorf("repetition %d: %s from a gap of %v to the optimum %v",
				rep, s.Reason, s.Trace[0].Gap, draw.Optimum)
		}
	}
	if len(digests) != 3 || digests[c.Record.Data.Digest] != 2 ||
		len(tuningSeeds) != 2 || tuningSeeds[c.Record.Tuning.Seed] != 3 {
		t.Errorf("draws %v, tunings %v", digests, tuningSeeds)
	}

	plain := newBench(t).run(strings.Replace(variedSpec, "draws: 3, tunings: 2, ", "", 1))[0].Cells[0]
	if !reflect.DeepEqual(plain.Samples[0].Trace, c.Samples[0].Trace) ||
		plain.Samples[5].Draw != nil || plain.Samples[5].Tuning != nil {
		t.Error("a spec that varies nothing must keep the first draw and the first tuning")
	}
}

func TestAResumedRunTakesTheSameSamples(t *testing.T) {
	want := newBench(t).run(variedSpec)[0].Cells[0]
	b := newBench(t)
	for _, b.Reps = range []int{1, 3} {
		b.run(variedSpec)
	}
	b.Reps = 0
	got := b.run(variedSpec)[0].Cells[0]
	for rep := range want.Samples {
		if !reflect.DeepEqual(got.Samples[rep].Trace, want.Samples[rep].Trace) {
			t.Errorf("repetition %d differs", rep)
		}
	}
}

func (b *bench) writeRows(name string, scale float64) {
	var text strings.Builder
	for i := range 400 {
		first := math.Sin(float64(i))
		second := math.Cos(float64(7 * i))
		fmt.Fprintf(&text, "%g 1:%g 2:%g\n", first+second/2, first, scale*second)
	}
	b.must(os.WriteFile(filepath.Join(b.dir, name), []byte(text.String()), 0o600))
}

func TestEachGrowingFileHasItsOwnTuning(t *testing.T) {
	const rest = `}, reps: 1, problem: {loss: squared, lambda: 1e-3}, stop: {gradient: 1e-6, passes: 300},
  variants: {d-saga: {tune: [{period: 5}, {period: 50}]}}, sweeps: {cluster: {workers: [2, 4]}}}`
	const round = "round: {source: round.svm, rows_per_worker: 100}"
	const flat = "flat: {source: flat.svm, rows_per_worker: 100}"
	tunings := func(data string) (all []*store.Tuning) {
		b := newBench(t)
		b.writeRows("round.svm", 1)
		b.writeRows("flat.svm", 0.05)
		for _, c := range b.run("{data: {" + data + rest)[0].Cells {
			all = append(all, c.Record.Tuning)
		}
		return all
	}
	together := tunings(round + ", " + flat)
	if !reflect.DeepEqual(together[2:], tunings(flat)) || together[0].Winner.Cost == together[2].Winner.Cost {
		t.Errorf("the second file's winner %+v depends on the first's, %+v", together[2].Winner, together[0].Winner)
	}
}

func TestBadDataDoesNotCostTheSpecItsOtherData(t *testing.T) {
	b := newBench(t)
	b.writeRows("good.svm", 1)
	b.must(os.WriteFile(filepath.Join(b.dir, "bad.svm"), []byte("1 1:nan\n"), 0o600))
	all, err := b.try(`{data: {bad: {source: bad.svm}, good: {source: good.svm}}, reps: 2,
  problem: {loss: squared, lambda: 1e-3}, variants: {svrg: {}}, sweeps: {simulated: {threads: 1}}}`)
	if err == nil || len(all) != 1 {
		t.Fatalf("%d experiments, and the error %v", len(all), err)
	}
	bad, good := all[0].Cells[0], all[0].Cells[1]
	if !strings.HasPrefix(bad.Skipped, "failed: bad.svm:1") || len(good.Samples) != 2 {
		t.Errorf("skipped for %q, beside %d samples", bad.Skipped, len(good.Samples))
	}
}

func TestAFailingSpecDoesNotCutTheOthersShort(t *testing.T) {
	b := newBench(t)
	b.must(os.WriteFile(filepath.Join(b.dir, "bad.svm"), []byte("1 1:nan\n"), 0o600))
	all, err := b.try(variedSpec, "{data: {bad: {source: bad.svm}}, variants: {svrg: {}}}")
	if err == nil || !strings.Contains(err.Error(), "bad.svm:1") || len(all) != 1 || len(all[0].Cells[0].Samples) != 6 {
		t.Errorf("%d experiments, and the error %v", len(all), err)
	}
}

func TestMedianRun(t *testing.T) {
	converged := func(seconds float64) *solvers.Result {
		trace := []solvers.Point{{Seconds: seconds}}
		return &solvers.Result{
			Status:       solvers.Converged,
			Observations: solvers.Observations{Clock: solvers.Measured}, Trace: trace,
		}
	}
	missed := converged(0.003)
	missed.Status = solvers.Budget
	for _, c := range []struct {
		what        string
		runs        []*solvers.Result
		wantSeconds float64
		wantRuns    int
	}{
		{"a long run", []*solvers.Result{converged(0.06)}, 0.06, 1},
		{"an odd number", []*solvers.Result{converged(0.045), converged(0.02), converged(0.03)}, 0.03, 3},
		{"very short runs", slices.Repeat([]*solvers.Result{converged(0.001)}, 9), 0.001, 9},
		{"a later miss", []*solvers.Result{converged(0.001), missed}, 0.003, 1},
		{"a first miss", []*solvers.Result{missed, converged(0.001)}, 0.003, 1},
	} {
		taken := 0
		got, runs, err := medianRun(func() (*solvers.Result, error) {
			taken++
			return c.runs[taken-1], nil
		})
		if err != nil || got.Last().Seconds != c.wantSeconds || runs != c.wantRuns || taken != len(c.runs) {
			t.Errorf("%s: %v s as the median of %d, after %d runs", c.what, got.Last().Seconds, runs, taken)
		}
	}
}

// These cells share their probes, so the order of their estimates does not depend on timing.
func TestEstimateFollowsTheWork(t *testing.T) {
	b := newBench(t)
	estimator := newEstimator(b.setup)
	estimate := func(text string) float64 {
		s, err := spec.Read(strings.NewReader(text), filepath.Join(b.dir, "s.yaml"), "quick")
		b.must(err)
		plan, err := b.newPlan(s)
		b.must(err)
		seconds, err := estimator.estimate(t.Context(), plan.groups[0], plan.cells())
		b.must(err)
		return seconds[plan.cells()[0]]
	}
	const text = "{data: {zipf: {rows: 2000000}}, variants: {svrg: {step: %s}}, reps: %d, stop: {deadline: %s}}"
	base := estimate(fmt.Sprintf(text, "default", 1, "99h"))
	tenReps := estimate(fmt.Sprintf(text, "default", 10, "100h"))
	tuned := estimate(fmt.Sprintf(text, "tuned", 1, "99h"))
	cutShort := estimate(fmt.Sprintf(text, "default", 10, "1ms"))
	repeated := estimate(fmt.Sprintf(text, "default", 10, "100h"))
	grows := base > 0 && tenReps > 2*base && tenReps < 10*base && tuned > base
	if !grows || cutShort >= tenReps || repeated >= cutShort {
		t.Errorf("estimates: %v for one run, %v for ten, %v tuned, %v with a deadline, %v for the ten again",
			base, tenReps, tuned, cutShort, repeated)
	}
}

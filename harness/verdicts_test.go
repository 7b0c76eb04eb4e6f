package harness

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// setupOn plans for a made-up machine that has the named real data. A plan only looks for the files' names.
func setupOn(t *testing.T, cpus int, downloaded ...string) *bench {
	t.Helper()
	s := newBench(t)
	s.Loader.DataDir = t.TempDir()
	s.machine = invented.Large
	s.machine.CPUs = cpus
	for _, name := range downloaded {
		entry, _, _ := catalog.Lookup(name)
		for _, part := range entry.Parts {
			if err := os.WriteFile(filepath.Join(s.Loader.DataDir, part.Forms[0].File()), nil, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	return s
}

func outline(s *bench, one *spec.Spec) *store.Manifest {
	p, err := s.newPlan(one)
	s.must(err)
	return p.manifest()
}

func builtIn(t *testing.T, profile string, names ...string) []*spec.Spec {
	t.Helper()
	specs, err := spec.ReadNamed(names, profile)
	if err != nil {
		t.Fatal(err)
	}
	return specs
}

type speedupTest struct {
	claims.Test
	Spec *spec.Spec
}

func speedupTests(t *testing.T, s *bench) (tests []speedupTest) {
	t.Helper()
	if err := machine.Fit("a plan at the published sizes", 8<<30); err != nil {
		t.Skip(err) // A plan skips the cells that this process has no room for, whatever the machine is said to have.
	}
	s.onlySpeedups = true
	plans, err := s.plan(builtIn(t, "paper"))
	for _, p := range plans {
		for _, test := range p.speedups {
			tests = append(tests, speedupTest{test, p.spec})
		}
	}
	if err != nil || len(tests) != 26 {
		t.Fatalf("%d tests: %v", len(tests), err)
	}
	return tests
}

var reddisData = []string{"rcv1", "real-sim", "news20", "url"}

func TestOnlyCellsThatGiveAVerdictHaveAllRepetitions(t *testing.T) {
	one, err := spec.Read(strings.NewReader(`
figure_reps: 2
data: {toy-logistic: {}}
variants: {svrg: {}}
sweeps: {measured: {threads: [1, 2, 4]}, once: {reps: 1}}
claims: {c: {says: x, of: {variant: svrg, metric: speedup}, at_least: 2, needs: {cpus: 4}}}
`), "s.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		cpus, reps int
		want       []int
	}{{64, 0, []int{6, 2, 6, 1}}, {2, 0, []int{2, 2, 0, 1}}, {2, 7, []int{7, 7, 0, 7}}} {
		s := setupOn(t, c.cpus)
		s.Reps = c.reps
		var got []int
		for _, cell := range outline(s, one).Cells {
			got = append(got, cell.Reps)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestSpeedupsSayBeforehandWhatCannotBeDecided(t *testing.T) {
	for want, s := range map[string]*bench{
		"map[]":                      setupOn(t, 16, reddisData...),
		"map[needs the real data:1]": setupOn(t, 64, "rcv1", "news20"),
		"map[needs 16 CPUs:8]":       setupOn(t, 12, reddisData...),
		"map[needs 10 CPUs:17 needs 10 CPUs and the real data:1 needs 16 CPUs:8]": setupOn(t, 2,
			reddisData[:3]...),
	} {
		obstacles := map[string]int{}
		for _, test := range speedupTests(t, s) {
			if test.Obstacle != "" {
				obstacles[test.Obstacle]++
			}
		}
		if got := fmt.Sprint(obstacles); got != want {
			t.Errorf("on %d CPUs: got %s, want %s", s.machine.CPUs, got, want)
		}
	}
}

func TestSpeedupsTakeLittleWorkAndCanComeOutEitherWay(t *testing.T) {
	s := setupOn(t, 64, reddisData...)
	outlines := map[*spec.Spec]*store.Manifest{}
	seen := map[[3]string][]claims.Verdict{}
	for _, test := range speedupTests(t, s) {
		outlines[test.Spec] = outline(s, test.Spec)
		seen[[3]string{test.Spec.Name, test.Claim.Name, test.Data}] = nil
	}

	cells := map[string]int{}
	for one, m := range outlines {
		for _, c := range m.Cells {
			if c.Skipped != "" {
				continue
			}
			cells[one.Name]++
			if c.Reps != spec.VerdictReps || c.Threads != 1 && c.Threads != 10 && c.Threads != 16 {
				t.Errorf("%s has %+v", one.Name, c)
			}
		}

		// In each made-up world, every cell has a time and a number of passes of its own.
		random := rand.New(rand.NewPCG(1, 2))
		run := func(spec.Cell) store.Sample {
			sample := invented.Timed(math.Exp(8 * random.Float64()))[0]
			sample.Trace[1].Passes = 1 + random.Float64()
			return sample
		}
		for range 60 {
			for _, f := range claims.Judge(invented.AsPlanned(t, one, m, run).Experiment) {
				key := [3]string{f.Spec, f.Claim, f.DataKey}
				if verdicts, wanted := seen[key]; wanted {
					seen[key] = append(verdicts, f.Verdict)
				}
			}
		}
	}
	want := map[string]int{
		"reddi-fig3": 16, "zhao-fig3": 16, "step-sensitivity": 4, "mania-fig3": 12, "mania-fig4": 4, "mania-fig5": 8,
	}
	if !maps.Equal(cells, want) {
		t.Errorf("the cells are %v, want %v", cells, want)
	}
	for key, verdicts := range seen {
		if !slices.Contains(verdicts, claims.Holds) || !slices.Contains(verdicts, claims.Fails) ||
			slices.Contains(verdicts, claims.Undecided) {
			t.Errorf("%v: %v", key, verdicts)
		}
	}
}

func TestAWholeRunKeepsTheSamplesOfTheSpeedups(t *testing.T) {
	one, err := spec.Read(strings.NewReader(`
figure_reps: 1
data: {toy-logistic: {rows: 100}}
variants: {svrg: {writes: cas}}
sweeps: {simulated: {threads: [1, 2, 16], tune_once: true}}
claims: {c: {says: x, source: Roe, of: {variant: svrg, metric: passes}, at_least: 1, needs: {cpus: 16}}}
`), "s.yaml", "paper")
	if err != nil {
		t.Fatal(err)
	}
	results := t.TempDir()
	run := func(s *bench, wantSamples ...int) *Experiment {
		s.Results = results
		p, err := s.newPlan(one)
		s.must(err)
		ran, err := s.setup.run(t.Context(), []*plan{p})
		s.must(err)
		for k, c := range ran[0].Cells {
			if len(c.Samples) != wantSamples[k] {
				t.Errorf("%+v has %d samples, want %d", c.Cell, len(c.Samples), wantSamples[k])
			}
		}
		if f := ran[0].Verdicts[0]; f.Outcome != claims.Holds {
			t.Error(f.Reason)
		}
		return ran[0]
	}
	s := setupOn(t, 64)
	s.onlySpeedups = true
	part := run(s, 0, 0, 6)
	whole := run(setupOn(t, 64), 1, 1, 6)
	if !whole.Cells[2].Samples[0].Invocation.Equal(part.Cells[2].Samples[0].Invocation) {
		t.Error("the whole run measured the deciding cell again")
	}
}

// A speedup between runs that were cut short is only one of steps per second. Dense steps on sparse rows are
// too dear to follow to the end, but any other run must have time for all its passes on a slow machine.
func TestNoDeadlineCutsOffASparseRunThatDecidesASpeedup(t *testing.T) {
	const secondsPerNonzero = 20e-9
	const mostPasses = 75 // Larger budgets are not used up.
	s := setupOn(t, 64, reddisData...)
	for _, test := range speedupTests(t, s) {
		for _, c := range test.Cells {
			origin, err := s.Loader.Resolve(test.Spec.Workload(spec.Cell{Data: c.Data}).Source)
			if err != nil {
				t.Fatal(err)
			}
			o := test.Spec.Options(c)
			nonzeros := float64(origin.Shape.Rows) * origin.Shape.Nonzeros
			seconds := min(o.MaxPasses, mostPasses) * nonzeros * secondsPerNonzero
			if o.Update != "dense" && seconds > o.Timeout.Seconds() {
				t.Errorf("%s, %+v may take %.0f s, and has %v", test.Spec.Name, c, seconds, o.Timeout)
			}
		}
	}
}

// The runs here take 20 ms, which is too little to share among more than four threads.
func TestALargeMachineKeepsTheQuickVerdictsOfASmallOne(t *testing.T) {
	run := func(c spec.Cell) store.Sample { return invented.Timed(0.02 / float64(c.Threads))[0] }
	for _, one := range builtIn(t, "quick") {
		judge := func(cpus int) []claims.Finding {
			return claims.Judge(invented.AsPlanned(t, one, outline(setupOn(t, cpus), one), run).Experiment)
		}
		small := judge(2)
		for k, f := range judge(64) {
			decided := small[k].Verdict == claims.Holds || small[k].Verdict == claims.Fails
			// A claim that makes do with two threads is another, and harder, test on ten.
			madeDo := slices.ContainsFunc(one.Claims, func(c spec.Claim) bool {
				return c.Name == f.Claim && c.OnFewer != nil
			})
			if decided && !madeDo && f.Verdict != claims.Holds && f.Verdict != claims.Fails {
				t.Errorf("%s, %s on %s is %s", f.Spec, f.Claim, f.DataKey, f.Outcome())
			}
		}
	}
}

package report

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// nearAndFar has speedups of 1.6 and 1.33 in 12 near rounds, and half of that in so many far ones.
func nearAndFar(t *testing.T, farRounds int) []*metric.Experiment {
	t.Helper()
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}, saga: {}}
sweeps: {measured: {threads: [1, 2]}}
panels: [{x: threads, y: speedup}, {x: variant, y: seconds}, {x: tau, threads: 2},
  {x: seconds, threads: 2, x_unit: {variant: svrg}}]
table: {columns: speedup}
claims: {pays: {says: it pays, of: {variant: svrg, metric: speedup}, at_least: 1}}`)
	whole := invented.Steady(1)
	a1, a2, b1, b2 := e.Ran("svrg", 1, whole...), e.Ran("svrg", 2, whole...), e.Ran("saga", 1, whole...),
		e.Ran("saga", 2, whole...)
	for round := range 12 {
		one := 8 + 0.5*float64(round%3-1)
		x, y := invented.Took(a1, one, 0), invented.Took(b1, one, 0)
		e.Block(round, x, y, invented.Took(a2, 5, 40), invented.Took(b2, 6, 40))
		if round < farRounds {
			e.Block(round, x, y, invented.Took(a2, 10, 200), invented.Took(b2, 12, 200))
		}
	}
	return []*metric.Experiment{e.Experiment}
}

func TestAVerdictIsOfEachPlacementWithRoundsEnough(t *testing.T) {
	for farRounds, want := range map[int]string{
		2: "1.6 [1.5, 1.7]: holds",
		3: "1.6 [1.5, 1.7] on near CPUs, 40 ns; 0.799 on far CPUs, 200 ns: holds",
		6: "1.6 [1.5, 1.7] on near CPUs, 40 ns; 0.798 [0.75, 0.85] on far CPUs, 200 ns: " +
			"undecided: the placements disagree: holds on near CPUs, fails on far",
	} {
		all := claims.Judge(nearAndFar(t, farRounds)...)
		if got := all[0].Ours + ": " + all[0].Outcome(); len(all) != 1 || got != want || all[0].Latency != 40 {
			t.Errorf("%d far rounds give %q at %v, want %q", farRounds, got, all[0].Latency, want)
		}
	}
}

func TestAReasonThatIsOfOnePlacementNamesIt(t *testing.T) {
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}, saga: {}}
sweeps: {measured: {threads: [1, 2]}}
panels: [{x: threads, y: speedup}]
claims: {better: {says: it scales better, of: {variant: svrg, metric: speedup}, over: {variant: saga}, at_least: 1}}`)
	whole := invented.Steady(1)
	a1, a2, b1, b2 := e.Ran("svrg", 1, whole...), e.Ran("svrg", 2, whole...), e.Ran("saga", 1, whole...),
		e.Ran("saga", 2, whole...)
	for round := range 9 {
		x, y := invented.Took(a1, 8, 0), invented.Took(b1, 8, 0)
		e.Block(round, x, y, invented.Took(a2, 10, 200), invented.Took(b2, 16, 200))
		if round < 3 {
			e.Block(round, x, y, invented.Took(a2, 5, 40), invented.Took(b2, 6, 40))
		}
	}
	want := "not testable: on far CPUs, neither speedup exceeds 1 (0.8 and 0.5)"
	if got := claims.Judge(e.Experiment)[0].Outcome(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBenchmarksKeepPlacementsApart(t *testing.T) {
	lines := func(experiments []*metric.Experiment) (near, far int) {
		for _, b := range benchmarks(experiments) {
			switch {
			case b.what == stepBenchmark || b.cell.Variant != "svrg" || b.cell.Threads == 1:
			case strings.HasSuffix(b.name, "/placement=far/threads=2") && b.value.Range().Lo == 10:
				far += len(b.value.Reps)
			case b.value.Range().Hi == 5:
				near += len(b.value.Reps)
			default:
				t.Errorf("%s has %v", b.name, b.value.Reps)
			}
		}
		return near, far
	}
	for farRounds, want := range map[int]int{3: 0, 4: 4} {
		if near, far := lines(nearAndFar(t, farRounds)); near != 12 || far != want {
			t.Errorf("%d far rounds give %d near lines and %d far", farRounds, near, far)
		}
	}

	e := invented.New(t, "{data: {a: {}}, variants: {svrg: {}}, sweeps: {measured: {threads: 2}}}")
	whole := invented.Timed(5, 10, 10, 10, 5, 10)
	for k, s := range whole {
		whole[k].Probes = []store.Probe{{Least: 40, Most: 40}}
		if s.Last().Seconds == 10 {
			whole[k].Probes[0] = store.Probe{Least: 200, Most: 200}
		}
	}
	e.Ran("svrg", 2, whole...)
	if near, far := lines([]*metric.Experiment{e.Experiment}); near != 0 || far != 4 {
		t.Errorf("whole runs give %d near lines and %d far", near, far)
	}
}

func TestFiguresKeepPlacementsApart(t *testing.T) {
	f := Figures{Dir: t.TempDir(), Options: figure.DefaultOptions()}
	f.Options.Formats = nil
	folders := []Folder{{Experiments: nearAndFar(t, 6)}}
	if err := f.Draw(folders, func(*metric.Experiment) bool { return true }, t.Logf); err != nil {
		t.Fatal(err)
	}
	for file, rows := range map[string][]string{
		"demo.csv": {
			"speedup,2,1.59687,1.5,1.7,,near,40\n", "speedup,2,0.798436,0.75,0.85,,far,200\n",
			"within τ,1.2,1,1,1,,far,200\n", "optimum,1.2,1e-10,1e-10,1e-10,,near,40\n",
		},
		"demo-table.csv": {`"2 threads on near CPUs, 40 ns",1.6`, `"2 threads on far CPUs, 200 ns",0.798`},
	} {
		text, err := os.ReadFile(filepath.Join(f.Dir, file))
		for _, row := range rows {
			if !strings.Contains(string(text), row) {
				t.Errorf("%s lacks %q (%v):\n%s", file, row, err, text)
			}
		}
	}
}

package figure

import (
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestThePapersTable(t *testing.T) {
	e := invented.New(t, `
data: {a: {}, b: {}}
variants: {svrg: {}, saga: {}, sgd: {}, sag: {threads: 1}}
sweeps: {measured: {threads: 2}}
table: {by: data, columns: seconds, to: [gap 1e-3, gap 1e-10]}`)
	ran := func(data, variant string, samples ...store.Sample) {
		e.RanAt(spec.Cell{Data: data, Variant: variant}, samples...)
	}
	ran("a", "svrg", invented.Timed(4, 5, 4)...)
	ran("a", "saga", invented.Timed(8)...)
	ran("a", "sgd", invented.OutOfPasses(invented.Run(1, 1e-2)))
	ran("a", "sag", invented.Diverged(invented.Run(1, 9)))
	ran("b", "svrg", invented.Timed(12)...)
	disturbed := invented.Timed(2)
	disturbed[0].Disturbed = true
	ran("b", "saga", disturbed...)
	failed := e.Select("measured", "b", "sag")[0]
	failed.Skipped, failed.Failed = "Traceback: all is lost", true

	files, _ := written(t, e, Options{})
	const want = `| measured seconds | a (synthetic): gap 0.001 | a (synthetic): gap 1e-10 | ` +
		`b (synthetic): gap 0.001 | b (synthetic): gap 1e-10 |
|---|---|---|---|---|
| svrg, 2 threads | **1 ±25%** | **4 ±25%** | 3 | 12 |
| saga, 2 threads | 2 | 8 | **0.5\*** | **2\*** |
| sgd, 2 threads | ≥ 2† | ≥ 2† | – | – |
| sag, 1 thread | ∞‡ | ∞‡ | failed | failed |
`
	if got := files["demo-table.md"]; !strings.HasPrefix(got, want) || !strings.Contains(got, "†: some runs missed") {
		t.Errorf("got\n%s", got)
	}
	for name, text := range files {
		if strings.Contains(text, "Traceback") != (name == "demo-table-notes.txt") {
			t.Errorf("only the notes have what a command said, and %s has:\n%s", name, text)
		}
	}
	for _, part := range []string{`\toprule`, `\multicolumn{2}{c}{a (synthetic)}`, `\textbf{\boldmath 4 `} {
		if !strings.Contains(files["demo-table.tex"], part) {
			t.Errorf("no %s in\n%s", part, files["demo-table.tex"])
		}
	}
	if parts := Table(alone(e)).Wrapped(50); len(parts) != 2 || !parts[1].IsBold(1, 1) || parts[1].IsBold(0, 1) {
		t.Errorf("a narrow page has the parts %+v", parts)
	}
}

func TestBaselinesRunAcrossThePanel(t *testing.T) {
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}, sag: {threads: 1}}
sweeps: {measured: {threads: [2, 4]}}
panels: [{x: threads, y: seconds}, {x: passes, threads: max}]`)
	e.Ran("svrg", 2, invented.Timed(4)...)
	e.Ran("svrg", 4, invented.Timed(2)...)
	e.Ran("sag", 1, invented.Timed(3)...)
	charts := mainCharts(alone(e))
	for k, c := range charts {
		if want := []string{"svrg", "sag, 1 thread"}; !slices.Equal(c.labels(), want) || len(c.keys()) != 1 {
			t.Errorf("panel %d has %q, with the keys %q", k, c.labels(), c.keys())
		}
	}
	if !charts[0].series[1].level || charts[1].series[1].level || charts[1].subtitle != "4 threads" {
		t.Errorf("got %+v and %+v", charts[0], charts[1])
	}
}

func TestAxesOfTheProblemAndOfParameters(t *testing.T) {
	points := func(sweep, x string, want ...string) {
		t.Helper()
		e := invented.New(t, "{data: {a: {}}, variants: {sgd: {}, saga: {}}, sweeps: {measured: {"+sweep+"}}, "+
			"panels: {y: seconds, x: "+x+"}}")
		for k, c := range e.Cells {
			e.RanAt(c.Cell, invented.Timed(float64(k+1))...)
		}
		wantPoints(t, e, want...)
		written(t, e, Options{})
	}
	points("variants: sgd, lambdas: [0.5, 2/n, 1e-3]", "lambda", "sgd 0.001 3 3 3", "sgd 0.02 2 2 2", "sgd 0.5 1 1 1")
	points("variants: sgd, l1s: [0, 1/n]", "l1", "sgd 0 1 1 1", "sgd 0.01 2 2 2")
	points("parameters: {decay: [sqrt, constant]}", "decay", "sgd sqrt 1 1 1", "sgd constant 2 2 2", "saga  3 3 3")
}

func TestAPanelHasEverySweepThatNoOtherNames(t *testing.T) {
	for panels, want := range map[string]string{
		"{x: passes}":                             "svrg saga",
		"{x: passes, sweep: [second, first]}":     "saga svrg",
		"{x: passes}, {x: passes, sweep: second}": "svrg",
	} {
		e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}, saga: {}}
sweeps: {first: {variants: svrg}, second: {variants: saga}, simulated: {variants: saga, threads: 9}}
panels: [`+panels+`]`)
		for _, c := range e.Cells {
			e.RanAt(c.Cell, invented.Timed(1)...)
		}
		_, notes := written(t, e, Options{})
		if got := strings.Join(chartOf(e).labels(), " "); got != want {
			t.Errorf("%s: got %s, want %s", panels, got, want)
		}
		if len(notes) != 1 || !strings.Contains(notes[0], "no panel or table shows the sweep simulated") {
			t.Errorf("%s: the notes are %q", panels, notes)
		}
	}
}

func TestMachinesAreNamedAndNeverDivided(t *testing.T) {
	e := invented.New(t, `
data: {a: {}}
variants: {svrg: {}, saga: {}}
sweeps: {first: {variants: svrg}, second: {variants: saga}}
panels:
  - {x: variant, y: seconds, sweep: [first, second]}
  - {x: variant, y: seconds, over: {sweep: second, variant: saga}, variants: svrg, sweep: first}
  - {x: variant, y: speedup-over-best, sweep: second}
  - {x: tau, sweep: [first, second]}
table: {by: data, columns: seconds, sweep: [first, second]}`)
	e.Ran("svrg", 1, invented.Timed(1)...)
	other := e.Ran("saga", 1, invented.Timed(2)...)
	other.Machine = machine.Info{CPU: "Loom", CPUs: 8}
	other.Record.Machine = other.Machine
	charts := mainCharts(alone(e))
	if want := []string{"on Abacus, 4 CPUs", "on Loom, 8 CPUs"}; !slices.Equal(charts[0].keys(), want) {
		t.Errorf("the keys are %q", charts[0].keys())
	}
	for _, c := range charts[1:] {
		if why := strings.Join(c.clauses(false), " "); c.series != nil || !strings.Contains(why, "different machines") {
			t.Errorf("panel %d has %v, and says %q", c.number, c.series, why)
		}
	}
	notes := notesOf(e)
	if !strings.Contains(notes, "Measured on Abacus") || !strings.Contains(notes, "Measured on Loom") {
		t.Errorf("the notes are %s", notes)
	}
	if bold := Table(alone(e)).Bold; len(bold) > 0 {
		t.Errorf("the table has the winners %v", bold)
	}
}

func TestAnAxisOfTestErrorFitsItsCurves(t *testing.T) {
	e := invented.New(t, "{data: {a: {holdout: 0.2}}, variants: {svrg: {}}, panels: {x: passes, y: test-error}}")
	run := invented.Run(1, 0.1, 0.01, 0.001)
	for k, wrong := range []float64{0.5, 0.05, 0.045, 0.04} {
		run.Trace[k].TestError = wrong
	}
	e.Manifest.Data[0].Facts.Test.Rows, e.Manifest.Data[0].Facts.Test.Classes = 25, true
	e.Ran("svrg", 1, run)
	if w := chartOf(e).yWindow; w.lo.At < 0.035 || w.lo.At > 0.04 || w.hi.At < 0.05 || w.hi.At > 0.055 {
		t.Errorf("the axis runs from %v to %v", w.lo, w.hi)
	}
}

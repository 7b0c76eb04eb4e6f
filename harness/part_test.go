package harness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

const partedSpec = `{data: {a: {source: zipf, rows: 60, features: 20}, b: {source: zipf, rows: 80, features: 20}}, ` +
	`reps: 2, variants: {svrg: {}}, sweeps: {few: {mode: simulated, threads: [1, 2]}, ` +
	`many: {mode: simulated, threads: [2, 4]}}}`

func notRun(e *metric.Experiment) (count int) {
	for _, c := range e.Cells {
		if c.Skipped == store.NotRun {
			count++
		}
	}
	return count
}

func TestPartsAddUpToTheWhole(t *testing.T) {
	b := newBench(t)
	var sum *metric.Experiment
	for _, step := range []struct {
		part   store.Part
		notRun int
	}{
		{store.Part{Sweeps: []string{"many"}, Data: []string{"b"}}, 6},
		{store.Part{Data: []string{"a"}}, 2},
		{store.Part{Sweeps: []string{"few"}, Data: []string{"b"}}, 0},
	} {
		b.Sweeps, b.Data = step.part.Sweeps, step.part.Data
		sum = b.run(partedSpec)[0]
		if got := notRun(sum); got != step.notRun {
			t.Errorf("after %v, %d cells are not run, want %d", step.part, got, step.notRun)
		}
	}
	whole := newBench(t).run(partedSpec)[0]
	got, want := sum.Manifest, whole.Manifest
	if len(got.Cells) != len(want.Cells) || !reflect.DeepEqual(got.Data, want.Data) {
		t.Fatalf("the parts give %+v, and the whole %+v", got, want)
	}
	for k, c := range sum.Cells {
		other := whole.Cells[k].Record
		if c.Record.Key() != other.Key() || len(c.Samples) != 2 || !reflect.DeepEqual(c.Record.Tuning, other.Tuning) {
			t.Errorf("%v is run otherwise in a part", c.Cell)
		}
	}
}

func TestUnlikePartsAreNotMixed(t *testing.T) {
	for _, what := range []string{"text", "build"} {
		b, text := newBench(t), partedSpec
		b.Data = []string{"a"}
		switch what {
		case "text":
			text += " # Edited."
		case "build":
			b.build.Code = "later"
		}
		b.run(text)
		b.build.Code, b.Data = "", []string{"b"}
		all, err := b.try(partedSpec)
		if err == nil || !strings.Contains(err.Error(), "another "+what) || all[0].Cells[0].Skipped != "" {
			t.Errorf("another %s: %v", what, err)
		}
		b.Force = true
		if got := notRun(b.run(partedSpec)[0]); got != 4 {
			t.Errorf("another %s, forced: %d cells are not run", what, got)
		}
	}
}

func TestPartsOnAnEditedFileAreNotMixed(t *testing.T) {
	b := newBench(t)
	const text = `{data: {mine: {source: a.svm}}, reps: 1, variants: {svrg: {}}, ` +
		`sweeps: {one: {mode: simulated, threads: 1}, two: {mode: simulated, threads: 2}}}`
	for k, sweep := range []string{"one", "two"} {
		b.must(os.WriteFile(filepath.Join(b.dir, "a.svm"), fmt.Appendf(nil, "1 1:1\n-1 2:%d\n", k+1), 0o666))
		b.Sweeps = []string{sweep}
		if got := notRun(b.run(text)[0]); got != 1 {
			t.Errorf("after sweep %s, %d cells are not run", sweep, got)
		}
	}
}

func TestRunsAtOnceLoseNothing(t *testing.T) {
	path, results, figures := writeSpec(t, partedSpec), t.TempDir(), t.TempDir()
	var runs errgroup.Group
	for _, part := range [][2]string{{"few", "a"}, {"few", "b"}, {"many", "a"}, {"many", "b"}, {"many", "b"}} {
		c := Config{Results: results, Figures: figures, Sweeps: part[:1], Data: part[1:]}
		c.Drawing = new(figure.DefaultOptions())
		c.Drawing.Formats = []figure.Format{figure.SVG}
		runs.Go(func() error {
			_, err := Run(t.Context(), c, path)
			return err
		})
	}
	if err := runs.Wait(); err != nil {
		t.Fatal(err)
	}
	all, err := Open(results)
	if err != nil || len(all) != 1 || len(all[0].Cells) != 8 {
		t.Fatalf("%d experiments: %v", len(all), err)
	}
	for _, c := range all[0].Cells {
		if len(c.Samples) != 2 {
			t.Errorf("%+v has %d samples: %s", c.Cell.Cell, len(c.Samples), c.Skipped)
		}
	}
	// The sweeps share the benchmarks of two threads.
	lines, err := os.ReadFile(filepath.Join(results, "bench-simulated.txt"))
	if got := strings.Count(string(lines), "Benchmark"); err != nil || got != 2*3*2 {
		t.Errorf("%d benchmark lines: %v", got, err)
	}
	if page, err := os.ReadFile(filepath.Join(figures, "index.html")); err != nil ||
		strings.Contains(string(page), store.NotRun) {
		t.Errorf("the page lacks a part: %v", err)
	}
}

func TestAnInterruptedForceKeepsTheFigureAndGoesOn(t *testing.T) {
	const text = "{data: {zipf: {rows: 50}}, variants: {svrg: {step: default}}, reps: 3, stop: {passes: 1}}"
	b := newBench(t)
	runs := 0
	ctx, interrupt := context.WithCancel(t.Context())
	editTimedRuns(t, func(r *solvers.Result) {
		runs++
		if r.Reason = fmt.Sprint(runs); runs == 5 {
			interrupt()
		}
	})
	reasons := func(e *metric.Experiment) (all string) {
		for _, s := range e.Cells[0].Samples {
			all += s.Reason
		}
		return all
	}
	first := b.run(text)[0]
	b.Force = true
	p, err := b.newPlan(first.Spec)
	b.must(err)
	if _, err := b.setup.run(ctx, []*plan{p}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	kept, err := metric.Load(store.Open(b.dir, t.Errorf))
	b.must(err)
	b.Force = false
	if before, after := reasons(kept[0]), reasons(b.run(text)[0]); before != "123" || after != "456" {
		t.Errorf("the figure has the runs %s after the interruption, and %s in the end", before, after)
	}
}

func TestPublishingTakesInARunThatEndsMeanwhile(t *testing.T) {
	b, other := newBench(t), newBench(t)
	b.Data, other.Data, other.dir, other.Results = []string{"a"}, []string{"b"}, b.dir, b.Results
	b.Figures = t.TempDir()
	b.figures = report.Figures{Dir: b.Figures, Options: figure.DefaultOptions()}
	b.figures.Options.Formats = []figure.Format{figure.SVG}
	endOther := sync.OnceFunc(func() { other.run(partedSpec) })
	b.Loader.Notef = func(format string, _ ...any) {
		if strings.HasPrefix(format, "the report is") {
			endOther()
		}
	}
	b.run(partedSpec)
	page, err := os.ReadFile(filepath.Join(b.Figures, "index.html"))
	if err != nil || strings.Contains(string(page), store.NotRun) {
		t.Errorf("the page lacks the other part: %v", err)
	}
}

func TestPartsFromUnlikeMachinesJoinAndDoNotDisplaceEachOther(t *testing.T) {
	b := newBench(t)
	b.machine.CPU, b.Data = "Abacus", []string{"a"}
	b.run(partedSpec)
	b.machine.CPU, b.Data = "Loom", []string{"b"}
	e := b.run(partedSpec)[0]
	if machines := e.Machines(e.Cells); notRun(e) != 0 || len(machines) != 2 {
		t.Errorf("%d cells are not run, and the rest on %v", notRun(e), machines)
	}
	b.Data = nil
	if _, err := b.try(partedSpec); err == nil || !strings.Contains(err.Error(), "another machine (Abacus") {
		t.Errorf("the whole on one of them: %v", err)
	}
	b.Force = true
	if e := b.run(partedSpec)[0]; len(e.Machines(e.Cells)) != 1 {
		t.Errorf("forced, it has %v", e.Machines(e.Cells))
	}
}

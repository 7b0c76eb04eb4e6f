package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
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
		part   Part
		notRun int
	}{
		{Part{Sweeps: []string{"many"}, Data: []string{"b"}}, 6},
		{Part{Data: []string{"a"}}, 2},
		{Part{Sweeps: []string{"few"}, Data: []string{"b"}}, 0},
	} {
		b.part = step.part
		sum = b.run(partedSpec)[0]
		if got := notRun(sum); got != step.notRun {
			t.Errorf("after %v, %d cells are not run, want %d", step.part, got, step.notRun)
		}
	}
	whole := newBench(t).run(partedSpec)[0]
	got, want := sum.Manifest, whole.Manifest
	if !reflect.DeepEqual(got.Cells, want.Cells) || !reflect.DeepEqual(got.Data, want.Data) {
		t.Fatalf("the parts give %+v, and the whole %+v", got, want)
	}
	for k, c := range sum.Cells {
		if !reflect.DeepEqual(c.Record.Tuning, whole.Cells[k].Record.Tuning) {
			t.Errorf("%v is tuned otherwise in a part", c.Cell)
		}
	}
}

func TestUnlikePartsAreNotMixed(t *testing.T) {
	for _, what := range []string{"text", "build", "machine"} {
		b, text := newBench(t), partedSpec
		b.part = Part{Data: []string{"a"}}
		b.run(text)
		switch what {
		case "text":
			text += " # Edited."
		case "build":
			b.Build.Code = "later"
		case "machine":
			b.Machine.CPU = "Abacus"
		}
		b.run(text) // It replaces all that there is.
		b.Build.Code, b.Machine.CPU, b.part = "", "", Part{Data: []string{"b"}}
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
		b.part = Part{Sweeps: []string{sweep}}
		if got := notRun(b.run(text)[0]); got != 1 {
			t.Errorf("after sweep %s, %d cells are not run", sweep, got)
		}
	}
}

func TestMPIJobsAddUpOnlyWithOneBuild(t *testing.T) {
	at := func(workers int) store.CellUsed { return store.CellUsed{Cell: spec.Cell{Threads: workers}} }
	p := &Plan{spec: &spec.Spec{}, mpi: true, groups: []*group{{cells: []*cell{{CellUsed: at(4)}}}}}
	c := Config{Build: store.Build{Version: "v2", Code: "a"}}
	c.Machine.Hosts = 2
	for old, want := range map[store.Build]int{{Version: "v1", Code: "a"}: 2, {Version: "v2", Code: "b"}: 1} {
		m := &store.Manifest{Cells: []store.CellUsed{at(4)}}
		c.addOtherParts(p, m, &store.Manifest{Build: old, Cells: []store.CellUsed{at(2), at(4)}})
		if len(m.Cells) != want {
			t.Errorf("after a job of build %+v: %+v", old, m.Cells)
		}
	}
}

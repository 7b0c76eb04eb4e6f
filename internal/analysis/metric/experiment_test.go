package metric_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

func TestFindPicksAmongTheCellsThatRan(t *testing.T) {
	e := invented.New(t, grid)
	e.Ran("saga", 1, invented.Timed(1)...)
	e.Ran("saga", 2, invented.Timed(1)...)
	for pick, want := range map[float64]int{0: 2, inf: 2, -inf: 1, 4: 4} {
		c := e.Find(spec.Quantity{Sweep: "measured", Data: "a", Variant: "saga", Threads: spec.Pick(pick)})
		if c.Threads != want || c.Variant != "saga" {
			t.Errorf("pick %v: got %+v, want saga on %d threads", pick, c.Cell, want)
		}
	}
}

func TestLoadTakesWhatTheManifestLists(t *testing.T) {
	e := invented.New(t, grid)
	c := e.Ran("svrg", 1, invented.Timed(1, 2, 3)...)
	dir := t.TempDir()
	log, err := store.NewLog(dir)
	if err != nil || log.PutRecord(c.Record) != nil {
		t.Fatal("cannot store the record", err)
	}
	e.Manifest.Cells = []store.CellUsed{
		{Cell: e.Cells[2].Cell, Skipped: "too many threads"},
		{Cell: e.Cells[1].Cell, Record: "absent", Reps: 2},
		{Cell: c.Cell, Record: c.Record.ID, Reps: 2},
	}
	if err := errors.Join(log.PutManifest(e.Manifest), log.Close()); err != nil {
		t.Fatal(err)
	}
	all, err := metric.Load(store.Open(dir, t.Errorf))
	if err != nil {
		t.Fatal(err)
	}
	loaded := all[0]
	wantReps(t, loaded.Measure(loaded.Cells[0], spec.Seconds, stopRule), is(1), is(2))
	wantMissing(t, loaded.Measure(loaded.Cells[1], spec.Seconds, stopRule), "missing or damaged")
	wantMissing(t, loaded.Measure(loaded.Cells[2], spec.Seconds, stopRule), "too many threads")
}

func TestLatestKeepsTheNewestWithThePapersFirst(t *testing.T) {
	all := []*metric.Experiment{
		{Spec: &spec.Spec{Name: "a", Profile: "quick"}},
		{Spec: &spec.Spec{Name: "a", Profile: "paper"}},
		{Spec: &spec.Spec{Name: "z", Profile: "quick", Origin: "Figure 1"}},
	}
	for profile, want := range map[string][]*metric.Experiment{"": {all[2], all[1]}, "quick": {all[2], all[0]}} {
		if !slices.Equal(metric.Latest(all, profile), want) {
			t.Errorf("profile %q: wrong experiments or order", profile)
		}
	}
}

func TestLoadOrdersCellsAsTheSpecDoes(t *testing.T) {
	e := invented.New(t, grid)
	for _, c := range slices.Backward(e.Cells) {
		e.Manifest.Cells = append(e.Manifest.Cells, store.CellUsed{Cell: c.Cell, Skipped: c.Skipped})
	}
	dir := t.TempDir()
	log, err := store.NewLog(dir)
	if err != nil || errors.Join(log.PutManifest(e.Manifest), log.Close()) != nil {
		t.Fatal("cannot store the manifest", err)
	}
	all, err := metric.Load(store.Open(dir, t.Errorf))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(all[0].Cells, e.Cells, func(a, b *metric.Cell) bool { return a.Cell == b.Cell }) {
		t.Error("the cells are not in the spec's order")
	}
}

func TestLatestIsOtherwiseByName(t *testing.T) {
	var all []*metric.Experiment
	for _, name := range strings.Fields("h g f e d c b a") {
		all = append(all, &metric.Experiment{Spec: &spec.Spec{Name: name}})
	}
	got := metric.Latest(all, "")
	slices.Reverse(all)
	if !slices.Equal(got, all) {
		t.Error("the experiments are not in the order of their names")
	}
}

func TestTimeIsNamedAfterItsClock(t *testing.T) {
	e := invented.New(t, grid)
	for mode, want := range map[spec.Mode]string{
		spec.Measured: "measured seconds", spec.OnCluster: "modelled seconds",
	} {
		if got := e.Name(spec.Seconds, mode); got != want {
			t.Errorf("%s: got %q, want %q", mode, got, want)
		}
	}
}

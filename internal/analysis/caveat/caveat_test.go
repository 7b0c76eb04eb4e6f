package caveat_test

import (
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/testkit/invented"
)

// plain returns an experiment in which nothing calls for caution, with its cells.
func plain(t *testing.T) (invented.Experiment, []*metric.Cell) {
	t.Helper()
	e := invented.New(t, "{data: {a: {}, b: {}}, variants: {svrg: {}}}")
	for k, c := range e.Cells {
		e.Manifest.Data[k].Facts.Kind = workload.Real
		samples := invented.Timed(1, 1, 1)
		for rep := range samples {
			samples[rep].CPUs = []int{0}
		}
		e.RanAt(c.Cell, samples...)
	}
	return e, e.Cells
}

func TestEachFaultGivesItsOwnCaveatAndNoOther(t *testing.T) {
	type change func(*workload.Facts, *metric.Cell)
	for want, spoil := range map[string]change{
		"":                             func(*workload.Facts, *metric.Cell) {},
		"Smaller data than published.": func(f *workload.Facts, _ *metric.Cell) { f.PublishedRows = 2 * f.Rows },
		"Stand-ins are generated data.": func(f *workload.Facts, _ *metric.Cell) {
			f.Kind = workload.StandIn
		},
		"Modelled threads are an unreliable prediction, not a measurement.": func(_ *workload.Facts, c *metric.Cell) {
			c.Mode = spec.Modelled
		},
		"svrg failed. svrg failed on b (real): it broke.": func(_ *workload.Facts, c *metric.Cell) {
			c.Skipped, c.Failed, c.Samples = "it broke", true, nil
		},
		"Runs were skipped on b (real) with 1 thread. On b (real) with 1 thread: too big.": func(
			_ *workload.Facts, c *metric.Cell,
		) {
			c.Skipped, c.Samples = "too big", nil
		},
		"The tuned step is at a limit for svrg. That is its cap, or the edge of its grid.": func(
			_ *workload.Facts, c *metric.Cell,
		) {
			c.Record.Tuning = &store.Tuning{AtEdge: true}
		},
		"Threads could not be pinned.": func(_ *workload.Facts, c *metric.Cell) { c.Samples[2].CPUs = nil },
		"Something else used the CPUs during 2 of the runs.": func(_ *workload.Facts, c *metric.Cell) {
			c.Samples[0].Disturbed, c.Samples[2].Disturbed = true, true
		},
		"Times come from 2 invocations, so drift may not have hit all alike.": func(_ *workload.Facts, c *metric.Cell) {
			c.Samples[1].Invocation = time.Unix(1, 0)
		},
	} {
		e, cells := plain(t)
		spoil(&e.Manifest.Data[1].Facts, cells[1])
		if got := strings.Join(caveat.Of(e.Experiment, cells...).Notes(), "\n"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if got := caveat.Of(e.Experiment, cells[0]); got != nil {
			t.Errorf("%q spreads to the cell on other data: %v", want, got)
		}
	}
}

func TestACaptionNamesAFewSubjectsAndTheNotesAll(t *testing.T) {
	c := caveat.Caveat{Kind: caveat.Failed, Subjects: strings.Fields("a b c d e %s")}
	if c.Sentence() != "a, b, c, d and 2 more failed." || c.Note() != "a, b, c, d, e and %s failed." {
		t.Errorf("got %q and %q", c.Sentence(), c.Note())
	}
}

// Package invented builds experiments from made-up traces, for the tests of what is worked out from records.
package invented

import (
	"slices"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// Rows is n for all invented data.
const Rows = 100

// Machine is where all invented runs took place.
var Machine = machine.Info{CPU: "Abacus", CPUs: 4, OS: "linux", Arch: "amd64", MemoryGiB: 8}

// Experiment is a metric.Experiment whose cells are skipped until Ran gives them samples.
type Experiment struct {
	*metric.Experiment
	t testing.TB
}

// New reads a spec, which is then called demo and has the quick profile. Its data is synthetic.
func New(t testing.TB, text string) Experiment {
	t.Helper()
	s, err := spec.Parse(text, "demo.yaml", "quick")
	if err != nil {
		t.Fatal(err)
	}
	manifest := &store.Manifest{Name: s.Name, Profile: s.Profile, Spec: text, Machine: Machine}
	for _, d := range s.Data {
		facts := workload.Facts{
			Kind: workload.Synthetic, Rows: Rows, Features: 10, Nonzeros: 5 * Rows, Digest: d.Name,
		}
		manifest.Data = append(manifest.Data, store.DataUsed{Name: d.Name, Facts: facts})
	}

	// Every cell of every sweep is there from the start, as after a run that skipped them all.
	e := &metric.Experiment{Spec: s, Manifest: manifest}
	for _, w := range s.Sweeps {
		for _, cell := range s.Cells(&w, w.Counts()) {
			e.Cells = append(e.Cells, &metric.Cell{Cell: cell, Mode: w.Mode, Skipped: "not run"})
		}
	}
	return Experiment{e, t}
}

// Large is a machine with cores enough for every claim.
var Large = machine.Info{CPU: "Loom", CPUs: 64, OS: "linux", Arch: "amd64", MemoryGiB: 512}

// AsPlanned returns the experiment of a plan's outline. Each cell that is to run has its planned number
// of repetitions, all of which are the sample that run makes up for it.
func AsPlanned(t testing.TB, s *spec.Spec, outline *store.Manifest, run func(spec.Cell) store.Sample) Experiment {
	e := Experiment{metric.Planned(s, outline), t}
	for k, c := range e.Cells {
		if c.Skipped == "" {
			e.record(c, slices.Repeat([]store.Sample{run(c.Cell)}, outline.Cells[k].Reps))
		}
	}
	return e
}

// Ran gives samples to the first cell of a variant on so many threads, and returns that cell.
func (e Experiment) Ran(variant string, threads int, samples ...store.Sample) *metric.Cell {
	e.t.Helper()
	return e.RanAt(spec.Cell{Variant: variant, Threads: threads}, samples...)
}

// RanAt is Ran for the first cell that agrees with the fields of place that are set.
// Repetition k gets seed k, and the clock of the cell's sweep.
func (e Experiment) RanAt(place spec.Cell, samples ...store.Sample) *metric.Cell {
	e.t.Helper()
	// Filling the unset fields from a cell gives that cell only if the set ones agree with it.
	found := slices.IndexFunc(e.Cells, func(c *metric.Cell) bool {
		return place.Quantity().Or(c.Quantity()) == c.Quantity()
	})
	if found < 0 {
		e.t.Fatalf("the spec has no cell %+v", place)
	}
	e.record(e.Cells[found], samples)
	return e.Cells[found]
}

func (e Experiment) record(c *metric.Cell, samples []store.Sample) {
	clocks := map[spec.Mode]solvers.Clock{
		spec.Measured: solvers.Measured, spec.Simulated: solvers.NoClock,
		spec.Modelled: solvers.Modelled, spec.OnCluster: solvers.Modelled,
	}
	*e.Experiment = metric.Experiment{Spec: e.Spec, Manifest: e.Manifest, Cells: e.Cells} // It forgets its memos.
	c.Skipped = ""
	c.Samples = slices.Clone(samples)
	for k := range c.Samples {
		c.Samples[k].Seed = uint64(k)
		c.Samples[k].Clock = clocks[c.Mode]
	}

	options := store.NewOptions(e.Spec.Options(c.Cell))
	c.Record = &store.Record{
		Settings: store.Settings{Problem: store.NewProblem(e.Spec.Workload(c.Cell)), Options: options},
		Data:     e.Data(c.Data).Facts, Machine: e.Manifest.Machine, Smoothness: 1, Options: options,
		Samples: c.Samples,
	}
	metric.Survey(e.Experiment)
}

// A Turn is a cell's run in a block, with the latency between its CPUs.
type Turn struct {
	Cell    *metric.Cell
	Run     store.Run
	Latency time.Duration
}

// Took returns the turn of a Timed run.
func Took(c *metric.Cell, seconds float64, latency time.Duration) Turn {
	return Turn{c, store.Run{Sample: Timed(seconds)[0]}, latency}
}

// Block adds one to cells that have run.
func (e Experiment) Block(round int, turns ...Turn) {
	b := &store.Block{Round: round}
	for _, turn := range turns {
		c, run := turn.Cell, turn.Run
		run.Series, run.Clock = c.Record.Series(), solvers.Measured
		if c.Threads > 1 && run.Probes == nil {
			run.Latency, run.Probes = turn.Latency, []store.Probe{{Least: turn.Latency, Most: turn.Latency}}
		}
		b.Runs = append(b.Runs, run)
		c.Blocks, c.Rounds = lists.AppendNew(c.Blocks, b), store.RoundsPerRep*len(c.Samples)
	}
	*e.Experiment = metric.Experiment{Spec: e.Spec, Manifest: e.Manifest, Cells: e.Cells}
	metric.Survey(e.Experiment)
}

// Run returns a converged run with a check after each pass, at which it has the given gaps.
// The first is the start. A pass takes 2 seconds, n/2 steps and 3n gradients, so that no two costs agree.
func Run(gaps ...float64) store.Sample {
	s := store.Sample{Status: solvers.Converged, Phases: store.Phases{Steps: 2 * float64(len(gaps)-1)}}
	for k, gap := range gaps {
		s.Trace = append(s.Trace, solvers.Point{
			Seconds: 2 * float64(k), Passes: float64(k),
			Steps: int64(k) * Rows / 2, Gradients: int64(k) * 3 * Rows, Gap: gap,
		})
	}
	return s
}

// Timed returns, for each time, a run that takes so long for 2 passes and n steps.
// Its gap is 1e-3 after a quarter of the time, and 1e-10 at the end.
func Timed(seconds ...float64) []store.Sample {
	var samples []store.Sample
	for _, total := range seconds {
		s := Run(1, 1e-3, 1e-10)
		s.Trace[1].Seconds, s.Trace[2].Seconds, s.Phases.Steps = total/4, total, total
		samples = append(samples, s)
	}
	return samples
}

// Steady returns six Timed runs of one length, which is enough for an interval.
func Steady(seconds float64) []store.Sample { return Timed(slices.Repeat([]float64{seconds}, 6)...) }

// OutOfPasses returns s as a run that used up its passes.
func OutOfPasses(s store.Sample) store.Sample {
	s.Status = solvers.Budget
	return s
}

// TimedOut returns s as a run that its deadline ended.
func TimedOut(s store.Sample) store.Sample {
	s.Status, s.TimedOut = solvers.Budget, true
	return s
}

// Diverged returns s as a run that blew up.
func Diverged(s store.Sample) store.Sample {
	s.Status = solvers.Diverged
	return s
}

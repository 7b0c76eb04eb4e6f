package harness

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/session"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

// Experiment is one spec with what was recorded for it.
type Experiment struct {
	Name, Profile, Title string
	Spec                 string // Its YAML.
	Machine              string // The CPU, their number, the memory and the system.

	Cells    []Cell
	Verdicts []Verdict

	stored *metric.Experiment // What Measure reads.
}

// Cell is one variant on one data set, at one point of a sweep. Sweep, Data and Variant are the spec's keys.
type Cell struct {
	Sweep, Data, Variant string
	Threads              int // Or a cluster's workers.

	At spec.Place // On the sweep's other axes.

	// DataLabel says whether the data is real, a stand-in or synthetic.
	DataLabel string

	// Skipped says why the cell has no samples, also if that is because its command failed.
	Skipped string
	Samples []Sample
}

// Sample is one repetition of a cell.
type Sample struct {
	Status   solvers.Status
	Reason   string
	TimedOut bool

	// Disturbed is set if something else used the run's CPUs, also when it was retaken.
	Disturbed bool

	// Clock says whether the trace's seconds are measured, modelled or absent.
	Clock solvers.Clock
	Trace []solvers.Point

	// Options are those of the run, with its seed and with what tuning chose.
	Options solvers.Options
}

// Verdict is the outcome of one claim on one data set.
type Verdict struct {
	Claim, Data string // The spec's keys.
	Says        string
	Source      string // Where a paper makes the claim. It is empty for the spec's own.

	Outcome Outcome
	Reason  string // Why it is undecided or not testable.

	Test  string   // What was compared, and the bounds.
	Ours  string   // The median with its 95% interval.
	Notes []string // The numbers behind it, and what it rests on.
}

// Outcome is how a claim fared.
type Outcome string

// The outcomes.
const (
	Holds       Outcome = "holds"
	Fails       Outcome = "fails"
	Undecided   Outcome = "undecided"
	NotTestable Outcome = "not testable"
)

// Open returns the experiments of a results folder, the oldest first. A spec that was run under both
// profiles is there twice. If a file is damaged, Open returns all the rest together with an error that names it.
func Open(dir string) ([]*Experiment, error) {
	var damage []error
	stored, err := session.Open(dir, func(format string, args ...any) {
		damage = append(damage, fmt.Errorf(format, args...))
	})
	return newExperiments(stored), errors.Join(append(damage, err)...)
}

// Span is what is known of a number. Lo equals Hi if that is all of it.
// A run that missed its target took from its own length up to +Inf, and one that diverged took +Inf.
type Span struct{ Lo, Hi float64 }

// Measure returns the median, over a cell's samples, of a metric such as "passes" or "speedup".
// The target is written as in a spec, such as "gap 1e-6"; if it is empty, it is the cell's stop rule's.
// The error says why, if the cell did not record what the metric needs.
func (e *Experiment) Measure(c Cell, name, target string) (Span, error) {
	m := spec.Metric(name)
	if err := m.Validate(); err != nil {
		return Span{}, err
	}
	var to spec.Target
	if target != "" {
		if err := to.UnmarshalText([]byte(target)); err != nil {
			return Span{}, err
		}
	}

	// A cell is known by its keys and its place in the sweep.
	at := spec.Cell{
		Sweep: c.Sweep, Data: c.Data, Variant: c.Variant,
		Threads: c.Threads, At: c.At,
	}
	k := slices.IndexFunc(e.stored.Cells, func(stored *metric.Cell) bool { return stored.Cell == at })
	if k < 0 {
		return Span{}, fmt.Errorf("%s has no cell %+v", e.Name, at)
	}

	value := e.stored.Measure(e.stored.Cells[k], m, to)
	switch {
	case len(value.Reps) == 0:
		return Span{}, errors.New(value.Missing)
	case value.FromRate:
		return Span{}, errors.New("some runs missed the target; seconds-per-step still compares them")
	}
	return Span(value.Median()), nil
}

// newExperiments converts stored experiments to this package's types, and judges their claims.
func newExperiments(stored []*metric.Experiment) []*Experiment {
	var all []*Experiment
	for _, s := range stored {
		e := &Experiment{
			Name: s.Spec.Name, Profile: s.Spec.Profile, Title: s.Spec.Title, Spec: s.Spec.Text,
			Machine: s.Manifest.Machine.String(), stored: s,
		}
		for _, c := range s.Cells {
			e.Cells = append(e.Cells, newCell(s, c))
		}
		for _, f := range claims.Judge(s) {
			e.Verdicts = append(e.Verdicts, Verdict{
				Claim: f.Claim, Data: f.DataKey, Says: f.Says, Source: f.Source,
				Outcome: Outcome(f.Verdict), Reason: f.Reason, Test: f.Test, Ours: f.Ours, Notes: f.Notes,
			})
		}
		all = append(all, e)
	}
	return all
}

// newCell copies the traces, so that a caller who changes them does not change what Measure returns.
func newCell(e *metric.Experiment, c *metric.Cell) Cell {
	cell := Cell{
		Sweep: c.Sweep, Data: c.Data, Variant: c.Variant,
		Threads: c.Threads, At: c.At,
		DataLabel: e.DataLabel(c.Data), Skipped: c.Skipped,
	}
	for rep, s := range c.Samples {
		cell.Samples = append(cell.Samples, Sample{
			Status: s.Status, Reason: s.Reason, TimedOut: s.TimedOut, Disturbed: s.Disturbed,

			Clock: s.Clock, Trace: slices.Clone(s.Trace), Options: c.Record.OptionsOf(rep),
		})
	}
	return cell
}

package harness

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/internal/analysis/claims"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/spec"
)

// Experiment is one spec with what was recorded for it.
type Experiment struct {
	Name, Profile string

	Cells    []Cell
	Verdicts []Verdict

	stored *metric.Experiment
}

// Cell is one variant on one data set, at one point of a sweep. It must not be changed.
//
// Its Sweep, Data and Variant are the spec's keys, and its Threads may be a cluster's workers. It has Samples, each
// with the Status and the Trace of one repetition, unless Skipped says why not. Its Record has their settings.
type Cell struct {
	*metric.Cell
	DataLabel string // Says whether the data is real, a stand-in or synthetic.
}

// Verdict is the outcome of one claim on one data set, with the fields of an entry in claims.json.
// Says has the claim in words, and Ours the median with its interval.
type Verdict struct {
	claims.Finding
	Outcome claims.Verdict // "holds", "fails", "undecided" or "not testable".
}

// Open returns the experiments of a results folder, the oldest first. A spec that was run under both
// profiles is there twice. If a file is damaged, Open returns all the rest together with an error that names it.
func Open(dir string) ([]*Experiment, error) {
	var damage []error
	stored, err := report.Open(dir, func(format string, args ...any) {
		damage = append(damage, fmt.Errorf(format, args...))
	})
	return newExperiments(stored), errors.Join(append(damage, err)...)
}

// Measure returns the median, over a cell's samples, of a metric such as "passes" or "speedup".
// The target is written as in a spec, such as "gap 1e-6"; if it is empty, it is the cell's stop rule's.
// The error says why, if the cell did not record what the metric needs.
//
// The median lies from Lo to Hi, which are equal if it is known. A run that missed its target took from its own
// length up to +Inf, and one that diverged took +Inf.
func (e *Experiment) Measure(c Cell, name, target string) (metric.Span, error) {
	m := spec.Metric(name)
	err := m.Validate()
	var to spec.Target
	if err == nil && target != "" {
		err = to.UnmarshalText([]byte(target))
	}
	if err != nil {
		return metric.Span{}, err
	}
	if !slices.Contains(e.stored.Cells, c.Cell) {
		return metric.Span{}, fmt.Errorf("the cell is not one of %s", e.Name)
	}

	value := e.stored.Measure(c.Cell, m, to)
	switch {
	case len(value.Reps) == 0:
		return metric.Span{}, errors.New(value.Missing)
	case value.FromRate:
		return metric.Span{}, errors.New("some runs missed the target; seconds-per-step still compares them")
	}
	return value.Median(), nil
}

func newExperiments(stored []*metric.Experiment) []*Experiment {
	var all []*Experiment
	for _, s := range stored {
		e := &Experiment{Name: s.Spec.Name, Profile: s.Spec.Profile, stored: s}
		for _, c := range s.Cells {
			e.Cells = append(e.Cells, Cell{c, s.DataLabel(c.Data)})
		}
		for _, f := range claims.Judge(s) {
			e.Verdicts = append(e.Verdicts, Verdict{f, f.Verdict})
		}
		all = append(all, e)
	}
	return all
}

package metric

import (
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
)

// Planned returns an experiment that has yet to run, from the manifest that it would write.
// Its cells have no records, so they can be found and passed to [Experiment.Inputs], but not measured.
func Planned(s *spec.Spec, m *store.Manifest) *Experiment {
	e := &Experiment{Spec: s, Manifest: m}
	for _, used := range m.Cells {
		e.Cells = append(e.Cells, &Cell{Cell: used.Cell, Mode: s.SweepNamed(used.Sweep).Mode, Skipped: used.Skipped})
	}
	return e
}

// Inputs returns the cells whose samples [Experiment.Measure] may read, given the same arguments.
// It reads none itself. The list may have repeats and skipped cells.
func (e *Experiment) Inputs(c *Cell, m spec.Metric, to spec.Target) []*Cell {
	cells := []*Cell{c}
	switch m {
	case spec.Speedup, spec.Efficiency, spec.WorkSpeedup:
		cells = append(cells, e.Serial(c))
	case spec.SpeedupOverBest:
		cells = append(cells, e.serialPeers(c)...)
	case spec.StepSpan:
		cells = e.stepGrid(c)
	}

	// Any run on the data may be the one that reaches the lowest value.
	if m == spec.FinalNormalised || (m.Targeted() || m.HeldOut()) && to.Error == spec.Normalised {
		cells = append(cells, e.alike(c.Cell, sameProblem)...)
	}
	return cells
}

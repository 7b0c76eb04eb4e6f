package metric

import (
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file finds the tunings whose winner has nothing tried beyond it, where a better one might lie.

// Capped reports whether any search for the cell's step ended at a cap or at the edge of its grid.
func (c *Cell) Capped() bool {
	for rep := range c.Samples {
		if tuning := c.Record.TuningOf(rep); tuning != nil && tuning.AtEdge {
			return true
		}
	}
	return false
}

// AtListEnds returns the settings in which any of the cell's searches ended at an end of its tune list.
func (c *Cell) AtListEnds() (keys []string) {
	for rep := range c.Samples {
		if tuning := c.Record.TuningOf(rep); tuning != nil {
			for _, key := range tuning.Winner.Choice.Spec().AtEnds(c.Record.Settings.TuneList()) {
				keys = lists.AppendNew(keys, key)
			}
		}
	}
	return keys
}

// CappedLabels names the variants of the cells that are Capped.
func (e *Experiment) CappedLabels(cells []*Cell) (labels []string) {
	for _, c := range cells {
		if c.Capped() {
			labels = lists.AppendNew(labels, e.Label(c))
		}
	}
	return labels
}

// ListEnds says in a sentence which of the cells' settings are AtListEnds, or returns "".
func (e *Experiment) ListEnds(cells []*Cell) string {
	var settings []string
	for _, c := range cells {
		for _, key := range c.AtListEnds() {
			settings = lists.AppendNew(settings, key+" for "+e.Label(c))
		}
	}
	if settings == nil {
		return ""
	}
	return "At an end of the values tried: " + Enumerate(settings) + "."
}

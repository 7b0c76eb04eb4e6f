package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/table"
)

// This file finds the cells whose runs ended differently in two folders. Such a cell has no time to target in one
// of them, so no ratio can show the change.

// An outcome is how one cell's repetitions ended.
type outcome struct {
	metric.Ends
	Failure string `json:"failure,omitempty"` // Why the cell failed. It then has no repetitions.
}

// outcomeOf returns the zero outcome for a cell that was merely skipped.
func outcomeOf(c *metric.Cell) outcome {
	if why, ofData := strings.CutPrefix(c.Skipped, "failed: "); c.Failed || ofData {
		return outcome{Failure: why}
	}
	return outcome{Ends: c.Ends()}
}

func (o outcome) String() string {
	if o.Failure != "" {
		return "failed: " + o.Failure
	}
	return o.Ends.String()
}

// shares returns the shares of the repetitions that converged, that at least did not diverge or fail, that at least
// did not fail, and that timed out. Shares, unlike counts, stay the same when more repetitions are taken.
func (o outcome) shares() [4]float64 {
	reps := o.Converged + o.Budget + o.TimedOut + o.Diverged
	share := func(count int) float64 { return float64(count) / float64(max(reps, 1)) }
	return [4]float64{share(o.Converged), share(reps - o.Diverged), share(reps), share(o.TimedOut)}
}

// A direction says how a later outcome stands to the base's.
type direction string

const (
	worse     direction = "worse"
	better    direction = "better"
	different direction = "different" // One limit ended runs that the other had ended.
)

// directionOf returns "" for outcomes that are alike.
func directionOf(before, after outcome) direction {
	was, is := before.shares(), after.shares()
	switch order := slices.Compare(is[:3], was[:3]); {
	case order < 0:
		return worse
	case order > 0:
		return better
	case is != was:
		return different
	default:
		return ""
	}
}

// A changedOutcome is a cell whose runs ended differently in the base and in a later folder.
type changedOutcome struct {
	Results string    `json:"results"`
	Spec    string    `json:"spec"`
	Profile string    `json:"profile"`
	Sweep   string    `json:"sweep"`
	Data    string    `json:"data"` // The names in the spec, like Variant.
	Variant string    `json:"variant"`
	On      string    `json:"on"` // The threads or workers, and the sweep's other axes.
	Before  outcome   `json:"before"`
	After   outcome   `json:"after"`
	Change  direction `json:"change"`

	// OtherSettings is set if the two were not the same work, as when the spec's step or passes were edited.
	OtherSettings bool `json:"other_settings"`

	dataLabel, variantLabel string
}

// changedOutcomes goes through the cells of every clock that solved the same problem in both folders.
func changedOutcomes(results string, both []pair) []changedOutcome {
	var all []changedOutcome
	for _, p := range both {
		old, e := p.old, p.new
		for was, is := range p.cells() {
			before, after := outcomeOf(was), outcomeOf(is)
			change := directionOf(before, after)
			if change == "" || p.unlike[is.Data] != "" || before == (outcome{}) || after == (outcome{}) {
				continue
			}
			all = append(all, changedOutcome{
				Results: results, Spec: e.Spec.Name, Profile: e.Spec.Profile,
				Sweep: is.Sweep, Data: is.Data, Variant: is.Variant, On: e.Setting(is),
				Before: before, After: after, Change: change,
				OtherSettings: was.Skipped == "" && is.Skipped == "" &&
					benchmarkKeys(old, was, "") != benchmarkKeys(e, is, ""),
				dataLabel: e.DataLabel(is.Data), variantLabel: e.Label(is),
			})
		}
	}

	// What got worse comes first.
	rank := func(c changedOutcome) int { return slices.Index([]direction{worse, different, better}, c.Change) }
	slices.SortStableFunc(all, func(a, b changedOutcome) int { return cmp.Compare(rank(a), rank(b)) })
	return all
}

// outcomeTable lists the changed outcomes of the later folder of that name.
func (c *Comparison) outcomeTable(results string) *table.Table {
	t := table.New("spec", "data", "method", "on", c.Base, results, "")
	for _, row := range c.Outcomes {
		if row.Results != results {
			continue
		}
		change := string(row.Change)
		if row.OtherSettings {
			change += ", with other settings"
		}
		t.Add(row.Spec, row.dataLabel, row.variantLabel, row.On, row.Before.String(), row.After.String(), change)
	}
	return t
}

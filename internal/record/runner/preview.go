package runner

import (
	"context"
	"path/filepath"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/record/store"
)

// Preview is a cell as a dry run shows it.
type Preview struct {
	store.CellUsed
	Source  string  // A file's name, or the kind of data.
	Setting string  // The count and the other axes, in words.
	Command string  // What the cell would start, if anything.
	Advice  string  // How to get the data if it is missing, or what is wrong with it.
	Memory  float64 // Bytes; 0 for a file, whose size is known only once it is read.
	// Seconds is the most that the cell's runs can take, tuning included, and loading and evaluating apart.
	Seconds float64
	// Estimate is what the cell is likely to take, with its share of those. It is NaN if no probe can tell.
	Estimate float64
}

// fitsInSearch is about the most budgets that a command is given in one run.
const fitsInSearch = 24

// Preview lists the cells.
func (p *Plan) Preview(ctx context.Context, e *Estimator) ([]Preview, error) {
	var all []Preview
	for _, g := range p.groups {
		base := Preview{Source: string(g.origin.Kind), Memory: g.origin.Bytes()}
		base.Data = g.data
		if g.origin.Kind == workload.File {
			base.Source = filepath.Base(g.origin.Files[0])
		}
		if g.origin.Missing {
			base.Advice = g.origin.Advice()
		}
		if len(g.cells) == 0 {
			all = append(all, base)
		}
		estimates, err := e.estimate(ctx, g)
		if err != nil {
			return nil, err
		}
		for k, c := range g.cells {
			preview, runs := base, c.Reps
			preview.Estimate = estimates[k]
			if c.tunes() {
				// A full grid for each choice, and one more for the step at this cell's count.
				runs += c.tunings() * maxTrials * (len(c.settings.Choices) + 1)
			}
			if command := c.settings.Command; command != nil {
				preview.Command = command.String()
				if command.Budgets != "" {
					runs *= fitsInSearch
				}
			}
			preview.CellUsed = c.CellUsed
			if err := e.unreadable[g]; err != nil {
				preview.Failed, preview.Skipped, preview.Advice = true, "the data cannot be read", err.Error()
			}
			preview.Memory = g.memory(c.settings.Options)
			preview.Setting = c.Setting(c.mode.Count(c.Threads, p.mpi))
			preview.Seconds = float64(runs) * c.settings.Options.Timeout.Seconds()
			all = append(all, preview)
		}
	}
	return all, nil
}

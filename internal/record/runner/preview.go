package runner

import (
	"context"
	"math"
	"path/filepath"
	"slices"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
)

// Preview is a cell as a dry run shows it.
type Preview struct {
	store.CellUsed
	Source  string  // A file's name, or the kind of data.
	Setting string  // The count and the other axes, in words.
	Command string  // What the cell would start, if anything.
	Missing string  // The name of the real data set, if a stand-in takes its place.
	Advice  string  // How to get the data if it is missing, or what is wrong with it.
	Memory  float64 // Bytes; 0 for a file, whose size is known only once it is read.
	// Recorded is how many of the repetitions the results folder has. The times are for the others.
	Recorded int
	// Seconds is the most that the cell's runs can take, tuning included, and loading and evaluating apart.
	Seconds float64
	// Estimate is what the cell is likely to take, with its share of those. It is NaN if no probe can tell.
	Estimate float64
}

// fitsInSearch is about the most budgets that a command is given in one run.
const fitsInSearch = 24

// Spec returns the spec that was planned.
func (p *Plan) Spec() *spec.Spec { return p.spec }

// Preview lists the cells of the plan's part. Data that is only described counts as a cell without repetitions.
func (p *Plan) Preview(ctx context.Context, e *Estimator, recorded Recorded) ([]Preview, error) {
	var all []Preview
	for _, g := range p.groups {
		if p.leavesOut(g) {
			continue
		}
		base := Preview{Source: string(g.origin.Kind), Memory: g.origin.Bytes()}
		base.Data = g.data
		if g.origin.Kind == workload.File {
			base.Source = filepath.Base(g.origin.Files[0])
		}
		if g.origin.Missing {
			base.Missing, base.Advice = g.origin.Entry.Name, g.origin.Advice()
		}
		if len(g.cells) == 0 {
			base.Estimate = math.NaN()
			all = append(all, base)
		}

		// What is recorded needs no probe, and has no share in the loading.
		complete := func(c *cell) bool { return recorded.samples(c) == c.Reps }
		rest := *g
		rest.cells = slices.DeleteFunc(slices.Clone(g.cells), complete)
		estimates, err := e.estimate(ctx, &rest)
		if err != nil {
			return nil, err
		}
		for _, c := range g.cells {
			if c.Skipped == store.NotRun || !p.covers(c.Cell) {
				continue
			}
			have := recorded.samples(c)
			preview, runs := base, c.Reps-have
			preview.Recorded = have
			if k := slices.Index(rest.cells, c); k >= 0 {
				preview.Estimate = estimates[k] * float64(c.weight(have)) / float64(c.weight(0))
			}
			// A full grid for each choice, and one more for the step at this cell's count.
			runs += max(c.tunings()-have, 0) * maxTrials * (len(c.settings.Choices) + 1)
			if command := c.settings.Command; command != nil {
				preview.Command = outside.Command(*command).String()
				if command.Budgets != "" {
					runs *= fitsInSearch
				}
			}
			preview.CellUsed = c.CellUsed
			if err := e.unreadable[&rest]; err != nil {
				preview.Failed, preview.Skipped, preview.Advice = true, "the data cannot be read", err.Error()
			}
			preview.Memory = g.memory(c.settings.Options.Runnable())
			preview.Setting = c.Setting(c.mode.Count(c.Threads, p.mpi))
			preview.Seconds = float64(runs) * c.settings.Options.Timeout.Seconds()
			all = append(all, preview)
		}
	}
	return all, nil
}

package harness

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// A preview gathers what a run would do.
type preview struct {
	*setup
	estimator *estimator
	recorded  recorded

	cells, specs *table.Table
	whole        totals
	excuses      []excuse
	needs        []string // A line for each command that would be started, and each file that cannot be read.
	missing      []string // The real data sets for which stand-ins are used.
	advice       []string // How to get each.
}

// An excuse is why some cells will not run. Reasons that differ only in their numbers count as one.
type excuse struct {
	pattern, first string
	cells          int
	varies         bool
}

// dryRun sets the plans against the results folder, probes what is left to run, and prints that.
func (c *setup) dryRun(ctx context.Context, plans []*plan, stored *store.Store) (err error) {
	v := &preview{
		setup: c, estimator: newEstimator(c),
		cells: table.New("spec", "data", "source", "variant", "on", "runs", "memory", "estimate"),
		specs: table.New("spec", "cells", "recorded", "left out", "memory", "estimate"),
	}
	if !c.Force {
		v.recorded, err = readRecorded(stored)
	}
	if err == nil {
		err = v.addPlans(ctx, plans)
	}
	if err != nil {
		return err
	}
	return v.print(c.Summary)
}

func (v *preview) addPlans(ctx context.Context, plans []*plan) error {
	defer v.Loader.Progress.Begin("estimating the time").End()
	for _, p := range plans {
		var sum totals
		for _, g := range slices.DeleteFunc(slices.Clone(p.groups), p.leavesOut) {
			if err := v.addGroup(ctx, p, g, &sum); err != nil {
				return err
			}
		}
		v.specs.Add(p.Name, fmt.Sprint(sum.cells), fmt.Sprint(sum.recorded), fmt.Sprint(sum.skipped),
			sum.size(), sum.time())
		v.whole.add(sum)
	}
	return nil
}

// addGroup counts data that is only described as a cell without repetitions.
func (v *preview) addGroup(ctx context.Context, p *plan, g *group, sum *totals) error {
	source := string(g.origin.Kind)
	if g.origin.Kind == workload.File {
		source = g.name()
	}
	if g.origin.Missing {
		v.missing = lists.AppendNew(v.missing, g.name())
		v.advice = lists.AppendNew(v.advice, g.origin.Advice())
	}
	if len(g.cells) == 0 {
		described := totals{cells: 1, unknown: 1, memory: g.origin.Bytes()}
		v.cells.Add(p.Name, g.data, source, "", "", "0", described.size(), described.time())
		sum.add(described)
	}

	// What is recorded needs no probe, and has no share in the loading.
	left := slices.DeleteFunc(slices.Clone(g.cells), func(c *cell) bool {
		return v.recorded.samples(c, v.machine) == c.Reps
	})
	seconds, err := v.estimator.estimate(ctx, g, left)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		v.needs = lists.AppendNew(v.needs, "Missing data: "+inSpecKeys(err).Error())
	}
	for _, c := range g.cells {
		if !p.wants(c) {
			continue
		}
		if command := (*outside.Command)(c.settings.Command); command != nil {
			v.needs = lists.AppendNew(v.needs,
				fmt.Sprintf("Command for %s of %s, in %s: %v", c.Variant, p.Name, filepath.Dir(p.spec.File), command))
		}
		one := totals{cells: 1, skipped: 1}
		var outlook string
		switch {
		case err != nil:
			outlook = v.excuse("fails: the data cannot be read")
		case c.Failed:
			outlook = v.excuse("fails: " + c.Skipped)
		case c.Skipped != "":
			outlook = v.excuse("skipped: " + c.Skipped)
		default:
			one = c.totals(v.recorded.samples(c, v.machine), seconds)
			if outlook = one.time(); one.unknown > 0 && one.bound > 0 {
				outlook = "at most " + duration(one.bound)
			}
		}
		v.cells.Add(p.Name, g.data, source, c.Variant, c.Setting(c.mode.Count(c.Threads, p.MPI)),
			fmt.Sprint(c.Reps-one.samples), one.size(), outlook)
		sum.add(one)
	}
	return nil
}

var quantity = regexp.MustCompile(`\d[\d.]*( [kKMGT]?i?B)?`)

// excuse counts a cell that will not run, and returns why.
func (v *preview) excuse(why string) string {
	fresh := excuse{pattern: quantity.ReplaceAllString(why, "0"), first: why}
	e := lists.FindOrAdd(&v.excuses, fresh, func(e excuse) bool { return e.pattern == fresh.pattern })
	e.cells++
	e.varies = e.varies || why != e.first
	return why
}

func (v *preview) print(w io.Writer) error {
	tables := []*table.Table{v.cells, v.specs}
	if v.Terse {
		tables = tables[1:]
	}
	for _, t := range tables {
		if err := t.Print(w, 60); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	for _, e := range v.excuses {
		if e.varies {
			e.first += ", or the like"
		}
		fmt.Fprintf(w, "Left out, %s, %s\n", countCells(e.cells), table.OneLine(e.first))
	}
	for _, line := range v.needs {
		fmt.Fprintln(w, line)
	}
	const mostLines = 5
	if len(v.advice) > mostLines {
		fetch := "vrbench data fetch " + strings.Join(v.missing, " ")
		v.advice = []string{"stand-ins are used until `" + fetch + "` downloads the real sets"}
	}
	for _, line := range v.advice {
		fmt.Fprintln(w, "Missing data:", line)
	}
	v.whole.print(w)
	if v.Terse {
		fmt.Fprintln(w, "--verbose lists every cell.")
	}
	return nil
}

// totals sums up some cells.
type totals struct {
	cells                                 int
	skipped, recorded, unknown, estimated int // Each cell is one of these.
	samples                               int // Those that are recorded.

	memory  float64 // The greatest, since one problem is in memory at a time. It is 0 for a file.
	seconds float64 // What the rest is likely to take, with its tuning and loading.
	bound   float64 // The most that its runs and trials can take.
}

// totals returns those of a cell that can run, and has so many samples.
func (c *cell) totals(have int, estimates map[*cell]float64) totals {
	// A full grid for each choice, and one more for the step at this cell's count.
	runs := c.Reps - have + max(c.tunings()-have, 0)*maxTrials*(len(c.settings.Choices)+1)
	if c.program != nil && c.program.Budgets != "" {
		runs *= 24 // About the most budgets that a command is given in one run.
	}
	o := c.settings.Options.Runnable()
	t := totals{cells: 1, samples: have, memory: c.group.memory(o), bound: float64(runs) * o.Timeout.Seconds()}
	switch seconds, probed := estimates[c]; {
	case have == c.Reps:
		t.recorded = 1
	case !probed || math.IsNaN(seconds):
		t.unknown = 1
	default:
		t.estimated, t.seconds = 1, seconds*float64(c.weight(have))/float64(c.weight(0))
	}
	return t
}

func (t *totals) add(more totals) {
	t.cells += more.cells
	t.skipped += more.skipped
	t.recorded += more.recorded
	t.unknown += more.unknown
	t.estimated += more.estimated
	t.samples += more.samples
	t.memory = max(t.memory, more.memory)
	t.seconds += more.seconds
	t.bound += more.bound
}

func (t *totals) size() string {
	switch {
	case t.skipped == t.cells:
		return "-"
	case t.memory == 0:
		return "known once read"
	default:
		return machine.Bytes(t.memory)
	}
}

func (t *totals) time() string {
	switch {
	case t.unknown > 0 && t.seconds == 0:
		return "unknown"
	case t.unknown > 0:
		return "over " + duration(t.seconds)
	case t.estimated > 0:
		return duration(t.seconds)
	case t.recorded > 0:
		return "recorded"
	default:
		return "-"
	}
}

func (t *totals) print(w io.Writer) {
	if t.skipped == t.cells {
		fmt.Fprintln(w, "No cell can run.")
		return
	}
	peak := "about " + machine.Bytes(t.memory) + " at most"
	if t.memory == 0 {
		peak = "known once the files are read"
	}
	fmt.Fprintf(w, "%s. Memory: %s.\n", countCells(t.cells), peak)

	scope := "if nothing is recorded yet"
	if t.samples > 0 {
		scope = fmt.Sprintf("beyond the %d samples that are recorded", t.samples)
	}
	switch {
	case t.unknown > 0 && t.seconds == 0:
		fmt.Fprintln(w, "Time: unknown.")
	case t.estimated == 0:
		fmt.Fprintln(w, "Time: about 0 s of runs, since all that can run is recorded. Loading and drawing remain.")
	default:
		fmt.Fprintf(w, "Time: about %s, to a factor of 2 or 3, %s. "+
			"That is estimated from probes on small copies of the problems.\n", duration(t.seconds), scope)
	}
	if t.unknown > 0 {
		fmt.Fprintf(w, "It leaves out %s that no probe can time, such as commands and large files.\n",
			countCells(t.unknown))
	}
	if t.bound > 0 {
		fmt.Fprintf(w, "Solver time: at most %s, if every run and tuning trial used its whole deadline.\n",
			duration(t.bound))
	}
}

func countCells(n int) string {
	if n == 1 {
		return "1 cell"
	}
	return fmt.Sprint(n, " cells")
}

// duration words a number of seconds, to about two digits.
func duration(seconds float64) string {
	const minute, hour, day = 60, 60 * 60, 24 * 60 * 60
	value, unit := seconds, "s"
	switch {
	case seconds >= 2*day:
		value, unit = seconds/day, "days"
	case seconds >= 2*hour:
		value, unit = seconds/hour, "h"
	case seconds >= 2*minute:
		value, unit = seconds/minute, "min"
	}
	if value < 10 {
		return fmt.Sprintf("%.2g %s", value, unit)
	}
	return fmt.Sprintf("%.0f %s", value, unit)
}

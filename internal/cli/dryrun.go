package cli

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/record/runner"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// A previewed spec has the cells that a run would cover.
type previewed struct {
	*spec.Spec
	cells []runner.Preview
}

// dryRun prints what a run would do: in one screen or, if verbose, after a row for each cell.
func (a *app) dryRun(ctx context.Context, specs []*spec.Spec, f *runFlags) error {
	all, err := a.preview(ctx, specs, f)
	if err != nil {
		return err
	}
	if f.verbose {
		if err := cellRows(all).Print(a.stdout, 60); err != nil {
			return err
		}
		fmt.Fprintln(a.stdout)
	}
	var whole totals
	t := table.New("spec", "cells", "recorded", "left out", "memory", "estimate")
	for _, s := range all {
		var one totals
		one.add(s.cells...)
		whole.add(s.cells...)
		t.Add(s.Name, fmt.Sprint(one.cells), fmt.Sprint(one.recorded), fmt.Sprint(one.skipped), one.size(), one.time())
	}
	if err := t.Print(a.stdout, 60); err != nil {
		return err
	}
	fmt.Fprintln(a.stdout)
	printSkipped(a.stdout, all)
	printNeeds(a.stdout, all)
	whole.print(a.stdout)
	if !f.verbose {
		fmt.Fprintln(a.stdout, "--verbose lists every cell.")
	}
	return nil
}

// preview plans the specs, sets them against the results folder, and probes what is left to run.
func (a *app) preview(ctx context.Context, specs []*spec.Spec, f *runFlags) ([]previewed, error) {
	defer a.progress.Begin("estimating the time").End()
	plans, err := f.Plan(specs)
	if err != nil {
		return nil, err
	}
	results := store.Open(f.Results, a.notef)
	earlier, err := results.Manifests()
	if err != nil {
		return nil, err
	}
	if err := runner.CheckParts(plans, earlier, f.Config); err != nil {
		return nil, err
	}
	recorded, err := runner.ReadRecorded(results, f.Config)
	if err != nil {
		return nil, err
	}
	estimator := runner.NewEstimator(f.Config)
	var all []previewed
	for _, plan := range plans {
		cells, err := plan.Preview(ctx, estimator, recorded)
		if err != nil {
			return nil, err
		}
		all = append(all, previewed{plan.Spec(), cells})
	}
	return all, nil
}

func cellRows(all []previewed) *table.Table {
	t := table.New("spec", "data", "source", "variant", "on", "runs", "memory", "estimate")
	for _, s := range all {
		for _, p := range s.cells {
			var one totals
			one.add(p)
			estimate := one.time()
			if p.Skipped != "" {
				estimate = excuse(p)
			} else if one.unknown > 0 && p.Seconds > 0 {
				estimate = "at most " + duration(p.Seconds)
			}
			t.Add(s.Name, p.Data, p.Source, p.Variant, p.Setting, fmt.Sprint(p.Reps-p.Recorded), one.size(), estimate)
		}
	}
	return t
}

// excuse says why a cell will not run.
func excuse(p runner.Preview) string {
	if p.Failed {
		return "fails: " + p.Skipped
	}
	return "skipped: " + p.Skipped
}

var quantity = regexp.MustCompile(`\d[\d.]*( [kKMGT]?i?B)?`)

// printSkipped has a line for each reason. Reasons that differ only in their numbers count as one.
func printSkipped(w io.Writer, all []previewed) {
	type reason struct {
		pattern, first string
		cells          int
		varies         bool
	}
	var reasons []reason
	for _, s := range all {
		for _, p := range s.cells {
			if p.Skipped == "" {
				continue
			}
			why := excuse(p)
			fresh := reason{pattern: quantity.ReplaceAllString(why, "0"), first: why}
			r := lists.FindOrAdd(&reasons, fresh, func(r reason) bool { return r.pattern == fresh.pattern })
			r.cells++
			r.varies = r.varies || why != r.first
		}
	}
	for _, r := range reasons {
		if r.varies {
			r.first += ", or the like"
		}
		fmt.Fprintf(w, "Left out, %s, %s\n", countCells(r.cells), table.OneLine(r.first))
	}
}

// printNeeds names each command that would be started, and says how to get each missing data set.
func printNeeds(w io.Writer, all []previewed) {
	var lines, missing, advice []string
	for _, s := range all {
		for _, p := range s.cells {
			if p.Command != "" {
				lines = lists.AppendNew(lines,
					fmt.Sprintf("Command for %s of %s, in %s: %s", p.Variant, s.Name, filepath.Dir(s.File), p.Command))
			}
			if p.Missing != "" {
				missing = lists.AppendNew(missing, p.Missing)
				advice = lists.AppendNew(advice, "Missing data: "+p.Advice)
			} else if p.Advice != "" {
				lines = lists.AppendNew(lines, "Missing data: "+withSpecKeys(p.Advice))
			}
		}
	}
	const mostLines = 5
	if len(advice) > mostLines {
		fetch := "vrbench data fetch " + strings.Join(missing, " ")
		advice = []string{"Missing data: stand-ins are used until `" + fetch + "` downloads the real sets"}
	}
	for _, line := range append(lines, advice...) {
		fmt.Fprintln(w, line)
	}
}

// totals sums up some cells.
type totals struct {
	cells                                 int
	skipped, recorded, unknown, estimated int // Each cell is one of these.
	samples                               int // Those that are recorded.

	memory         float64 // The greatest, since one problem is in memory at a time.
	seconds, bound float64
}

func (t *totals) add(cells ...runner.Preview) {
	for _, p := range cells {
		t.cells++
		if p.Skipped != "" {
			t.skipped++
			continue
		}
		t.samples += p.Recorded
		t.memory = max(t.memory, p.Memory)
		t.bound += p.Seconds
		switch {
		case math.IsNaN(p.Estimate):
			t.unknown++
		case p.Recorded == p.Reps:
			t.recorded++
		default:
			t.estimated++
			t.seconds += p.Estimate
		}
	}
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

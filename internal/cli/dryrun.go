package cli

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/record/runner"
	"github.com/vrbench/vrbench/internal/record/spec"
	"github.com/vrbench/vrbench/internal/support/machine"
	"github.com/vrbench/vrbench/internal/support/table"
)

// preview prints a dry run: a row for each cell, the totals, and how to get missing data. There is one
// plan for each spec, in the same order.
func (a *app) preview(ctx context.Context, specs []*spec.Spec, plans []*runner.Plan, e *runner.Estimator) error {
	t := table.New("spec", "data", "source", "variant", "on", "runs", "memory", "estimate")
	// Many cells share a data set, so each piece of advice is kept once.
	var missing, commands []string
	var bound, memory float64
	var unknown int
	estimates := make([]float64, len(plans))
	for k, plan := range plans {
		dir := filepath.Dir(specs[k].File)
		previews, err := plan.Preview(ctx, e)
		if err != nil {
			return err
		}
		for _, p := range previews {
			if p.Advice != "" && !slices.Contains(missing, p.Advice) {
				missing = append(missing, p.Advice)
			}
			command := fmt.Sprintf("%s of %s, in %s: %s", p.Variant, specs[k].Name, dir, p.Command)
			if p.Command != "" && !slices.Contains(commands, command) {
				commands = append(commands, command)
			}
			size := machine.Bytes(p.Memory)
			limit := duration(p.Estimate)
			if p.Memory == 0 {
				size = "known once read"
			}
			switch {
			case p.Failed:
				limit = "fails: " + p.Skipped
			case p.Skipped != "":
				limit = "skipped: " + p.Skipped
			case math.IsNaN(p.Estimate):
				limit = "at most " + duration(p.Seconds)
				unknown++
			default:
				estimates[k] += p.Estimate
			}
			if p.Skipped == "" { // Times add up, but only one problem is in memory at once.
				bound += p.Seconds
				memory = max(memory, p.Memory)
			}
			t.Add(specs[k].Name, p.Data, p.Source, p.Variant, p.Setting, fmt.Sprint(p.Reps), size, limit)
		}
	}
	if err := t.Print(a.stdout, 60); err != nil {
		return err
	}
	peak := "about " + machine.Bytes(memory) + " at most"
	if memory == 0 {
		peak = "known once the files are read"
	}
	fmt.Fprintf(a.stdout, "\n%d cells. Memory: %s.\n", len(t.Rows), peak)
	if len(specs) > 1 {
		for k, s := range specs {
			fmt.Fprintf(a.stdout, "  %-20s %s\n", s.Name, duration(estimates[k]))
		}
	}
	fmt.Fprintf(a.stdout, "Time: about %s, to a factor of 2 or 3, if nothing is recorded yet. "+
		"That is estimated from probes on small copies of the problems.\n", duration(floats.Sum(estimates)))
	if unknown > 0 {
		fmt.Fprintf(a.stdout, "It leaves out %d cells that no probe can time, such as commands and large files.\n",
			unknown)
	}
	fmt.Fprintf(a.stdout, "Solver time: at most %s, if every run and tuning trial used its whole deadline.\n",
		duration(bound))
	for _, command := range commands {
		fmt.Fprintln(a.stdout, "Command for", command)
	}
	for _, advice := range missing {
		fmt.Fprintln(a.stdout, "Missing data:", withSpecKeys(advice))
	}
	return nil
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

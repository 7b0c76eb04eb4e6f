package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// This file has the remarks on the cells that a figure or a table shows.

// A view is what a figure or a table shows of one source.
type view struct {
	Source
	cells  []*metric.Cell
	panels []spec.Panel // One for each chart.
}

// conditions says what the numbers stand for: their size, their runs, their machine, and what is not real.
func (v view) conditions() remarks {
	return slices.Concat(v.onSize(), v.onSamples(), v.onClock(), v.onSimulation(), v.onData())
}

// caveats says what may have tilted the numbers.
func (v view) caveats() remarks {
	return slices.Concat(v.onCommands(), v.onSkipped(), v.onSteps(), v.onPicks(), v.onNoise())
}

func (v view) has(match func(*metric.Cell) bool) bool { return slices.ContainsFunc(v.cells, match) }

func (v view) draws(match func(spec.Panel) bool) bool { return slices.ContainsFunc(v.panels, match) }

// hasData reports whether any data that is shown matches. A table without cells shows all.
func (v view) hasData(match func(workload.Facts) bool) bool {
	shown := v.byData()
	for _, used := range v.Manifest.Data {
		if (len(v.Cells) == 0 || shown[used.Name] != nil) && match(used.Facts) {
			return true
		}
	}
	return false
}

// between words the range of at least one value. A duration comes out in nanoseconds.
func between[T int | time.Duration](values []T) string {
	if lo, hi := slices.Min(values), slices.Max(values); lo < hi {
		return fmt.Sprintf("%d to %d", lo, hi)
	}
	return fmt.Sprintf("%d", values[0])
}

func (v view) onSize() remarks {
	profile := "Profile " + v.Spec.Profile
	if v.hasData(func(f workload.Facts) bool { return f.Rows < f.PublishedRows }) {
		return remarks{{"Smaller data than published.", profile + ", with fewer rows than published."}}
	}
	return remarks{{brief: profile + "."}}
}

// onSamples says how many runs a point stands for, and how to read the less usual axes.
func (v view) onSamples() (said remarks) {
	var reps []int
	for _, c := range v.cells {
		if c.Skipped == "" {
			reps = append(reps, len(c.Samples))
		}
	}
	switch {
	case len(reps) == 0:
	case slices.Max(reps) == 1:
		said = remarks{{brief: "One run each."}}
	case !v.draws(func(p spec.Panel) bool { return p.X != spec.OverTau }):
		said = remarks{{brief: "Medians of " + between(reps) + " runs."}}
	default:
		medians := "Medians of " + between(reps) + " runs"
		said = remarks{{
			medians + ", with their range.", medians + "; bands and bars reach from the least to the greatest.",
		}}
	}
	if v.draws(func(p spec.Panel) bool { return p.LogX && p.X.FollowsRun() }) {
		said = append(said, remark{full: "On a logarithmic x axis, a run begins at its first check after the start."})
	}
	if v.draws(func(p spec.Panel) bool { return p.X == spec.OverTau }) {
		said = append(said, remark{full: "A performance profile gives the share of problems on which a variant's " +
			"median cost is within a factor τ of the least in its panel; " +
			"a run that missed the target, or failed, never counts as solved."})
	}
	return said
}

// timed returns the cells whose time was measured.
func (v view) timed() []*metric.Cell {
	return slices.DeleteFunc(slices.Clone(v.cells), func(c *metric.Cell) bool { return c.Clock() != solvers.Measured })
}

// onClock names the machine, and the threads that it lacked. It says nothing if no time was measured.
func (v view) onClock() (said remarks) {
	most, asked := 0, 0
	for _, c := range v.timed() {
		most = max(most, c.Threads)
	}
	if most == 0 {
		return nil
	}
	for _, p := range v.panels {
		if w := v.Spec.SweepNamed(p.Sweep); w != nil && w.Mode == spec.Measured {
			top := spec.Pick(slices.Max(w.Threads))
			if len(p.Threads) > 0 {
				top = min(top, slices.Max(p.Threads))
			}
			asked = max(asked, int(max(top, 0)))
		}
	}
	m := v.Manifest.Machine
	r := remark{fmt.Sprintf("Measured on %s, %d CPUs", m.CPU, m.CPUs), fmt.Sprintf("Measured on %v.", m)}
	if asked > most {
		r.brief += fmt.Sprintf(", with %s in place of %d", spec.Measured.Count(most, false), asked)
		r.full += fmt.Sprintf(" Real threads go up to %d here, where the experiment asks for %d.", most, asked)
	}
	said = remarks{{r.brief + ".", r.full}}
	if v.has(func(c *metric.Cell) bool { return c.StepCost > 0 }) {
		said = append(said, remark{brief: "A padded run does so many nanoseconds of private work for each nonzero."})
	}
	return said
}

// onNoise says what may have disturbed the measured times.
func (v view) onNoise() (said remarks) {
	var latencies []time.Duration
	unpinned, timed := false, v.timed()
	for _, c := range timed {
		for _, s := range c.Samples {
			unpinned = unpinned || c.Mode == spec.Measured && s.CPUs == nil
			if s.Latency > 0 {
				latencies = append(latencies, s.Latency)
			}
		}
	}
	if unpinned {
		said = append(said, remark{brief: "Threads could not be pinned."})
	}
	if disturbed := metric.Disturbed(timed...); disturbed > 0 {
		said = append(said, remark{
			fmt.Sprintf("Disturbed runs: %d.", disturbed),
			fmt.Sprintf("Something else used the CPUs during %d of the runs.", disturbed),
		})
	}
	if latencies != nil {
		said = append(said, remark{full: "Core-to-core latency " + between(latencies) + " ns."})
	}
	if invocations := metric.Invocations(timed...); invocations > 1 {
		said = append(said, remark{
			full: fmt.Sprintf("Times come from %d invocations, so drift may not have hit all alike.", invocations),
		})
	}
	return said
}

// onSteps names the variants whose tuned step is at a limit of the search, and says how their steps are unlike.
func (v view) onSteps() (said remarks) {
	if capped := v.CappedLabels(v.cells); capped != nil {
		said = append(said, remark{
			"The step is at its limit for " + metric.Enumerate(capped) + ".",
			"Tuned steps are at a cap, or at the edge of their grid, for: " + strings.Join(capped, "; ") + ".",
		})
	}
	if ends := v.ListEnds(v.cells); ends != "" {
		said = append(said, remark{brief: ends})
	}
	return append(said, remark{v.UnlikeInBrief(v.cells), v.UnlikeSettings(v.cells)})
}

// by groups the cells by one of their names.
func (v view) by(name func(*metric.Cell) string) map[string][]*metric.Cell {
	groups := map[string][]*metric.Cell{}
	for _, c := range v.cells {
		groups[name(c)] = append(groups[name(c)], c)
	}
	return groups
}

func (v view) byVariant() map[string][]*metric.Cell {
	return v.by(func(c *metric.Cell) string { return c.Variant })
}

func (v view) byData() map[string][]*metric.Cell {
	return v.by(func(c *metric.Cell) string { return c.Data })
}

// onPicks says what the variants that choose their method chose, since that may be fewer threads than they were given.
func (v view) onPicks() (said remarks) {
	cellsOf := v.byVariant()
	for _, variant := range v.Spec.Variants {
		var picks []string
		for _, c := range cellsOf[variant.Name] {
			for _, s := range c.Samples {
				if pick, _, _ := strings.Cut(s.Picked, ", since "); pick != "" {
					picks = lists.AppendNew(picks, pick)
				}
			}
		}
		if picks != nil {
			said = append(said, remark{brief: variant.Label + " picked: " + strings.Join(picks, "; ") + "."})
		}
	}
	return said
}

// onCommands says whose seconds are their own, and gives the reason for each variant's first failed cell.
func (v view) onCommands() (said remarks) {
	if v.has((*metric.Cell).SelfTimed) {
		said = append(said, remark{
			"A self-timed variant reports its own seconds.",
			"A self-timed variant is an outside program that reports its own seconds; vrbench scores its weights.",
		})
	}
	cellsOf := v.byVariant()
	for _, variant := range v.Spec.Variants {
		failed := slices.DeleteFunc(cellsOf[variant.Name], func(c *metric.Cell) bool { return !c.Failed })
		if len(failed) == 0 {
			continue
		}
		where := "on"
		if len(failed) > 1 {
			where = fmt.Sprintf("in %d cells, such as on", len(failed))
		}
		c := failed[0]
		said = append(said, remark{variant.Label + " failed.", fmt.Sprintf("%s failed %s %s, %s: %s.",
			variant.Label, where, v.DataLabel(c.Data), v.Setting(c), strings.TrimSuffix(c.Skipped, "."))})
	}
	return said
}

// onSkipped names the cells that were skipped. It leaves out those with more real threads than the machine has CPUs,
// which onClock covers.
func (v view) onSkipped() (said remarks) {
	var places, counts []string
	labels, reasons := map[string][]string{}, map[string]string{}
	for _, c := range v.cells {
		if c.Tried() || v.LacksCPUs(c) {
			continue
		}
		place := v.DataLabel(c.Data) + ", " + v.Setting(c)
		places, counts = append(places, place), lists.AppendNew(counts, v.Count(c))
		labels[place], reasons[place] = lists.AppendNew(labels[place], v.Label(c)), cmp.Or(reasons[place], c.Skipped)
	}
	brief := "Runs on " + metric.Enumerate(counts) + " were skipped."
	for _, place := range lists.Distinct(places) {
		said = append(said, remark{
			brief, fmt.Sprintf("Skipped on %s: %s (%s).", place, metric.Enumerate(labels[place]), reasons[place]),
		})
	}
	return said
}

// onSimulation says what simulated threads ignore, and what costs a simulated cluster assumes.
func (v view) onSimulation() (said remarks) {
	if v.has(func(c *metric.Cell) bool { return c.Mode == spec.Simulated && c.Threads > 1 }) {
		said = append(said, remark{brief: "Simulated threads count passes and ignore locks and memory traffic."})
	}
	if v.has(func(c *metric.Cell) bool { return c.Mode == spec.Modelled }) {
		said = append(said, remark{brief: "Modelled threads are a prediction, not a measurement."})
	}
	if v.Manifest.MPI || !v.has(func(c *metric.Cell) bool { return c.Mode == spec.OnCluster }) {
		return said
	}
	m := v.Spec.Cluster
	said = append(said, remark{"The cluster is simulated, with assumed costs.", fmt.Sprintf(
		"The cluster is simulated, and its seconds are modelled: "+
			"%s a row, %s a nonzero, latency %s, %s a message, %s MB/s.",
		duration(m.PerRow), duration(m.PerNonzero), duration(m.Latency), duration(m.PerMessage),
		metric.Number(m.Bandwidth/1e6))})
	cellsOf := v.byVariant()
	for _, variant := range v.Spec.Variants {
		if variant.MessageFactor > 0 && len(cellsOf[variant.Name]) > 0 {
			factor := metric.Number(variant.MessageFactor)
			said = append(said, remark{full: "A message of " + variant.Label + " stands for " + factor + "."})
		}
	}
	if m.SVRGGradients == 2 {
		said = append(said, remark{full: "An SVRG step is charged two gradients, unless its label says otherwise."})
	}
	return said
}

// duration words a time in the largest unit that leaves it at least 1.
func duration(seconds float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if seconds >= 1 {
			return metric.Number(seconds) + " " + unit
		}
		seconds *= 1000
	}
	return metric.Number(seconds) + " ns"
}

func (v view) onData() (said remarks) {
	if v.hasData(func(f workload.Facts) bool { return f.Kind == workload.StandIn }) {
		said = append(said, remark{"Stand-ins are generated data.", "A stand-in is generated data, not the real set."})
	}
	if v.hasData(func(f workload.Facts) bool { return f.NarrowedFrom > 0 }) {
		said = append(said, remark{
			"Narrowed data is another problem.",
			"Narrowed data has only part of its file's features, so it is another problem.",
		})
	}
	shown := v.byData()
	for _, used := range v.Manifest.Data {
		if used.Facts.Test.Rows > 0 && shown[used.Name] != nil {
			tested := fmt.Sprintf("%s is tested on %v.", v.DataLabel(used.Name), used.Facts.Test)
			said = append(said, remark{full: tested})
		}
	}
	return said
}

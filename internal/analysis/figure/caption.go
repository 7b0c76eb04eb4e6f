package figure

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/record/spec"
	"github.com/vrbench/vrbench/internal/record/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// Caption says what a reader must know to trust the figure: the bands, the machine, and what is not real.
func Caption(sources []Source) string {
	var all []string
	for _, s := range sources {
		e := s.Experiment
		sentences := slices.Concat(onSamples(e), onProfiles(e), onSteps(e), onPicks(e), onClock(e), onCommands(e),
			onSimulation(e), onModel(e), onData(e))
		if s.Machine != "" {
			sentences[0] = s.Machine + ": " + sentences[0]
		}
		all = append(all, sentences...)
	}
	return strings.Join(all, " ")
}

// between words the range of at least one value. A duration comes out in nanoseconds.
func between[T int | time.Duration](values []T) string {
	if lo, hi := slices.Min(values), slices.Max(values); lo < hi {
		return fmt.Sprintf("%d to %d", lo, hi)
	}
	return fmt.Sprintf("%d", values[0])
}

// onSamples names the profile and says how many runs a point stands for. It gives at least one sentence.
func onSamples(e *metric.Experiment) []string {
	sentences := []string{"Profile " + e.Spec.Profile + "."}
	reduced := func(d store.DataUsed) bool { return d.Facts.Rows < d.Facts.PublishedRows }
	if slices.ContainsFunc(e.Manifest.Data, reduced) {
		sentences[0] = "Profile " + e.Spec.Profile + ", with fewer rows than published."
	}
	var reps []int
	for _, c := range e.Cells {
		if c.Skipped == "" {
			reps = append(reps, len(c.Samples))
		}
	}
	if len(reps) == 0 {
		return sentences
	}
	switch {
	case slices.Max(reps) == 1:
		sentences = append(sentences, "One run each.")
	case !slices.ContainsFunc(e.Spec.Panels, func(p spec.Panel) bool { return p.X != spec.OverTau }):
		sentences = append(sentences, "Medians of "+between(reps)+" runs.")
	default:
		sentences = append(sentences,
			"Medians of "+between(reps)+" runs; bands and bars reach from the least to the greatest.")
	}
	if slices.ContainsFunc(e.Spec.Panels, func(p spec.Panel) bool { return p.LogX && p.X.FollowsRun() }) {
		sentences = append(sentences, "On a logarithmic x axis, a run begins at its first check after the start.")
	}
	return sentences
}

// onSteps says how the variants' steps are unlike, and names those whose tuned step is at a limit of the search.
func onSteps(e *metric.Experiment) (sentences []string) {
	if unlike := e.UnlikeSettings(e.Cells); unlike != "" {
		sentences = append(sentences, unlike)
	}
	if capped := e.CappedLabels(e.Cells); capped != nil {
		sentences = append(sentences,
			"Tuned steps are at a cap, or at the edge of their grid, for: "+strings.Join(capped, "; ")+".")
	}
	return sentences
}

// onPicks says what the variants that choose their method chose, since that may be fewer threads than they were given.
func onPicks(e *metric.Experiment) (sentences []string) {
	for _, v := range e.Spec.Variants {
		var picks []string
		for _, c := range e.Cells {
			if c.Variant != v.Name {
				continue
			}
			for _, s := range c.Samples {
				if pick, _, _ := strings.Cut(s.Picked, ", since "); pick != "" {
					picks = lists.AppendNew(picks, pick)
				}
			}
		}
		if picks != nil {
			sentences = append(sentences, v.Label+" picked: "+strings.Join(picks, "; ")+".")
		}
	}
	return sentences
}

// onClock describes the machine and what may have disturbed its times. It says nothing if no time was measured.
func onClock(e *metric.Experiment) (sentences []string) {
	var latencies []time.Duration
	var timed []*metric.Cell
	most, unpinned := 0, false
	for _, c := range e.Cells {
		if c.Clock() != solvers.Measured {
			continue
		}
		timed = append(timed, c)
		most = max(most, c.Threads)
		for _, s := range c.Samples {
			unpinned = unpinned || c.Mode == spec.Measured && s.CPUs == nil
			if s.Latency > 0 {
				latencies = append(latencies, s.Latency)
			}
		}
	}
	if len(timed) == 0 {
		return nil
	}
	sentences = append(sentences, fmt.Sprintf("Measured on %v.", e.Manifest.Machine))
	for _, w := range e.Spec.Sweeps {
		if asked := slices.Max(w.Counts()); w.Mode == spec.Measured && asked > most {
			sentences = append(sentences,
				fmt.Sprintf("Real threads go up to %d here, where the experiment asks for %d.", most, asked))
			break
		}
	}
	if latencies != nil {
		sentences = append(sentences, "Core-to-core latency "+between(latencies)+" ns.")
	}
	if unpinned {
		sentences = append(sentences, "Threads could not be pinned.")
	}
	if disturbed := metric.Disturbed(timed...); disturbed > 0 {
		sentences = append(sentences, fmt.Sprintf("Something else used the CPUs during %d of the runs.", disturbed))
	}
	if slices.ContainsFunc(timed, func(c *metric.Cell) bool { return c.StepCost > 0 }) {
		sentences = append(sentences,
			"A padded run does so many nanoseconds of private work for each nonzero of a step.")
	}
	if invocations := metric.Invocations(timed...); invocations > 1 {
		sentences = append(sentences,
			fmt.Sprintf("Times come from %d invocations, so drift may not have hit all alike.", invocations))
	}
	return sentences
}

// onCommands says whose seconds are their own, and gives the reason for each variant's first failed cell.
func onCommands(e *metric.Experiment) (sentences []string) {
	if slices.ContainsFunc(e.Cells, (*metric.Cell).SelfTimed) {
		sentences = append(sentences,
			"A self-timed variant is an outside program that reports its own seconds; vrbench scores its weights.")
	}
	for _, v := range e.Spec.Variants {
		failed := slices.DeleteFunc(slices.Clone(e.Cells), func(c *metric.Cell) bool {
			return c.Variant != v.Name || !c.Failed
		})
		if len(failed) == 0 {
			continue
		}
		where := "on"
		if len(failed) > 1 {
			where = fmt.Sprintf("in %d cells, such as on", len(failed))
		}
		c := failed[0]
		sentences = append(sentences, fmt.Sprintf("%s failed %s %s, %s: %s.",
			v.Label, where, e.DataLabel(c.Data), e.Setting(c), strings.TrimSuffix(c.Skipped, ".")))
	}
	return sentences
}

// onSimulation says what simulated threads ignore, and what costs a simulated cluster assumes.
func onSimulation(e *metric.Experiment) (sentences []string) {
	has := func(mode spec.Mode) bool {
		return slices.ContainsFunc(e.Cells, func(c *metric.Cell) bool { return c.Mode == mode })
	}
	if has(spec.Simulated) {
		sentences = append(sentences, "Simulated threads count passes and ignore locks and memory traffic.")
	}
	if has(spec.OnCluster) && !e.Manifest.MPI {
		m := e.Spec.Cluster
		sentences = append(sentences, fmt.Sprintf(
			"The cluster is simulated, and its seconds are modelled: "+
				"%s a row, %s a nonzero, latency %s, %s a message, %s MB/s.",
			brief(m.PerRow), brief(m.PerNonzero), brief(m.Latency), brief(m.PerMessage),
			metric.Number(m.Bandwidth/1e6)))
		for _, v := range e.Spec.Variants {
			if v.MessageFactor > 0 {
				sentences = append(sentences,
					fmt.Sprintf("A message of %s stands for %s.", v.Label, metric.Number(v.MessageFactor)))
			}
		}
		if m.SVRGGradients == 2 {
			sentences = append(sentences, "An SVRG step is charged two gradients, unless its label says otherwise.")
		}
	}
	return sentences
}

// onModel says which machines are modelled, how the model fares against real speedups, and whose those are.
func onModel(e *metric.Experiment) (sentences []string) {
	add := func(sentence string) { sentences = lists.AppendNew(sentences, sentence) }
	for _, c := range e.Cells {
		switch {
		case c.Mode != spec.Modelled || c.Skipped != "":
		case c.Record.Settings.HostModel:
			add(fmt.Sprintf("Modelled threads are a prediction from probes of %v, as if it had any number of cores.",
				e.Manifest.Machine))
		default:
			m := c.Record.Settings.Options.MachineModel
			add(fmt.Sprintf("The machine %s is modelled with stated constants: %s a nonzero, latency %s.",
				m.Name, brief(m.PerNonzero), brief(m.Latency)))
		}
	}
	for _, p := range e.Spec.Published {
		add("Published speedups are from " + p.Source + ".")
	}
	return append(sentences, e.ModelErrors()...)
}

// brief words a time in the largest unit that leaves it at least 1.
func brief(seconds float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if seconds >= 1 {
			return metric.Number(seconds) + " " + unit
		}
		seconds *= 1000
	}
	return metric.Number(seconds) + " ns"
}

// onData counts the skipped cells and warns of stand-ins. It leaves out cells with more real threads than the
// machine has CPUs, which onClock covers.
func onData(e *metric.Experiment) (sentences []string) {
	skipped := 0
	for _, c := range e.Cells {
		if !c.Tried() && (c.Mode != spec.Measured || c.Threads <= e.Manifest.Machine.CPUs) {
			skipped++
			if skipped == 1 {
				sentences = append(sentences, fmt.Sprintf("%s on %s, %s: %s.",
					e.Label(c), e.DataLabel(c.Data), e.Setting(c), c.Skipped))
			}
		}
	}
	if skipped > 0 {
		sentences[0] = fmt.Sprintf("Skipped cells: %d, such as %s", skipped, sentences[0])
	}
	if slices.ContainsFunc(e.Manifest.Data, func(d store.DataUsed) bool { return d.Facts.NarrowedFrom > 0 }) {
		sentences = append(sentences, "Narrowed data has only part of its file's features, so it is another problem.")
	}
	for _, used := range e.Manifest.Data {
		if used.Facts.Kind == workload.StandIn {
			return append(sentences, "A stand-in is generated data, not the real set.")
		}
	}
	return sentences
}

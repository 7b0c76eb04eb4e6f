package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/vrbench/vrbench/internal/analysis/caveat"
	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
	"github.com/vrbench/vrbench/solvers"
)

// This file makes a figure's caption and its notes.

// remarks are what a reader should know of a figure, with the most important first.
type remarks struct {
	brief []string // The sentences of the caption.
	notes []string // The same in full, and mere details.
}

// add takes a sentence for the caption and what the notes have after it. Either may be empty.
func (r *remarks) add(sentence, details string) {
	r.brief, r.notes = append(r.brief, sentence), append(r.notes, sentence+" "+details)
}

// figureRemarks speaks only of what the charts show.
func figureRemarks(sources []Source, all []*chart) remarks {
	var panels []spec.Panel
	shown := map[*metric.Cell]bool{}
	for _, c := range all {
		panels = append(panels, c.panel)
		for _, cell := range c.cells {
			shown[cell] = true
		}
	}
	return remarksOn(sources, panels, func(c *metric.Cell) bool { return shown[c] }, onPanels(all))
}

// tableRemarks speaks of the cells of the sources' table.
func tableRemarks(sources []Source) remarks {
	shown := map[*metric.Cell]bool{}
	for _, s := range sources {
		for _, c := range tableCells(s.Experiment, sources[0].Spec.Table) {
			shown[c] = true
		}
	}
	return remarksOn(sources, nil, func(c *metric.Cell) bool { return shown[c] }, remarks{})
}

// remarksOn says first what the numbers stand for, then what the panels lack, and then what may have tilted them.
func remarksOn(sources []Source, panels []spec.Panel, shown func(*metric.Cell) bool, warnings remarks) remarks {
	conditions, tilts := make([]remarks, len(sources)), make([]remarks, len(sources))
	for k, s := range sources {
		cells := lists.Filter(s.Cells, shown)
		conditions[k] = conditionsOf(s, cells, panels)
		for _, c := range caveat.Of(s.Experiment, cells...) {
			said := &tilts[k]
			if c.Kind == caveat.FewerRows || slices.Contains(caveat.Substitutes, c.Kind) {
				said = &conditions[k]
			}
			said.brief, said.notes = append(said.brief, c.Sentence()), append(said.notes, c.Note())
		}
	}
	join := func(form func(remarks) []string) []string {
		return slices.Concat(merge(sources, conditions, form), form(warnings), merge(sources, tilts, form))
	}
	return remarks{join(func(r remarks) []string { return r.brief }), join(func(r remarks) []string { return r.notes })}
}

// merge joins one form of each source's remarks. What does not hold for all of them begins with its machine's name.
func merge(sources []Source, each []remarks, form func(remarks) []string) (merged []string) {
	sayers := map[string]int{}
	for _, r := range each {
		for _, sentence := range lists.Collect(form(r), table.OneLine) {
			sayers[sentence]++
		}
	}
	for k, r := range each {
		for _, sentence := range lists.Collect(form(r), table.OneLine) {
			if sayers[sentence] < len(sources) {
				sentence = table.OneLine(sources[k].Machine) + ": " + sentence
			}
			merged = append(merged, sentence)
		}
	}
	return lists.Distinct(merged)
}

// conditionsOf says how many runs a point stands for, where they were timed, and how to read the less usual axes.
func conditionsOf(s Source, cells []*metric.Cell, panels []spec.Panel) (said remarks) {
	draws := func(match func(spec.Panel) bool) bool { return slices.ContainsFunc(panels, match) }
	said.add("Profile "+s.Spec.Profile+".", "")
	rounds := lists.Collect(cells, func(c *metric.Cell) int { return c.Rounds })
	bars := func(p spec.Panel) bool { return p.X != spec.OverTau && !p.X.FollowsRun() }
	timedBars := func(p spec.Panel) bool { return bars(p) && slices.ContainsFunc(p.Y, spec.Metric.Timed) }
	const ranged = 8 // Up to so many, the interval is the range.
	const intervals = "A bar is the median's 95% interval, or the range of under 6; a band is the range of the runs."
	switch reps := lists.Collect(cells, func(c *metric.Cell) int { return len(c.Samples) }); {
	case reps == nil:
	case rounds != nil && draws(timedBars):
		bar := "95% intervals"
		if slices.Max(rounds) < 6 {
			bar = "their range"
		}
		said.add(fmt.Sprintf("Medians of up to %d rounds, with %s.", slices.Max(rounds), bar),
			"Repetitions of all that is not a time: "+between(reps)+". "+intervals)
	case rounds != nil && draws(func(p spec.Panel) bool { return p.X == spec.OverSeconds }):
		said.add(fmt.Sprintf("Medians of the runs in up to %d rounds, with their range.", slices.Max(rounds)), "")
	case slices.Max(reps) > ranged && draws(bars):
		said.add("Medians of "+between(reps)+" runs, with 95% intervals.", intervals)
	case slices.Max(reps) == 1:
		said.add("One run each.", "")
	case draws(func(p spec.Panel) bool { return p.X != spec.OverTau }):
		said.add("Medians of "+between(reps)+" runs, with their range.", "")
	default:
		said.add("Medians of "+between(reps)+" runs.", "")
	}
	timed := lists.Filter(cells, func(c *metric.Cell) bool { return c.Clock() == solvers.Measured })
	for _, alike := range lists.GroupBy(timed, func(c *metric.Cell) machine.Info { return s.MachineOf(c).Node() }) {
		said.add(onMachine(s, alike, panels))
	}
	for _, alike := range lists.GroupBy(cells, func(c *metric.Cell) string { return c.Data }) {
		said.add("", problemOf(s, alike))
	}
	if draws(func(p spec.Panel) bool { return p.LogX && p.X.FollowsRun() }) {
		said.add("", "On a logarithmic x axis, a run begins at its first check after the start.")
	}
	if draws(func(p spec.Panel) bool { return p.X == spec.OverTau }) {
		said.add("", "A performance profile gives the share of problems on which a variant's median cost is within "+
			"a factor τ of the least in its panel; a run that missed the target, or failed, never counts as solved.")
	}
	return said
}

// problemOf words what the cells on one data set minimise.
func problemOf(s Source, cells []*metric.Cell) string {
	data := cells[0].Data
	d, f := s.Spec.DataNamed(data), s.Data(data).Facts
	if f.Rows == 0 {
		return ""
	}
	count := func(n int) string { return humanize.Comma(int64(n)) }
	size := "n = " + count(f.Rows)
	if whole := cmp.Or(f.SubsetOf, f.PublishedRows); f.Rows+f.Test.HeldOut() < whole {
		size += " of " + count(whole) + " rows"
	}
	words := []string{size, "d = " + count(f.Features), string(d.Loss) + " loss"}
	weights := func(name string, of func(workload.Recipe) string) {
		all := lists.Collect(cells, func(c *metric.Cell) string { return of(s.Spec.Workload(c.Cell)) })
		if f.Vertices == 0 && !slices.Equal(all, []string{"0"}) {
			words = append(words, name+" = "+metric.Enumerate(all))
		}
	}
	weights("λ", func(r workload.Recipe) string { return r.Lambda.String() })
	weights("l1", func(r workload.Recipe) string { return r.L1.String() })
	add := func(applies bool, what string) {
		if applies {
			words = append(words, what)
		}
	}
	add(d.Positive != nil, "classes "+metric.Enumerate(d.Positive)+" against the rest")
	add(*d.Standardize, "standardised features")
	add(*d.Normalize, "rows of unit length")
	add(*d.Bias != 0, "a further feature of "+metric.Number(*d.Bias))
	sentence := s.DataLabel(data) + " has " + strings.Join(words, ", ") + "."
	if f.Test.Rows > 0 {
		sentence += fmt.Sprintf(" %s is tested on %v.", s.DataLabel(data), f.Test)
	}
	return sentence
}

// machineInFull comes before a machine's description in the notes.
const machineInFull = "In full: "

// onMachine names the machine that timed the cells, and the threads that it lacked.
func onMachine(s Source, timed []*metric.Cell, panels []spec.Panel) (sentence, details string) {
	most, asked := 0, 0
	var latencies []int
	for _, c := range timed {
		most = max(most, c.Threads)
		latencies = append(latencies, lists.Collect(c.Samples, func(s store.Sample) int { return int(s.Latency) })...)
	}
	for _, p := range panels {
		for _, name := range p.Sweeps {
			swept := func(c *metric.Cell) bool { return c.Sweep == name && !s.Spec.FixesThreads(c.Variant) }
			if w := s.Spec.SweepNamed(name); slices.ContainsFunc(timed, swept) && w.Mode == spec.Measured {
				top := spec.Pick(slices.Max(w.Threads))
				if len(p.Threads) > 0 {
					top = min(top, slices.Max(p.Threads))
				}
				asked = max(asked, int(max(top, 0)))
			}
		}
	}
	m := s.MachineOf(timed[len(timed)-1])
	sentence, details = fmt.Sprintf("Measured on %s, %d CPUs", m.CPU, m.CPUs), fmt.Sprint(machineInFull, m, ".")
	if len(s.Machines(s.Cells)) > 1 {
		data := lists.Collect(timed, func(c *metric.Cell) string { return s.DataLabel(c.Data) })
		sentence += ", for " + metric.Enumerate(data)
	}
	if asked > most {
		sentence += fmt.Sprintf(", with %s in place of %d", spec.Measured.Count(most, false), asked)
	}
	if latencies != nil {
		details += " Core-to-core latency " + between(latencies) + " ns."
	}
	return sentence + ".", details
}

// between words the range of at least one value.
func between(values []int) string {
	if lo, hi := slices.Min(values), slices.Max(values); lo < hi {
		return fmt.Sprintf("%d to %d", lo, hi)
	}
	return strconv.Itoa(values[0])
}

func (r remarks) caption() string { return strings.Join(r.brief, " ") }

// file has the whole caption, and then a line for each note.
func (r remarks) file() []byte {
	return []byte(r.caption() + "\n\n" + strings.Join(r.notes, "\n") + "\n")
}

// fit returns as much of the caption as fits. If that is not all, it points to the notes.
func (r remarks) fit(notesFile string, fits func(string) bool) string {
	if fits(r.caption()) {
		return r.caption()
	}
	kept, pointer := "", "More in "+notesFile+"."
	for _, sentence := range r.brief {
		if !fits(kept + sentence + " " + pointer) {
			break
		}
		kept += sentence + " "
	}
	if !fits(pointer) {
		return "See the notes."
	}
	return kept + pointer
}

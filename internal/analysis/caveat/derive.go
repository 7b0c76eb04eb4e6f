package caveat

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// Of returns the caveats of cells that are shown together. Those that stand side by side, on the same data and
// threads, count as compared. An experiment that has no cells at all has the caveats of its data.
func Of(e *metric.Experiment, cells ...*metric.Cell) List {
	type place struct {
		mode    spec.Mode
		problem spec.Cell
		threads int
	}
	sideBySide := lists.GroupBy(cells, func(c *metric.Cell) place {
		return place{c.Mode, spec.Problem(c.Cell), c.Threads}
	})
	return derive(e, cells, cells, sideBySide, false)
}

// OfRatio is Of for rivals that are compared wherever they stand, with any other cells that their numbers rest on.
func OfRatio(e *metric.Experiment, rivals, others []*metric.Cell) List {
	cells := lists.Distinct(slices.Concat(rivals, others))
	unblocked := lists.Filter(cells, func(c *metric.Cell) bool { return c.Blocks == nil })
	return derive(e, cells, unblocked, [][]*metric.Cell{rivals}, len(cells) > 1)
}

// A finder collects the caveats of one experiment's cells.
type finder struct {
	*metric.Experiment
	found [kinds]*Caveat
}

// add notes a caveat if it applies. The subject may be empty.
func (f *finder) add(applies bool, kind Kind, subject string, details ...string) {
	if !applies {
		return
	}
	c := cmp.Or(f.found[kind], &Caveat{Kind: kind})
	c.Subjects, c.Details = append(c.Subjects, subject), append(c.Details, details...)
	f.found[kind] = c
}

// derive takes, among the cells, those whose whole runs give times.
func derive(e *metric.Experiment, cells, wholeRuns []*metric.Cell, compared [][]*metric.Cell, divided bool) (all List) {
	f := &finder{Experiment: e}
	for _, c := range cells {
		f.data(e.Data(c.Data).Facts)
		f.machine(c)
		f.absence(c)
		f.method(c)
	}
	if len(e.Cells) == 0 {
		for _, used := range e.Manifest.Data {
			f.data(used.Facts)
		}
	}
	f.clock(cells, wholeRuns)
	f.blocks(cells, divided)
	for _, d := range e.Differences(compared) {
		f.add(true, Unlike, d.Key, "Their "+d.Key+": "+d.Values+".")
	}
	for _, c := range f.found {
		if c != nil {
			all = append(all, Caveat{c.Kind, lists.Distinct(c.Subjects), lists.Distinct(c.Details)})
		}
	}
	return all
}

func (f *finder) data(facts workload.Facts) {
	f.add(facts.Rows < facts.PublishedRows, FewerRows, "")
	f.add(facts.Kind == workload.StandIn, StandIn, "")
	f.add(facts.Kind == workload.Synthetic, Synthetic, "")
	f.add(facts.NarrowedFrom > 0, Narrowed, "")
}

// machine finds what took the place of real threads or ranks. One simulated thread is just a serial run.
func (f *finder) machine(c *metric.Cell) {
	f.add(c.Mode == spec.Simulated && c.Threads > 1, SimulatedThreads, "")
	f.add(c.Mode == spec.Modelled, ModelledThreads, "")
	f.add(spec.PaddingAxis.Of(c.Cell) > 0, Padded, "")
	if c.Mode != spec.OnCluster || f.Manifest.MPI {
		return
	}
	m, v := f.Spec.Cluster, f.Spec.VariantNamed(c.Variant)
	seconds := func(value float64) string { return humanize.SIWithDigits(value, 3, "s") }
	f.add(true, ModelledCluster, "", fmt.Sprintf("They are %s a row, %s a nonzero, latency %s, %s a message, %s MB/s.",
		seconds(m.PerRow), seconds(m.PerNonzero), seconds(m.Latency), seconds(m.PerMessage),
		metric.Number(m.Bandwidth/1e6)))
	f.add(m.SVRGGradients == 2, ModelledCluster, "",
		"An SVRG step is charged two gradients, unless its label says otherwise.")
	f.add(v.MessageFactor > 0, ModelledCluster, "",
		"A message of "+v.Label+" stands for "+metric.Number(v.MessageFactor)+".")
}

// absence finds why a cell has no samples. A want of CPUs is no caveat: a figure says how many there were.
func (f *finder) absence(c *metric.Cell) {
	if c.Skipped == "" {
		return
	}
	data, why := f.DataLabel(c.Data), strings.TrimSuffix(c.Skipped, ".")+"."
	place := data + " with " + f.Count(c)
	f.add(c.Failed, Failed, f.Label(c), f.Label(c)+" failed on "+data+": "+why)
	f.add(!c.Failed && !f.LacksCPUs(c), Skipped, place, "On "+place+": "+why)
}

// method finds what its tuning, or the method itself, chose. A winner with nothing tried beyond it may not be the best.
func (f *finder) method(c *metric.Cell) {
	label := f.Label(c)
	f.add(c.SelfTimed(), SelfTimed, "")
	for rep := range c.Samples {
		if tuning := c.Record.TuningOf(rep); tuning != nil {
			f.add(tuning.AtEdge, Capped, label, "That is its cap, or the edge of its grid.")
			for _, key := range tuning.Winner.Choice.Spec().AtEnds(c.Record.Settings.TuneList()) {
				f.add(true, ListEnd, key+" for "+label)
			}
		}
		pick, _, _ := strings.Cut(c.Samples[rep].Picked, ", since ")
		f.add(pick != "", Picked, label, label+" picked "+pick+".")
	}
}

// clock finds what may have moved the measured times. Separate calls of `vrbench run` may have met different states
// of the machine.
func (f *finder) clock(cells, wholeRuns []*metric.Cell) {
	disturbed, invocations := 0, map[int64]bool{}
	for _, c := range cells {
		unpinned := func(s store.Sample) bool { return s.Clock == solvers.Measured && s.CPUs == nil }
		f.add(c.Mode == spec.Measured && slices.ContainsFunc(c.Samples, unpinned), Unpinned, "")
	}
	for _, c := range wholeRuns {
		for _, s := range c.Samples {
			if s.Clock != solvers.Measured {
				continue
			}
			invocations[s.Invocation.UnixMilli()] = true
			if s.Disturbed {
				disturbed++
			}
		}
	}
	f.add(disturbed > 0, Disturbed, strconv.Itoa(disturbed))
	f.add(len(invocations) > 1, Invocations, strconv.Itoa(len(invocations)))
}

// blocks finds the times that are not those of whole runs in blocks.
func (f *finder) blocks(cells []*metric.Cell, divided bool) {
	for _, c := range cells {
		if c.Mode == spec.Measured && c.Clock() == solvers.Measured {
			f.add(f.Pooled(c), Pooled, f.Label(c))
			predates := !c.SelfTimed() && c.Samples[0].Phases == store.Phases{}
			f.add(c.Blocks == nil && (divided || predates), Unblocked, "")
		}
	}
	stretched := lists.Filter(cells, f.Stretched)
	for _, alike := range lists.GroupBy(stretched, func(c *metric.Cell) string { return c.Data }) {
		labels := metric.Enumerate(lists.Collect(alike, f.Label))
		f.add(true, Stretched, "", "That is so for "+labels+" on "+f.DataLabel(alike[0].Data)+".")
	}
}

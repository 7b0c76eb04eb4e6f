package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// This file turns a spec's panels into charts, and chooses their titles and axes.

// Source is one machine's results. Machine is empty unless several are overlaid.
type Source struct {
	Machine string
	*metric.Experiment
}

// placements returns the source under each of them.
func (s Source) placements() (all []Source) {
	for _, e := range s.Placements() {
		all = append(all, Source{s.Machine, e})
	}
	return all
}

// charts lays the sources out as the first one's spec says: one chart for each panel and data set, in the main
// figure or the extra one. A source whose spec lacks the sweep or the data is left out of that chart.
func charts(sources []Source) (main, extra []*chart) {
	for _, p := range sources[0].Spec.Panels {
		for _, c := range chartsOf(sources, p) {
			c.number = len(main) + len(extra) + 1
			if p.Extra {
				extra = append(extra, c)
			} else {
				main = append(main, c)
			}
		}
	}
	return letter(main), letter(extra)
}

// letter returns copies of the charts of one figure, with the letters by which its caption refers to them.
func letter(all []*chart) (lettered []*chart) {
	for k, c := range all {
		own := *c
		switch {
		case len(all) == 1:
			own.letter = ""
		case len(all) <= 'z'-'a'+1:
			own.letter = fmt.Sprintf("(%c)", 'a'+k)
		default:
			own.letter = fmt.Sprintf("(%d)", k+1)
		}
		lettered = append(lettered, &own)
	}
	return lettered
}

// chartsOf returns the charts of one of the first source's panels.
func chartsOf(sources []Source, p spec.Panel) []*chart {
	// The sources share their axes, so one without a clock takes the seconds from all.
	if slices.ContainsFunc(sources, func(s Source) bool { return sharedCPUs(s, p.Sweeps) }) {
		p = withoutClock(p)
	}
	if p.X == spec.OverTau {
		return []*chart{profileChart(sources, p)}
	}
	var all []*chart
	first := sources[0]
	for _, data := range p.Data {
		has := func(s Source) bool { return s.Data(data).Skipped != store.NoFile }
		if p.Extra && !slices.ContainsFunc(sources, has) {
			continue
		}
		c := newChart(first, p, data)
		for _, s := range sources {
			c.add(s, p, data)
		}
		c.splitFacets(first.Spec.DataNamed(data).Label)
		c.fitTestAxis()
		c.cut()
		c.relabel()
		all = append(all, c)
	}
	return all
}

// sharedCPUs reports whether one of the sweeps ran under MPI with a cell that has no clock.
func sharedCPUs(s Source, sweeps []string) bool {
	return s.Manifest.MPI && slices.ContainsFunc(s.Cells, func(c *metric.Cell) bool {
		return slices.Contains(sweeps, c.Sweep) && c.Skipped == "" && c.Clock() == solvers.NoClock
	})
}

// withoutClock shows passes in place of the seconds that an oversubscribed MPI job cannot give.
func withoutClock(p spec.Panel) spec.Panel {
	const why = "passes, since ranks shared CPUs"
	if p.X == spec.OverSeconds {
		p.X = spec.OverPasses
		p.MaxX, p.XRange, p.XLabel = 0, nil, "" // They were for seconds.
		p.Title = why
	}
	if k := slices.Index(p.Y, spec.Seconds); k >= 0 {
		p.Y = slices.Replace(slices.Clone(p.Y), k, k+1, spec.Passes)
		p.YRange, p.YLabel = nil, ""
		p.Title = why
	}
	return p
}

// newChart returns a panel's chart for one data set, with its titles and axes but no curves.
func newChart(s Source, p spec.Panel, data string) *chart {
	mode := s.Spec.LeadSweep(p.Selection).Mode
	c := &chart{
		title:     s.DataLabel(data),
		subtitle:  p.Title,
		xName:     s.Name(spec.Metric(p.X), mode),
		yName:     s.Name(p.Y[0], mode),
		logX:      p.LogarithmicX(),
		logY:      p.LogarithmicY(),
		xWindow:   newWindow(p.XRange),
		yWindow:   newWindow(p.YRange),
		panel:     p,
		layout:    s.Spec,
		curveAt:   map[curveID]int{},
		line:      p.Line,
		trace:     p.X.FollowsRun(),
		byVariant: p.X == spec.OverVariants,
		countsOnX: p.X == spec.OverThreads || p.X == spec.OverWorkers,
	}

	// y = x is the ideal of a speedup, but not of an efficiency or of a ratio of speedups.
	c.ideal = c.countsOnX && p.Over == nil && p.Y[0].Scaling() && p.Y[0] != spec.Efficiency
	if len(p.Y) > 1 && p.Y[0].Phase() {
		c.yName = s.Name(spec.Seconds, mode)
	}
	if p.Over != nil {
		c.yName = "ratio of " + c.yName
	}

	// Some axes need another name than their metric's, or a note in the subtitle.
	switch axis := p.X.Swept(); {
	case c.countsOnX:
		c.xName = mode.Unit(s.Manifest.MPI)
	case p.X == spec.OverDelay && s.Data(data).Overlap != nil:
		c.subtitle = joinWords([]string{p.Title, "Δ = " + metric.Number(s.Data(data).Overlap.Delta)})
	case axis != nil:
		c.xName = axis.Title
		c.tickEachX = !c.logX || axis.Parameter != ""
		for _, name := range p.Sweeps {
			if levels := s.Spec.SweepNamed(name).Levels(axis); slices.ContainsFunc(levels, spec.Level.IsWord) {
				c.xWords, c.logX = lists.Distinct(append(c.xWords, levels...)), false
			}
		}
	case p.Unit != nil:
		c.xName += " / " + s.Spec.VariantNamed(p.Unit.Variant).Label + "'s"
	}
	return c
}

// relabel gives the axes the names that the spec chose. If that would hide that something is modelled or simulated,
// the subtitle says it.
func (c *chart) relabel() {
	rename := func(name *string, label string) {
		if label == "" {
			return
		}
		for _, word := range []string{"modelled", "simulated"} {
			if strings.Contains(*name, word) && !strings.Contains(strings.ToLower(label+c.subtitle), word) {
				c.subtitle = joinWords([]string{c.subtitle, word})
			}
		}
		*name = label
	}
	rename(&c.xName, c.panel.XLabel)
	rename(&c.yName, c.panel.YLabel)
}

// markMachine marks where the real threads of some cells leave a socket or their own cores.
func (c *chart) markMachine(s Source, cells []*metric.Cell) {
	machines := s.Machines(cells)
	if len(machines) != 1 || cells[0].Mode != spec.Measured || !c.countsOnX {
		return
	}
	for _, b := range machines[0].Boundaries() {
		b.Beyond = joinWords([]string{s.Machine, b.Beyond})
		c.boundaries = append(c.boundaries, b)
	}
}

// fitTestAxis fits y to the curves of a test error or loss, unless the spec gives its ends. They differ by little,
// and far above 0. Every run starts at one high value, so the first tenth of each has no say.
func (c *chart) fitTestAxis() {
	if c.logY || c.panel.Over != nil ||
		slices.ContainsFunc(c.panel.Y, func(m spec.Metric) bool { return !m.HeldOut() }) {
		return
	}
	y := newExtent(false)
	for _, s := range c.series {
		last := s.points[len(s.points)-1]
		for _, at := range s.points {
			switch {
			case c.xWindow.excludes(at.x) || last.mark == diverged && c.trace:
			case !c.trace:
				y.include(at.lo, at.y, at.hi)
			case at.x >= min(last.x, cmp.Or(c.panel.MaxX, c.xWindow.hi.At, last.x))/10:
				y.include(at.y)
			default:
				y.lo = min(y.lo, at.y)
			}
		}
	}
	if y.lo > y.hi || y.hi == 0 {
		return
	}
	margin := max(0.15*(y.hi-y.lo), 0.02*y.hi)
	c.yWindow.lo = cmp.Or(c.yWindow.lo, spec.End{At: max(0, y.lo-margin), Fixed: true})
	c.yWindow.hi = cmp.Or(c.yWindow.hi, spec.End{At: y.hi + margin, Fixed: true})
	if c.yWindow.lo.At >= c.yWindow.hi.At { // The spec's one end lies beyond the curves.
		c.yWindow = newWindow(c.panel.YRange)
	}
}

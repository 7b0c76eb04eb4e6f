package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/record/spec"
	"github.com/vrbench/vrbench/solvers"
)

// A chart is the content of one panel, apart from how it is drawn.
type chart struct {
	title, subtitle string
	xName, yName    string
	logX, logY      bool
	maxX            float64
	trace           bool // Its curves follow runs, and have bands where others have bars.
	countsOnX       bool
	tickEachX       bool
	byVariant       bool     // Each variant has a row, and the value runs across.
	ideal           bool     // It shows the line y = x.
	line            float64  // A value of y to mark, or 0.
	series          []curve  // Each with a point at least.
	absent          string   // Why something is not shown.
	omitted         []string // Why curves that ran are not.
}

// A curve's colour and marker say which variant it is, and its dashes what else tells it apart.
type curve struct {
	label, style string
	facets       []string // The same facets, in the same order, for all curves of a chart.
	key          string   // The facets in which the chart's curves differ.
	points       []point
}

type point struct {
	x, y, lo, hi float64
	mark         mark
}

// A mark flags a point that is not a plain measurement. Its value is its line in the legend.
type mark string

const (
	diverged mark = "diverged"
	timedOut mark = "timed out"
	atLeast  mark = "lower bound: cut short"
	atMost   mark = "upper bound: cut short"
	fromRate mark = "from steps per second: cut short"
)

var marks = []mark{diverged, timedOut, atLeast, atMost, fromRate}

// Source is one machine's results. Machine is empty unless several are overlaid.
type Source struct {
	Machine string
	*metric.Experiment
}

// charts lays the sources out as the first one's spec says.
func charts(sources []Source) []*chart {
	var all []*chart
	first := sources[0]
	for _, p := range first.Spec.Panels {
		if slices.ContainsFunc(sources, func(s Source) bool { return sharedCPUs(s, p.Sweep) }) {
			p = withoutClock(p)
		}
		for _, data := range p.Data {
			c := newChart(first, p, data)
			for _, s := range sources {
				if w := s.Spec.SweepNamed(p.Sweep); w != nil && s.Spec.DataNamed(data) != nil {
					c.add(s, p, data)
				}
			}
			c.splitFacets(first.Spec.DataNamed(data).Label)
			all = append(all, c)
		}
	}
	return all
}

func sharedCPUs(s Source, sweep string) bool {
	return s.Manifest.MPI && slices.ContainsFunc(s.Cells, func(c *metric.Cell) bool {
		return c.Sweep == sweep && c.Skipped == "" && c.Clock() == solvers.NoClock
	})
}

// withoutClock shows passes in place of the seconds that an oversubscribed MPI job cannot give.
func withoutClock(p spec.Panel) spec.Panel {
	const why = "passes, since ranks shared CPUs"
	if p.X == spec.OverSeconds {
		p.X, p.MaxX, p.Title = spec.OverPasses, 0, why
	}
	if k := slices.Index(p.Y, spec.Seconds); k >= 0 {
		p.Y = slices.Replace(slices.Clone(p.Y), k, k+1, spec.Passes)
		p.Title = why
	}
	return p
}

func newChart(s Source, p spec.Panel, data string) *chart {
	mode := s.Spec.SweepNamed(p.Sweep).Mode
	c := &chart{
		subtitle: p.Title, xName: s.Name(spec.Metric(p.X), mode), yName: s.Name(p.Y[0], mode),
		logX: p.LogX || p.X == spec.OverStep || p.X == spec.OverCompute, logY: p.LogY || p.X.FollowsRun(), maxX: p.MaxX,
		trace: p.X.FollowsRun(), byVariant: p.X == spec.OverVariants, countsOnX: p.X == spec.OverThreads || p.X == spec.OverWorkers,
	}
	c.tickEachX = c.countsOnX || p.X == spec.OverSpread
	c.ideal = c.countsOnX && p.Over == nil && p.Y[0].Scaling() && p.Y[0] != spec.Efficiency
	c.line = p.Line
	if p.Over != nil {
		c.yName = "ratio of " + c.yName
	}
	switch {
	case c.countsOnX:
		c.xName = mode.Unit(s.Manifest.MPI)
	case p.X == spec.OverDelay && s.Data(data).Overlap != nil:
		c.subtitle = joinWords([]string{p.Title, "Δ = " + metric.Number(s.Data(data).Overlap.Delta)})
	case p.X == spec.OverStep:
		c.xName = "step × L"
	case p.X == spec.OverSpread:
		c.xName = "slowest worker / fastest"
	case p.X == spec.OverCompute:
		c.xName = "factor on the modelled cost of work"
	case p.Unit != nil:
		c.xName += " / " + s.Spec.VariantNamed(p.Unit.Variant).Label + "'s"
	}
	c.title = s.DataLabel(data)
	return c
}

func (c *chart) add(s Source, p spec.Panel, data string) {
	for _, variant := range p.Variants {
		for _, cell := range pickCells(s, p, data, variant) {
			switch {
			case cell.Skipped != "":
				c.absent = cmp.Or(c.absent, cell.Skipped)
			case c.trace:
				c.addTrace(s, p, cell)
			default:
				c.addValues(s, p, cell)
			}
		}
	}
}

// pickCells takes the most threads that ran in place of a count that the machine lacks.
func pickCells(s Source, p spec.Panel, data, variant string) []*metric.Cell {
	cells := s.Select(p.Sweep, data, variant)
	if len(p.Threads) == 0 {
		return cells
	}
	var counts []int
	for _, pick := range p.Threads {
		q := spec.Quantity{Sweep: p.Sweep, Data: data, Variant: variant, Threads: pick}
		if s.Find(q).Skipped != "" {
			q.Threads = 0
		}
		counts = append(counts, s.Find(q).Threads)
	}
	return slices.DeleteFunc(cells, func(c *metric.Cell) bool { return !slices.Contains(counts, c.Threads) })
}

// curveFor returns the curve that the cell's points belong to.
func (c *chart) curveFor(s Source, p spec.Panel, cell *metric.Cell, more ...string) *curve {
	facets := append([]string{s.DataLabel(cell.Data), s.Machine, "", "", "", ""}, more...)
	if !c.countsOnX {
		facets[2] = s.Count(cell)
		if p.X == spec.OverDelay {
			facets[2] = cell.Mode.Unit(s.Manifest.MPI)
		}
	}
	if cell.Step > 0 && p.X != spec.OverStep {
		facets[3] = "step " + metric.Number(cell.Step) + "/L"
	}
	if cell.Spread > 0 && p.X != spec.OverSpread {
		facets[4] = "spread " + metric.Number(cell.Spread)
	}
	if cell.ComputeFactor > 0 && p.X != spec.OverCompute {
		facets[5] = "compute × " + metric.Number(cell.ComputeFactor)
	}
	v := s.Spec.VariantNamed(cell.Variant)
	for k, other := range c.series {
		if other.label == v.Label && other.style == v.Style && slices.Equal(other.facets, facets) {
			return &c.series[k]
		}
	}
	c.series = append(c.series, curve{label: v.Label, style: v.Style, facets: facets})
	return &c.series[len(c.series)-1]
}

func (c *chart) addTrace(s Source, p spec.Panel, cell *metric.Cell) {
	unit := metric.Span{Lo: 1, Hi: 1}
	if p.Unit != nil {
		q := p.Unit.Or(spec.Quantity{Sweep: p.Sweep, Data: cell.Data, Metric: spec.Metric(p.X)})
		unit = s.Measure(s.Find(q), q.Metric, q.To).Median()
		if !unit.Exact() || unit.Lo == 0 {
			c.absent = "the run that sets the unit of x did not reach its target"
			return
		}
	}
	if p.X == spec.OverSeconds && cell.Clock() == solvers.NoClock {
		c.absent = s.Measure(cell, spec.Seconds, spec.Target{}).Missing
		return
	}
	if !cell.Records(p.Y[0]) {
		c.omit(s.NoGradient(cell))
		return
	}
	var points []point
	for _, at := range thin(s.Curve(cell, p.X, p.Y[0])) {
		if at.Median > 0 && (at.X > 0 || !c.logX) { // A log axis has no place for the others.
			points = append(points, point{x: at.X / unit.Lo, y: at.Median, lo: at.Range.Lo, hi: at.Range.Hi})
		}
	}
	if len(points) == 0 {
		return
	}
	if ends := cell.Ends(); ends.Diverged > 0 {
		points[len(points)-1].mark = diverged
	} else if ends.TimedOut > 0 {
		points[len(points)-1].mark = timedOut
	}
	c.curveFor(s, p, cell).points = points
}

// thin keeps no more of a long curve than a panel can show: its start, and then points evenly apart.
func thin(points []metric.CurvePoint) []metric.CurvePoint {
	const start, rest = 20, 60
	var kept []metric.CurvePoint
	for k, at := range points {
		if k < start || k%(1+len(points)/rest) == 0 || k == len(points)-1 {
			kept = append(kept, at)
		}
	}
	return kept
}

// omit says, even in a panel that has other curves, why one is not there.
func (c *chart) omit(why string) {
	c.absent = cmp.Or(c.absent, why)
	if !slices.Contains(c.omitted, why) {
		c.omitted = append(c.omitted, why)
	}
}

// position returns a cell's x, if it has one that the axis can show.
func (c *chart) position(s Source, axis spec.Axis, cell *metric.Cell) (x float64, ok bool) {
	switch axis {
	case spec.OverStep:
		return cell.Step, true
	case spec.OverSpread:
		return cell.Spread, true
	case spec.OverCompute:
		return cell.ComputeFactor, true
	case spec.OverDelay:
		delay := s.Measure(cell, spec.Delay, spec.Target{})
		if delay.Missing != "" {
			c.omit(s.Spec.VariantNamed(cell.Variant).Label + ": " + delay.Missing)
			return 0, false
		}
		return delay.Median().Lo, delay.Median().Lo > 0 || !c.logX
	default:
		return float64(cell.Threads), true
	}
}

func (c *chart) addValues(s Source, p spec.Panel, cell *metric.Cell) {
	x, ok := c.position(s, p.X, cell)
	if !ok {
		return
	}
	for _, m := range p.Y {
		for _, to := range p.To {
			to = cmp.Or(to, cell.Target())
			v := s.Measure(cell, m, to)
			var name, target, divisor string
			if p.Over != nil {
				own := cell.Quantity()
				own.Metric, own.To = m, to
				v, divisor = divide(s, v, cell, p.Over.Or(own))
			}
			if len(v.Reps) == 0 {
				c.omit(v.Missing)
				continue
			}
			if median := v.Median(); median.Lo == 0 && math.IsInf(median.Hi, 1) {
				c.absent = cmp.Or(c.absent, "the runs were cut short")
				continue
			}
			if len(p.Y) > 1 {
				name = s.Name(m, cell.Mode)
			}
			if m.Targeted() {
				target = "to " + metric.TargetName(to)
			}
			line := c.curveFor(s, p, cell, name, divisor, target)
			line.points = append(line.points, newPoint(x, v))
		}
	}
}

// divide returns a cell's value over another quantity, and words for that quantity which are the same along a curve.
func divide(s Source, v metric.Value, cell *metric.Cell, over spec.Quantity) (metric.Value, string) {
	if s.Spec.SweepNamed(over.Sweep) == nil || s.Spec.VariantNamed(over.Variant) == nil || s.Spec.DataNamed(over.Data) == nil {
		return metric.Value{Missing: "the spec of " + s.Machine + " lacks the divisor"}, ""
	}
	other := s.Find(over)
	var words []string
	if other.Variant != cell.Variant {
		words = append(words, s.Spec.VariantNamed(other.Variant).Label)
	}
	if other.Data != cell.Data {
		words = append(words, s.DataLabel(other.Data))
	}
	if over.Threads != cell.Quantity().Threads {
		words = append(words, s.Count(other))
	}
	return v.Over(s.Measure(other, over.Metric, over.To)), "over " + cmp.Or(joinWords(words), "a reference cell")
}

func newPoint(x float64, v metric.Value) point {
	median, all := v.Median(), v.Range()
	at := point{x: x, y: median.Lo, lo: all.Lo, hi: all.Hi}
	switch {
	case math.IsInf(median.Lo, 1):
		at.mark = diverged
	case median.Lo == 0 && median.Hi > 0 && !math.IsInf(median.Hi, 1):
		at.y, at.mark = median.Hi, atMost
	case !median.Exact():
		at.mark = atLeast
	case v.FromRate:
		at.mark = fromRate
	}
	return at
}

// splitFacets moves what all curves share into the titles, and makes a key of the rest.
func (c *chart) splitFacets(plainTitle string) {
	if len(c.series) == 0 {
		return
	}
	shared := []string{c.subtitle}
	keys := make([][]string, len(c.series))
	for f, facet := range c.series[0].facets {
		switch differs := slices.ContainsFunc(c.series, func(s curve) bool { return s.facets[f] != facet }); {
		case differs:
			for k, s := range c.series {
				keys[k] = append(keys[k], s.facets[f])
			}
			if f == 0 {
				c.title = plainTitle
			}
		case f == 0:
			c.title = facet
		default:
			shared = append(shared, facet)
		}
	}
	c.subtitle = joinWords(shared)
	for k := range c.series {
		c.series[k].key = joinWords(keys[k])
	}
}

func joinWords(words []string) string {
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), ", ")
}

// distinct returns the values that name gives for the curves, in the order of their first appearance.
func distinct[T comparable](curves []curve, name func(curve) T) []T {
	var all []T
	for _, s := range curves {
		if !slices.Contains(all, name(s)) {
			all = append(all, name(s))
		}
	}
	return all
}

func (c *chart) keys() []string { return distinct(c.series, func(s curve) string { return s.key }) }

func (c *chart) labels() []string { return distinct(c.series, func(s curve) string { return s.label }) }

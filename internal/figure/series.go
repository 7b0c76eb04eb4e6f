package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

// This file turns cells into the points of a chart's curves.

// add gives the chart one source's cells.
func (c *chart) add(s Source, p spec.Panel, data string) {
	shown := s.ShownOn(p.Selection, data)
	c.namesMachines, c.twice = len(s.Machines(s.Cells)) > 1, inTwoSweeps(shown)
	for _, variant := range p.Variants {
		if cells := s.Shown(p.Selection, data, variant); cells != nil {
			c.addVariant(s, p, s.Label(cells[0]), cells)
		}
	}
	c.markMachine(s, shown)
	for _, line := range c.series {
		if p.X.Swept() != nil || c.countsOnX { // Each sweep has its own order.
			slices.SortStableFunc(line.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		}
	}
}

// addVariant adds one variant's cells. If that draws nothing, the chart says why.
func (c *chart) addVariant(s Source, p spec.Panel, label string, cells []*metric.Cell) {
	first := len(c.series)
	c.cells = append(c.cells, cells...)
	var skipped string // The first reason, which is worth a word only if nothing is drawn.
	for _, cell := range cells {
		switch {
		case cell.Failed:
			c.omit(s, label, "it failed on "+s.Setting(cell))
		case cell.Skipped != "":
			skipped = cmp.Or(skipped, cell.Skipped)
		case c.trace:
			c.addTrace(s, p, cell)
		default:
			c.addValues(s, p, cell)
		}
	}
	if len(c.series) == first && skipped != "" {
		c.omit(s, label, skipped)
	}
}

// addTrace adds the curve of a cell's error along its runs, or notes why there is none.
func (c *chart) addTrace(s Source, p spec.Panel, cell *metric.Cell) {
	label := s.Label(cell)

	// The runs must have recorded both axes.
	if p.X == spec.OverSeconds && cell.Clock() == solvers.NoClock {
		c.omit(s, label, s.Measure(cell, spec.Seconds, spec.Target{}).Missing)
		return
	}
	if why := s.Unreported(cell, spec.Metric(p.X), cell.Target()); why != "" {
		c.omit(s, label, why)
		return
	}
	if why := s.Untraced(cell, p.Y[0]); why != "" {
		c.omit(s, label, why)
		return
	}

	placements := []*metric.Experiment{s.Experiment}
	if p.Unit != nil {
		placements, c.cells = s.Placements(), append(c.cells, s.Term(p.UnitOn(cell.Cell)).Cell)
	} else if p.X == spec.OverSeconds {
		placements = s.PlacementsOf(cell)
	}
	var missing []string
	for _, e := range placements {
		missing = append(missing, c.addPlacedTrace(Source{s.Machine, e}, p, cell))
	}
	if !slices.Contains(missing, "") {
		c.omit(s, label, missing[0])
	}
}

// addPlacedTrace adds a cell's curve under the source's placement, or returns why there is none.
func (c *chart) addPlacedTrace(s Source, p spec.Panel, cell *metric.Cell) (missing string) {
	var timed metric.Value // What gives the curve its placement.
	unit := 1.0
	if p.Unit != nil { // The panel gives x in units of another run's cost.
		timed = s.Unit(cell, s.Term(p.UnitOn(cell.Cell)))
		median := timed.Median()
		if unit = median.Lo; !median.Exact() || unit <= 0 || s.Far() && timed.Placement == "" {
			return cmp.Or(timed.Missing, "the run that sets the unit of x did not reach its target")
		}
	} else if v := s.Measure(cell, spec.Seconds, spec.Target{}); p.X == spec.OverSeconds && v.Where() != "" {
		timed = v
	}

	var points []point
	for _, at := range thin(s.Curve(cell, p.X, p.Y[0])) {
		if at.X == 0 {
			c.start = max(c.start, at.Median)
		}
		if at.X > 0 || !c.logX { // The notes say that a log axis has no place for the start.
			points = append(points, point{x: at.X / unit, y: at.Median, lo: at.Range.Lo, hi: at.Range.Hi}.on(timed))
		}
	}
	worst, words := ending(cell)
	if len(points) == 0 {
		return words + " on " + s.Setting(cell) + " with no point on these axes"
	}
	points[len(points)-1].mark = worst
	c.curveFor(s.DataLabel(cell.Data), s, p, cell).points = points
	return ""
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

// ending marks and words how a cell's runs ended, by the worst of them.
func ending(cell *metric.Cell) (mark, string) {
	switch ends := cell.Ends(); {
	case ends.Diverged > 0:
		return diverged, string(diverged)
	case ends.TimedOut > 0:
		return timedOut, string(timedOut)
	case ends.Budget > 0:
		return "", "ran out of passes"
	default:
		return "", "ended"
	}
}

// position returns a cell's x, or why it has none that the axis can show.
func (c *chart) position(s Source, p spec.Panel, cell *metric.Cell) (x float64, unplaced string) {
	switch axis, rows := p.X.Swept(), cell.Record.Data.Rows; {
	case lacksX(p, cell):
		return math.NaN(), ""
	case axis == spec.LambdaAxis:
		x = s.Spec.Workload(cell.Cell).Lambda.For(rows)
	case axis == spec.L1Axis:
		x = s.Spec.Workload(cell.Cell).L1.For(rows)
	case c.xWords != nil:
		x = float64(slices.Index(c.xWords, axis.Level(cell.Cell)))
	case axis != nil:
		x = axis.Of(cell.Cell)
	case p.X == spec.OverDelay:
		delay := s.Measure(cell, spec.Delay, spec.Target{})
		if delay.Missing != "" {
			return 0, delay.Missing
		}
		x = delay.Median().Lo
	default:
		x = float64(cell.Threads)
	}
	if x <= 0 && c.logX {
		return 0, "x is " + metric.Number(x) + ", which a log axis cannot show"
	}
	return x, ""
}

// addValues adds a cell's points: one for each of the panel's metrics and targets, each on a curve of its own.
func (c *chart) addValues(s Source, p spec.Panel, cell *metric.Cell) {
	label := s.Label(cell)
	x, unplaced := c.position(s, p, cell)
	if unplaced != "" {
		c.omit(s, label, unplaced)
		return
	}
	for _, m := range p.Y {
		for _, to := range p.To {
			if !m.HeldOut() { // Without a target, that is taken wherever each run ends.
				to = cmp.Or(to, cell.Target())
			}
			var missing []string
			for _, s := range s.placements() {
				missing = append(missing, c.addValue(s, p, x, metric.Term{Cell: cell, Metric: m, To: to}))
			}
			if !slices.Contains(missing, "") {
				c.omit(s, label, missing[0])
			}
		}
	}
}

// addValue adds one point, or returns why there is none.
func (c *chart) addValue(s Source, p spec.Panel, x float64, own metric.Term) (missing string) {
	cell, m := own.Cell, own.Metric
	v := s.Measure(cell, m, own.To)
	var name, target, divisor string
	if p.Over != nil {
		v, divisor = c.divide(s, own, p.Over.Or(own.Quantity()))
	}
	switch median := v.Median(); {
	case len(v.Reps) == 0:
		return v.Missing
	case s.Far() && v.Placement == "":
		return "it has no placement"
	case median.Lo == 0 && math.IsInf(median.Hi, 1): // A median that could be anything has no place on the axis.
		return "no value where runs were cut short"
	}

	// The metric, the divisor and the target are further facets.
	if len(p.Y) > 1 {
		name = strings.TrimPrefix(s.Name(m, cell.Mode), c.yName+" of ") // A phase need not repeat the axis.
	}
	if m.Targeted() || m.HeldOut() && own.To != (spec.Target{}) {
		target = "to " + metric.TargetName(own.To)
	}
	line := c.curveFor(s.DataLabel(cell.Data), s, p, cell, name, divisor, target)
	at := newPoint(x, v)
	if m.Scaling() && at.y == 0 && cell.Ends().Diverged > 0 {
		at.mark = diverged // Its time is infinite, so its speedup is 0.
	}
	if m == spec.Speedup && cell.Threads == 1 && at.mark == fromRate {
		at.mark = "" // It is 1 by any measure.
	}
	line.points = append(line.points, at)
	return ""
}

// divide returns a cell's value over another quantity, and words for that quantity which are the same along a curve.
func (c *chart) divide(s Source, own metric.Term, over spec.Quantity) (metric.Value, string) {
	// The panel comes from the first source's spec, which an overlaid one need not match.
	if s.Spec.SweepNamed(over.Sweep) == nil || s.Spec.VariantNamed(over.Variant) == nil ||
		s.Spec.DataNamed(over.Data) == nil {
		return metric.Value{Missing: "the spec of " + s.Machine + " lacks the divisor"}, ""
	}
	cell, other := own.Cell, s.Find(over)
	c.cells = append(c.cells, other)
	if why := s.UnlikeSteps(over.Metric, cell, other); why != "" {
		return metric.Value{Missing: why}, ""
	}

	// Name the divisor only by what sets it apart from the cell.
	var words []string
	if other.Variant != cell.Variant {
		words = append(words, s.Label(other))
	}
	if other.Data != cell.Data {
		words = append(words, s.DataLabel(other.Data))
	}
	if over.Threads != cell.Quantity().Threads || s.Spec.FixesThreads(other.Variant) {
		words = append(words, s.Count(other))
	}
	return s.Ratio(own, s.Term(over)), "over " + cmp.Or(joinWords(words), "a reference cell")
}

// newPoint puts a value's median at x. If only a bound is known, the point lies at the bound and is marked.
func newPoint(x float64, v metric.Value) point {
	median, bar := v.Median(), v.Bar()
	at := point{x: x, y: median.Lo, lo: bar.Lo, hi: bar.Hi}.on(v)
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

package figure

import (
	"strings"
	"time"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// A chart is the content of one panel, apart from how it is drawn.
type chart struct {
	number           int    // Its place among all of the spec's charts, from 1.
	letter           string // That in its figure, such as "(a)", unless it is alone there.
	title, subtitle  string
	xName, yName     string
	logX, logY       bool
	xWindow, yWindow window             // The ends that the spec gave the axes.
	start            float64            // The greatest error at which a run starts, even if x = 0 is off the axis.
	trace            bool               // Its curves follow runs, and have bands where others have bars.
	profile          bool               // It is a performance profile, whose curves are steps.
	countsOnX        bool               // The x axis counts threads or workers.
	tickEachX        bool               // Each x that has a point has a tick.
	xWords           []spec.Level       // If not nil, x is a place in this list.
	byVariant        bool               // Each variant has a row, and the value runs across.
	ideal            bool               // It shows the line y = x.
	line             float64            // A value of y to mark, or 0.
	boundaries       []machine.Boundary // Thread counts to mark.
	series           []curve            // Each with a point at least.
	warnings         []warning

	// These are of the source that is being added.
	namesMachines bool            // It has cells from several.
	twice         map[string]bool // See inTwoSweeps.

	curveAt map[curveID]int // Where each curve stands in series.

	panel  spec.Panel     // What it is made from.
	layout *spec.Spec     // The first source's, whose variants keep their looks for all sources.
	cells  []*metric.Cell // Those that it shows or divides by, and those that it would have shown.
}

// A variant is a method as a legend shows it.
type variant struct {
	label string
	look  look
}

// A curve's look says which variant it is, and dots and hollow markers what else tells it apart.
type curve struct {
	variant
	data   string
	facets []string // Words for all else that it is of.
	key    string   // The facets in which the chart's curves differ.
	far    bool     // Its times are those on far CPUs.
	points []point

	baseline bool // It lacks the threads or an axis that the others vary.
	level    bool // That is x, so its one value is drawn across the panel.
}

// A curveID tells a chart's curves apart.
type curveID struct {
	variant
	facets string
	far    bool
}

// A point is a median y at x, with the ends of its bar or band in lo and hi.
type point struct {
	x, y, lo, hi float64
	mark         mark
	placement    metric.Placement
	latency      time.Duration
}

// on returns the point with a value's placement.
func (at point) on(v metric.Value) point {
	at.placement, at.latency = v.Placement, v.Latency
	return at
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

// marks lists them in the legend's order.
var marks = []mark{diverged, timedOut, atLeast, atMost, fromRate}

// distinct returns the values that name gives for the curves, in the order of their first appearance.
func distinct[T comparable](curves []curve, name func(curve) T) []T {
	var all []T
	for _, s := range curves {
		all = append(all, name(s))
	}
	return lists.Distinct(all)
}

// indexes returns where each word stands.
func indexes(words []string) map[string]int {
	at := map[string]int{}
	for k, word := range words {
		at[word] = k
	}
	return at
}

// keys returns the curves' distinct keys. A key's index chooses its dots.
// A baseline that its label tells apart has none, and the first key's look.
func (c *chart) keys() []string {
	keyed := lists.Filter(c.series, func(s curve) bool { return !s.baseline || s.key != "" })
	return distinct(keyed, func(s curve) string { return s.key })
}

// labels returns the distinct labels of the chart's variants.
func (c *chart) labels() []string { return distinct(c.series, func(s curve) string { return s.label }) }

// outside reports whether a point lies beyond an end that the spec gave an axis. The cross of a run that diverged
// is drawn at the edge in any case.
func (c *chart) outside(at point) bool {
	return c.xWindow.excludes(at.x) || c.yWindow.excludes(at.y) && at.mark != diverged
}

// lettered returns the title as it is drawn.
func (c *chart) lettered() string { return strings.TrimSpace(c.letter + " " + c.title) }

package figure

import (
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/machine"
)

// A chart is the content of one panel, apart from how it is drawn.
type chart struct {
	title, subtitle string
	xName, yName    string
	logX, logY      bool
	maxX            float64            // Where the x axis is cut off, or 0.
	start           float64            // The greatest error at which a run starts, even if x = 0 is off the axis.
	trace           bool               // Its curves follow runs, and have bands where others have bars.
	profile         bool               // It is a performance profile, whose curves are steps.
	countsOnX       bool               // The x axis counts threads or workers.
	tickEachX       bool               // Each x that has a point has a tick.
	byVariant       bool               // Each variant has a row, and the value runs across.
	ideal           bool               // It shows the line y = x.
	line            float64            // A value of y to mark, or 0.
	boundaries      []machine.Boundary // Thread counts to mark.
	warnings        []string           // What is wrong with the model behind it.
	series          []curve            // Each with a point at least.
	omitted         []omission         // What is not shown, though it belongs in the chart.
}

// An omission is one reason why curves or points are not shown.
type omission struct {
	names []string // Of those that it applies to, unless the reason names them itself.
	why   string
}

// A curve's colour and marker say which variant it is, and its dashes what else tells it apart.
type curve struct {
	label, style string
	facets       []string // The same facets, in the same order, for all curves of a chart.
	key          string   // The facets in which the chart's curves differ.
	points       []point
}

// A point is a median y at x, with the least and the greatest repetition in lo and hi.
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

// marks lists them in the legend's order.
var marks = []mark{diverged, timedOut, atLeast, atMost, fromRate}

// distinct returns the values that name gives for the curves, in the order of their first appearance.
func distinct[T comparable](curves []curve, name func(curve) T) []T {
	var all []T
	for _, s := range curves {
		all = lists.AppendNew(all, name(s))
	}
	return all
}

// keys returns the curves' distinct keys. A key's index chooses its dashes.
func (c *chart) keys() []string { return distinct(c.series, func(s curve) string { return s.key }) }

// labels returns the distinct labels of the chart's variants.
func (c *chart) labels() []string { return distinct(c.series, func(s curve) string { return s.label }) }

// beyondCut reports whether x lies past the end that the spec gave the axis.
func (c *chart) beyondCut(x float64) bool { return c.maxX > 0 && x > c.maxX }

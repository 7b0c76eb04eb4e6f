package figure

import (
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// This file says where a chart does not show all that belongs in it.

// A warning is a clause on one curve, or on a whole chart.
type warning struct {
	clause string // With %s where the curves' names go.
	name   string
	why    string // For the notes, or "".
	minor  bool   // It stays out of the caption.
}

// omit says, even in a panel that has other curves, why a curve or a data set of a source is not there.
func (c *chart) omit(s Source, name, why string) {
	if s.Machine != "" {
		name += " of " + s.Machine
	}
	c.warnings = append(c.warnings, warning{clause: "values of %s are missing", name: name, why: why})
}

// cut ends the x axis at the panel's max_x if a point lies beyond it, and warns of what lies beyond the axes.
func (c *chart) cut() {
	for _, line := range c.series {
		beyond := func(at point) bool { return at.x > c.panel.MaxX }
		if c.panel.MaxX > 0 && !c.byVariant && (c.profile || slices.ContainsFunc(line.points, beyond)) {
			c.xWindow.hi = spec.End{At: c.panel.MaxX, Fixed: true}
		}
	}
	var axis plot.Axis
	_, _, y := panel{chart: c}.extents()
	y.apply(&axis, valueMargin, c.yWindow)
	for _, line := range c.series {
		inside := lists.Filter(line.points, func(at point) bool { return !c.outside(at) })
		if inside == nil {
			c.omit(Source{}, joinWords([]string{line.label, line.key}), "all of its points lie beyond the axes")
		} else if len(inside) < len(line.points) {
			c.warnings = append(c.warnings, warning{clause: "points beyond the axes are left out", minor: true})
		}

		// The cross of a run that diverged speaks for itself, and the lowest of all runs is 0 when normalised.
		for _, at := range inside {
			w := warning{clause: "points off the scale are drawn at its edge for %s", name: line.label + " (above)"}
			if at.y < axis.Min {
				w.name, w.minor = line.label+" (below)", c.panel.Y[0] == spec.Normalised
			}
			if (at.y < axis.Min || at.y > axis.Max) && at.mark != diverged {
				c.warnings = append(c.warnings, w)
			}
		}
	}
}

// clauses words the chart's warnings, with their names gathered. Those for the caption have no reasons.
func (c *chart) clauses(forCaption bool) (all []string) {
	kind := func(w warning) warning {
		if w.name = ""; forCaption {
			w.why = ""
		}
		return w
	}
	for _, alike := range lists.GroupBy(c.warnings, kind) {
		w, names := kind(alike[0]), lists.Collect(alike, func(w warning) string { return w.name })
		clause := strings.Replace(w.clause, "%s", metric.Enumerate(names), 1)
		if w.why != "" {
			clause += ": " + w.why
		}
		if !forCaption || !w.minor {
			all = append(all, strings.TrimSuffix(table.OneLine(clause), "."))
		}
	}
	return all
}

// onPanels makes sentences of the charts' warnings. Charts share one that they have alike.
func onPanels(all []*chart) remarks {
	gather := func(forCaption bool) []string {
		var clauses []string
		letters := map[string][]string{}
		for _, c := range all {
			for _, clause := range c.clauses(forCaption) {
				clauses, letters[clause] = append(clauses, clause), append(letters[clause], c.letter)
			}
		}
		return lists.Collect(clauses, func(clause string) string {
			if len(letters[clause]) == len(all) {
				return "In this figure, " + clause + "."
			}
			return "In " + metric.Enumerate(letters[clause]) + ", " + clause + "."
		})
	}
	return remarks{gather(true), gather(false)}
}

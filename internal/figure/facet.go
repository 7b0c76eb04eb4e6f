package figure

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/solvers"
)

// This file tells curves apart. A facet is one thing in which two curves of a variant can differ,
// such as the machine or the step.

// curveFor returns the curve that the cell's points belong to, and starts it if need be. Data words its data.
// The pointer is good only until the next call, which may move the series.
func (c *chart) curveFor(data string, s Source, p spec.Panel, cell *metric.Cell, more ...string) *curve {
	own := s.Spec.VariantNamed(cell.Variant)
	v := variant{own.Label, lookOf(s.Spec, own)}
	if first := c.layout.VariantNamed(own.Name); first != nil && first.Label == own.Label {
		v.look = lookOf(c.layout, first)
	}
	var count, node string
	switch {
	case own.Threads > 0:
		v.label += ", " + s.Count(cell)
	case p.X == spec.OverDelay:
		count = cell.Mode.Unit(s.Manifest.MPI)
	case !c.countsOnX:
		count = s.Count(cell)
	}
	if on := s.MachineOf(cell); c.namesMachines && cell.Clock() == solvers.Measured {
		node = fmt.Sprintf("on %s, %d CPUs", on.CPU, on.CPUs)
	}
	var sweep string
	if c.twice[cell.Variant] {
		sweep = cell.Sweep
	}
	facets := slices.Concat([]string{s.Machine, node, sweep, count}, axisFacets(s, p, cell), more)
	id := curveID{v, fmt.Sprintf("%q %q", data, facets), s.Far()}
	if _, known := c.curveAt[id]; !known {
		line := curve{variant: v, data: data, facets: facets, far: s.Far()}
		line.level = own.Threads > 0 && c.countsOnX || lacksX(p, cell)
		line.baseline = own.Threads > 0 || line.level || slices.ContainsFunc(s.Spec.SweepNamed(cell.Sweep).Axes(),
			func(a *spec.Axis) bool { return a.Parameter != "" && a.Level(cell.Cell) == "" })
		c.curveAt[id], c.series = len(c.series), append(c.series, line)
	}
	return &c.series[c.curveAt[id]]
}

// lacksX reports whether x is an axis that does not concern the cell, such as another method's parameter.
func lacksX(p spec.Panel, cell *metric.Cell) bool {
	a := p.X.Swept()
	return a != nil && a.Level(cell.Cell) == "" && a.None == "" && a != spec.LambdaAxis && a != spec.L1Axis
}

// axisFacets words the cell's place on each axis other than x.
func axisFacets(s Source, p spec.Panel, cell *metric.Cell) (facets []string) {
	for axis, level := range cell.At.All {
		if axis.Key == string(p.X) || p.X == spec.OverTau && axis.Level(spec.Problem(cell.Cell)) != "" {
			continue
		}
		// Steps lie far apart, so three digits do. Any other level is rounded only if that loses nothing.
		words := metric.Number(level.Number())
		if rounded, _ := strconv.ParseFloat(words, 64); axis != spec.StepAxis && spec.LevelOf(rounded) != level {
			words = string(level)
		}
		facets = append(facets, fmt.Sprintf(axis.Format, words))
	}
	for _, axis := range spec.Axes { // Having no value is worth a word only where others have one.
		if axis.Key != string(p.X) && axis.Of(cell.Cell) == 0 && s.Uses(axis) {
			facets = append(facets, axis.None)
		}
	}
	return facets
}

// splitFacets moves what all curves share into the titles, and makes a key of the rest.
// If the curves differ in their data's label, as when one machine has a stand-in, the title is plainTitle.
func (c *chart) splitFacets(plainTitle string) {
	if len(c.series) == 0 {
		return
	}
	varied := lists.Filter(c.series, func(s curve) bool { return !s.baseline })
	if varied == nil {
		varied = c.series
	}
	shared := varied[0].facets
	for _, s := range varied {
		shared = lists.Filter(shared, func(facet string) bool { return slices.Contains(s.facets, facet) })
	}
	c.title, c.subtitle = c.series[0].data, joinWords(append([]string{c.subtitle}, shared...))
	oneData := !slices.ContainsFunc(c.series, func(s curve) bool { return s.data != c.title })
	for k, s := range c.series {
		own := lists.Filter(s.facets, func(facet string) bool { return !slices.Contains(shared, facet) })
		if !oneData {
			c.title, own = plainTitle, append([]string{s.data}, own...)
		}
		c.series[k].key = joinWords(own)
	}
}

// joinWords joins the words that are not empty. It overwrites its argument.
func joinWords(words []string) string {
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), ", ")
}

// inTwoSweeps returns the variants that have a place twice among some cells, which only the sweep tells apart.
func inTwoSweeps(cells []*metric.Cell) map[string]bool {
	twice, seen := map[string]bool{}, map[spec.Cell]bool{}
	for _, c := range lists.Filter(cells, (*metric.Cell).Tried) {
		place := spec.WithoutSweep(c.Cell)
		twice[c.Variant], seen[place] = twice[c.Variant] || seen[place], true
	}
	return twice
}

package figure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/lists"
)

// This file tells curves apart. A facet is one thing in which two curves of a variant can differ,
// such as the machine or the step.

// curveFor returns the curve that the cell's points belong to, and starts it if need be. Data words its data.
// The pointer is good only until the next call, which may move the series.
func (c *chart) curveFor(data string, s Source, p spec.Panel, cell *metric.Cell, more ...string) *curve {
	var count string
	switch {
	case p.X == spec.OverDelay:
		count = cell.Mode.Unit(s.Manifest.MPI)
	case !c.countsOnX:
		count = s.Count(cell)
	}
	facets := slices.Concat([]string{s.Machine, count}, axisFacets(s, p, cell), more)
	own := s.Spec.VariantNamed(cell.Variant)
	v := variant{own.Label, lookOf(s.Spec, own)}
	if first := c.layout.VariantNamed(own.Name); first != nil && first.Label == own.Label {
		v.look = lookOf(c.layout, first)
	}
	id := curveID{v, fmt.Sprintf("%q %q", data, facets), s.Far()}
	if _, known := c.curveAt[id]; !known {
		c.curveAt[id] = len(c.series)
		c.series = append(c.series, curve{variant: v, data: data, facets: facets, far: s.Far()})
	}
	return &c.series[c.curveAt[id]]
}

// axisFacets words the cell's place on each axis other than x.
func axisFacets(s Source, p spec.Panel, cell *metric.Cell) (facets []string) {
	for axis, value := range cell.At.All {
		if axis.Key != string(p.X) {
			facets = append(facets, fmt.Sprintf(axis.Format, metric.Number(value)))
		}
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
	shared := c.series[0].facets
	for _, s := range c.series {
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

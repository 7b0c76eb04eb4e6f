package figure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
)

// This file tells curves apart. A facet is one thing in which two curves of a variant can differ,
// such as the machine or the step.

// dataFacet is the data's place in a curve's facets. A facet that does not apply, or that is the chart's x, is empty.
const dataFacet = 0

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
	facets := slices.Concat([]string{data, s.Machine, count}, axisFacets(s, p, cell), more)
	own := s.Spec.VariantNamed(cell.Variant)
	v := variant{own.Label, lookOf(s.Spec, own)}
	if first := c.layout.VariantNamed(own.Name); first != nil && first.Label == own.Label {
		v.look = lookOf(c.layout, first)
	}
	id := curveID{v, fmt.Sprintf("%q", facets)}
	if _, known := c.curveAt[id]; !known {
		c.curveAt[id] = len(c.series)
		c.series = append(c.series, curve{variant: v, facets: facets})
	}
	return &c.series[c.curveAt[id]]
}

// axisFacets has a facet for each of a sweep's axes.
func axisFacets(s Source, p spec.Panel, cell *metric.Cell) []string {
	facets := make([]string, len(spec.Axes))
	for k, axis := range spec.Axes {
		switch {
		case axis == p.X.Swept():
		case axis.Zero != "" && s.Uses(axis): // Only then is 0 worth a word.
			facets[k] = axis.Words(cell.Cell)
		case axis.Of(cell.Cell) > 0:
			facets[k] = fmt.Sprintf(axis.Format, metric.Number(axis.Of(cell.Cell)))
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
	shared := []string{c.subtitle}
	keys := make([][]string, len(c.series))
	for f, facet := range c.series[0].facets {
		differs := slices.ContainsFunc(c.series, func(s curve) bool { return s.facets[f] != facet })
		switch {
		case differs:
			for k, s := range c.series {
				keys[k] = append(keys[k], s.facets[f])
			}
			if f == dataFacet {
				c.title = plainTitle
			}
		case f == dataFacet:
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

// joinWords joins the words that are not empty. It overwrites its argument.
func joinWords(words []string) string {
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), ", ")
}

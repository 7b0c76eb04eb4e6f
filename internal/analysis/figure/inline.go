package figure

import (
	"fmt"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/analysis/metric"
)

// This file has the figures of a web page.

// Inline returns the figure as SVG without title or caption, or nil if the spec has no panels.
//
// What is drawn for a curve is in groups of class "curve", and its entry in the legend is a group of class "legend".
// Both have the variant's label in data-curve. Points are circles of class "point", with their values as titles.
func Inline(sources []Source) ([]byte, error) {
	return inline(charts(sources), sources[0].Spec.Columns, 9*vg.Inch)
}

// Lead is like Inline, but has only the panels that the spec's first entry makes, and at most four.
func Lead(sources []Source) ([]byte, error) {
	const most = 4
	panels := sources[0].Spec.Panels
	if len(panels) == 0 {
		return nil, nil
	}
	all := chartsOf(sources, panels[0])
	all = all[:min(len(all), most)]
	return inline(all, most, vg.Length(max(len(all), 2))*9*vg.Inch/most)
}

func inline(all []*chart, columns int, width vg.Length) ([]byte, error) {
	if len(all) == 0 {
		return nil, nil
	}
	o := Options{Width: width, FontSize: 8}
	g := o.grid(all, columns)
	page := o.sheet(g.set(0, len(g.rows)))
	canvas := &svgCanvas{graphicsState: graphicsState{width: width, height: page.height}, annotated: true}
	page.draw(draw.New(canvas))
	return contents(canvas)
}

// tooltips gives a curve's points their values, on a web page. Those of a trace are thinned to lie apart.
func (p panel) tooltips(c draw.Canvas, s curve, line []vg.Point) {
	svg := webCanvas(c)
	if svg == nil {
		return
	}
	radius := p.em / 2
	var previous vg.Point
	for k, at := range s.points {
		step := line[k].Sub(previous)
		crowded := p.trace && k > 0 && k < len(line)-1 && step.Dot(step) < 9*radius*radius
		if !crowded && !p.beyondCut(at.x) && c.ContainsX(line[k].X) {
			svg.tooltip(line[k], radius, p.describe(s, at))
			previous = line[k]
		}
	}
}

// describe words a point's values.
func (c *chart) describe(s curve, at point) string {
	values := fmt.Sprintf("%s = %s", c.yName, metric.Number(at.y))
	if !c.byVariant {
		values = fmt.Sprintf("%s = %s, %s", c.xName, metric.Number(at.x), values)
	}
	var spread string
	if at.lo < at.hi {
		spread = metric.Number(at.lo) + " to " + metric.Number(at.hi)
	}
	notes := joinWords([]string{spread, string(at.mark), s.key})
	if notes != "" {
		values += " (" + notes + ")"
	}
	return s.label + ": " + values
}

package figure

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/analysis/metric"
)

// This file has the figures of a web page.

// A Picture is a figure for a web page. Each panel and each entry of the legend is an SVG of its own,
// so that they can flow to the page's width.
//
// What is drawn for a curve is in groups of class "curve", and its entry in the legend is a group of class "legend".
// The first has in data-names those of all the entries that name it, one to a line.
// Points are circles of class "point", with their values as titles.
type Picture struct {
	Panels, Legend [][]byte
	Columns        int // Of panels, where there is room.
	Caption        string
	Notes          []string // The caption in full.
}

// Inline returns a spec's main figure and its extra one. Either is nil if it has no panel. In a spec that has only
// a table, the main one has just the table's caption.
func Inline(sources []Source) (main, extra *Picture, err error) {
	mainCharts, extraCharts := charts(sources)
	if mainCharts == nil && extraCharts == nil {
		said := tableRemarks(sources)
		return &Picture{Caption: said.caption(), Notes: said.notes}, nil, nil
	}
	columns := sources[0].Spec.Columns
	if main, err = inline(sources, mainCharts, columns); err != nil {
		return nil, nil, err
	}
	extra, err = inline(sources, extraCharts, columns)
	return main, extra, err
}

const webWidth = 9 * vg.Inch

func inline(sources []Source, all []*chart, columns int) (p *Picture, err error) {
	if len(all) == 0 {
		return nil, nil
	}
	const em, widestEntry = 8, 220
	g := Options{Width: webWidth, FontSize: em}.grid(all, columns)
	said := figureRemarks(sources, all)
	p = &Picture{Columns: len(g.widths), Caption: said.caption(), Notes: said.notes}
	svg := func(b block, width vg.Length) []byte {
		c := &svgCanvas{graphicsState: graphicsState{width: width, height: b.height}, annotated: true}
		b.draw(draw.New(c))
		file, fault := contents(c)
		err = cmp.Or(err, fault)
		return file
	}

	// All headings get one height, so that the plots line up however they flow.
	tallest := slices.MaxFunc(g.headings, func(a, b block) int { return cmp.Compare(a.height, b.height) }).height
	for _, c := range all {
		heading := g.heading(c)
		whole := stack(heading, gap(tallest-heading.height+0.7*em), g.plot(c), gap(em/2))
		p.Panels = append(p.Panels, svg(whole, g.widths[0]))
	}
	for _, e := range g.entries(all) {
		item, own := e.set(typeface(0.9*em, ink), widestEntry)
		p.Legend = append(p.Legend, svg(stack(gap(em/4), item, gap(em/4)), own))
	}
	return p, err
}

// tooltips gives a curve's points their values, on a web page. Those of a trace are thinned to lie apart.
func (p panel) tooltips(c draw.Canvas, s placedCurve) {
	svg := webCanvas(c)
	if svg == nil {
		return
	}
	radius, line := p.em/2, s.spots
	for _, piece := range s.lines {
		svg.trail(piece, p.em)
	}
	var previous vg.Point
	for k, at := range s.points {
		step := line[k].Sub(previous)
		crowded := p.trace && k > 0 && k < len(line)-1 && step.Dot(step) < 9*radius*radius
		if !crowded && !p.outside(at) {
			svg.tooltip(line[k], radius, p.describe(s.curve, at))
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
	if at.placement == metric.Near || at.placement == metric.Far {
		values += fmt.Sprintf(" on %s CPUs, %d ns", at.placement, at.latency)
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

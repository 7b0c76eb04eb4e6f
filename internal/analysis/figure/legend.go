package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legendEntries returns the legend that all the charts share, with the variants first.
func legendEntries(all []*chart, em vg.Length) []entry {
	var curves []curve
	used := map[mark]bool{}
	for _, c := range all {
		curves = append(curves, c.series...)
	}
	for _, s := range curves {
		for _, at := range s.points {
			used[at.mark] = true
		}
	}
	var entries []entry
	for _, variant := range distinct(curves, func(s curve) [2]string { return [2]string{s.label, s.style} }) {
		e := sampleOf(variant[0], pen{look: lookOf(variant[1]), em: em})
		e.variant = true
		entries = append(entries, e)
	}

	// Lines and marks have an entry only if some chart shows them.
	addLine := func(label string, style draw.LineStyle) {
		entries = append(entries, entry{label: label, sample: func(c draw.Canvas, at vg.Point, half vg.Length) {
			c.StrokeLine2(style, at.X-half, at.Y, at.X+half, at.Y)
		}})
	}
	if slices.ContainsFunc(all, func(c *chart) bool { return c.ideal }) {
		addLine("ideal", idealLine(em))
	}
	if slices.ContainsFunc(all, func(c *chart) bool { return c.line > 0 }) {
		addLine("the claim's bound", markLine(em))
	}
	p := pen{look: look{faintInk, looks[0].shape}, em: em}
	for _, m := range marks {
		if used[m] {
			entries = append(entries, entry{label: string(m), sample: func(c draw.Canvas, at vg.Point, half vg.Length) {
				at.X += half / 2
				switch m { // An arrowhead must keep to its line of the legend.
				case atLeast:
					at.Y -= em / 4
				case atMost:
					at.Y += em / 4
				}
				if m != diverged {
					p.marker(c, at)
				}
				p.flag(c, at, m)
			}})
		}
	}
	return entries
}

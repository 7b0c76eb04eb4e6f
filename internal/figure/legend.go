package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// The names of two lines that are no curves.
const idealName, boundName = "ideal", "the claim's bound"

// names returns those of the legend's entries that stand for the curve.
func (s curve) names() []string {
	placements := lists.Collect(s.points, func(at point) string { return string(at.placement) })
	return append(placements, "variant "+s.label, "key "+s.key)
}

// keyEntries returns the legend of a chart's keys, if it has several.
func keyEntries(c *chart, em vg.Length) (entries []entry) {
	if keys := c.keys(); len(keys) > 1 {
		for k, key := range keys {
			p := pen{look: look{colour: faintInk, shape: circle}, key: k, em: em}
			entries = append(entries, sampleOf("key "+key, key, p))
		}
	}
	return entries
}

// legendEntries returns the legend that all the charts share: the variants, the keys, and then lines and marks.
func legendEntries(all []*chart, keys []entry, em vg.Length) []entry {
	var curves []curve
	used := map[mark]bool{}
	for _, c := range all {
		curves = append(curves, c.series...)
	}
	latencies := map[metric.Placement][]int{}
	for _, s := range curves {
		for _, at := range s.points {
			used[at.mark] = true
			latencies[at.placement] = append(latencies[at.placement], int(at.latency))
		}
	}
	var entries []entry
	for _, v := range distinct(curves, func(s curve) variant { return s.variant }) {
		e := sampleOf("variant "+v.label, v.label, pen{look: v.look, em: em})
		e.variant = true
		entries = append(entries, e)
	}
	entries = append(entries, keys...)

	// Lines and marks have an entry only if some chart shows them.
	addLine := func(label string, style draw.LineStyle) {
		sample := func(c draw.Canvas, at vg.Point, half vg.Length) {
			c.StrokeLine2(style, at.X-half, at.Y, at.X+half, at.Y)
		}
		entries = append(entries, entry{name: label, label: label, sample: sample})
	}
	if slices.ContainsFunc(all, func(c *chart) bool { return c.ideal }) {
		addLine(idealName, idealLine(em))
	}
	if slices.ContainsFunc(all, func(c *chart) bool { return c.line > 0 }) {
		addLine(boundName, markLine(em))
	}
	p := pen{look: look{colour: faintInk, shape: circle}, em: em}
	if near := latencies[metric.Near]; near != nil {
		entries = append(entries, sampleOf(string(metric.Near), "near CPUs, "+between(near)+" ns", p))
	}
	if far := latencies[metric.Far]; far != nil {
		entries = append(entries, sampleOf(string(metric.Far), "far CPUs, "+between(far)+" ns", p.faded()))
	}
	for _, m := range marks {
		if used[m] {
			sample := func(c draw.Canvas, at vg.Point, half vg.Length) {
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
			}
			entries = append(entries, entry{name: string(m), label: string(m), sample: sample})
		}
	}
	return entries
}

// An entry of a legend has a sample, which is drawn around a point.
type entry struct {
	name    string // By which a web page hides what it stands for.
	label   string
	sample  func(c draw.Canvas, centre vg.Point, halfWidth vg.Length)
	variant bool
}

// sampleOf returns a legend's entry with a pen's line and marker.
func sampleOf(name, label string, p pen) entry {
	return entry{name: name, label: label, sample: func(c draw.Canvas, at vg.Point, half vg.Length) {
		c.StrokeLine2(p.line(), at.X-half, at.Y, at.X+half, at.Y)
		p.marker(c, at)
	}}
}

// set returns the entry with its width, which is at most the room. Its sample, its label and a space follow each other.
func (e entry) set(style text.Style, room vg.Length) (block, vg.Length) {
	em := style.Font.Size
	half, indent := 1.3*em, 3*em
	label := paragraph(e.label, style, room-indent, text.XLeft)
	return block{label.height, func(c draw.Canvas) {
		group(c, "legend", []string{e.name}, func() {
			e.sample(c, vg.Point{X: c.Min.X + half, Y: c.Max.Y - 0.65*em}, half)
			label.draw(draw.Crop(c, indent, 0, 0, 0))
			clickable(c)
		})
	}}, min(room, indent+style.Width(table.OneLine(e.label))+0.8*em)
}

// lineWidth is the width of the entries on one line.
func lineWidth(entries []entry, style text.Style) (total vg.Length) {
	for _, e := range entries {
		_, width := e.set(style, vg.Length(math.Inf(1)))
		total += width
	}
	return total
}

// legend flows entries into centred lines. If one line is too little, those that are no variants start another.
func legend(entries []entry, style text.Style, width vg.Length) block {
	others := slices.IndexFunc(entries, func(e entry) bool { return !e.variant })
	if others > 0 && lineWidth(entries, style) > width {
		return stack(legend(entries[:others], style, width), legend(entries[others:], style, width))
	}
	var lines []block
	for len(entries) > 0 {
		// Fill one line, which takes at least one entry.
		var items []block
		var widths []vg.Length
		var used vg.Length
		for ; len(entries) > 0; entries = entries[1:] {
			item, own := entries[0].set(style, width)
			if len(items) > 0 && used+own > width {
				break
			}
			items, widths = append(items, item), append(widths, own)
			used += own
		}
		line := beside(widths, items...)
		lines = append(lines, block{line.height, func(c draw.Canvas) {
			line.draw(draw.Crop(c, (c.Size().X-used)/2, 0, 0, 0))
		}})
	}
	return stack(lines...)
}

package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A placedCurve is a curve on a canvas.
type placedCurve struct {
	curve
	pen     pen
	lines   [][]vg.Point // The pieces of its line that lie within the panel.
	casings []casing     // The stretches that others cover.
	spots   []vg.Point   // Where each point's marker would go.
	marked  []int        // The points that have a marker or a flag.
}

// placeCurves lays the chart's curves out, so that none hides another or is hidden by the ideal line.
func (p panel) placeCurves(c draw.Canvas, place placer, ideal []vg.Point) []placedCurve {
	keys, labels := p.keys(), p.labels()
	curves := make([]placedCurve, len(p.series))
	for k, series := range p.series {
		key := slices.Index(keys, series.key)
		s := placedCurve{curve: series, pen: pen{lookOf(series.style), key, p.em}}
		for _, at := range s.points {
			if p.byVariant {
				// The curves of one variant share its row, side by side in the order of their keys.
				row := -float64(slices.Index(labels, s.label))
				at.x = row - 0.6*((float64(key)+0.5)/float64(len(keys))-0.5)
			}
			s.spots = append(s.spots, place(at.x, at.y))
		}
		if p.profile {
			s.lines = c.ClipLinesX(stairs(s.spots, c.Max.X))
		} else if !p.byVariant && len(s.spots) > 1 {
			s.lines = c.ClipLinesXY(slices.Clone(s.spots))
		}
		s.marked = p.pickMarkers(c, s, curves[:k], float64(k+1)/float64(len(p.series)+1))
		curves[k] = s
	}
	if !p.byVariant { // There x is the value, and the rows keep curves apart.
		for k, s := range curves {
			curves[k].casings = casings(s, curves[k+1:], ideal, p.em)
		}
		p.dodge(c, curves)
	}
	return curves
}

// pickMarkers returns the spots within the panel that get a marker. A trace has one only every so often,
// staggered by phase against other traces, and at its end. It passes over spots that earlier ones have taken.
func (p panel) pickMarkers(c draw.Canvas, s placedCurve, earlier []placedCurve, phase float64) (marked []int) {
	taken := func(at vg.Point) bool {
		return slices.ContainsFunc(earlier, func(other placedCurve) bool {
			return slices.ContainsFunc(other.marked, func(k int) bool {
				off := other.spots[k].Sub(at)
				return off.Dot(off) < p.em*p.em/9
			})
		})
	}
	spots := s.spots
	spacing := 4.5 * p.em
	untilMarker := vg.Length(phase) * spacing
	for k, at := range spots {
		if p.beyondCut(s.points[k].x) || !c.ContainsX(at.X) {
			continue
		}
		if k > 0 {
			// Distance is how far the curve has gone right or down, so that a steep fall gets markers too.
			untilMarker -= max(at.X-spots[k-1].X, spots[k-1].Y-at.Y)
		}
		last := k == len(spots)-1
		needed := !p.trace || s.points[k].mark != "" || last && marked == nil
		if needed || (untilMarker <= 0 || last) && !taken(at) {
			marked = append(marked, k)
			untilMarker = spacing
		}
	}
	return marked
}

// drawLine draws a curve's line and bars.
func (p panel) drawLine(c draw.Canvas, s placedCurve, place placer) {
	c.StrokeLines(s.pen.line(), s.lines...)
	for _, stretch := range s.casings {
		style := s.pen.line()
		style.Width *= 1 + stretch.widening()
		c.StrokeLines(style, stretch.line)
	}
	for _, k := range s.marked {
		at := s.points[k]
		if p.trace || at.lo >= at.hi || at.mark == atLeast || at.mark == atMost {
			continue
		}

		// A bar goes through its marker, wherever that has moved.
		lo, hi := place(at.x, at.lo), place(at.x, at.hi)
		if p.byVariant {
			lo.Y, hi.Y = s.spots[k].Y, s.spots[k].Y
		} else {
			lo.X, hi.X = s.spots[k].X, s.spots[k].X
		}
		c.StrokeLines(s.pen.thin(), []vg.Point{lo, hi})
	}
}

// drawMarkers draws a curve's markers and flags.
func (p panel) drawMarkers(c draw.Canvas, s placedCurve) {
	for _, k := range s.marked {
		if s.points[k].mark != diverged {
			s.pen.marker(c, s.spots[k])
		}
		s.pen.flag(c, s.spots[k], s.points[k].mark)
	}
	p.tooltips(c, s.curve, s.spots)
}

package figure

import (
	"cmp"
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/lists"
)

// A placedCurve is a curve on a canvas.
type placedCurve struct {
	curve
	pen    pen
	lines  [][]vg.Point // The pieces of its line that lie within the panel.
	spots  []vg.Point   // Where each point lies.
	marked []int        // The points that have a marker.
}

// placeCurves lays the chart's curves out, in the order in which they are drawn. Where curves coincide, their dashes
// let each show, and they take turns with their markers. Only points with bars move aside.
func (p panel) placeCurves(c draw.Canvas, place placer, value plot.Axis) []placedCurve {
	keys, labels := indexes(p.keys()), indexes(p.labels())
	curves := make([]placedCurve, len(p.series))
	dodge := p.dodger()
	xs, _, _ := p.extents()
	middle := xs[len(xs)/2] // For the marker of a curve that has no x.
	for k, series := range p.series {
		key := keys[series.key]
		s := placedCurve{curve: series, pen: pen{look: series.look, key: key, em: p.em}}
		if s.far {
			s.pen = s.pen.faded()
		}
		for _, at := range s.points {
			aside := dodge(s.curve, at)
			if p.byVariant {
				// The curves of one variant share its row, side by side in the order of their keys.
				row := -float64(labels[s.label])
				at.x = row - 0.6*((float64(key)+0.5)/float64(max(len(keys), 1))-0.5)
			}
			if math.IsNaN(at.x) {
				at.x = middle
			}
			if at.mark == diverged {
				at.y = min(max(at.y, value.Min), value.Max)
			}
			s.spots = append(s.spots, place(at.x, at.y).Add(aside))
		}
		if p.profile {
			s.lines = c.ClipLinesXY(stairs(s.spots, c.Max.X))
		} else if s.level {
			s.lines = c.ClipLinesXY([]vg.Point{{X: c.Min.X, Y: s.spots[0].Y}, {X: c.Max.X, Y: s.spots[0].Y}})
		} else if line := slices.Concat(p.origin(s.curve, place), s.spots); !p.byVariant && len(line) > 1 {
			s.lines = c.ClipLinesXY(line)
		}
		curves[k] = s
	}

	// Solid lines lie under dashes, and dashes under dots.
	slices.SortStableFunc(curves, func(a, b placedCurve) int {
		return cmp.Or(cmp.Compare(a.pen.key, b.pen.key), cmp.Compare(a.pen.rank, b.pen.rank))
	})
	if p.trace {
		taken := newMarkers(p.em / 2)
		for k := range curves {
			p.spaceMarkers(curves, k, taken)
		}
	} else {
		p.shareMarkers(curves)
	}
	return curves
}

// hasBar reports whether a point is drawn with one.
func (p panel) hasBar(at point) bool {
	return !p.trace && at.lo < at.hi && at.mark != atLeast && at.mark != atMost && !p.outside(at)
}

// dodger returns a function that gives each point, in turn, the shift that sets bars with one x side by side.
func (p panel) dodger() func(curve, point) vg.Point {
	type slot struct {
		x   float64
		row [2]string
	}
	slotOf := func(s curve, at point) slot {
		if p.byVariant {
			return slot{row: [2]string{s.label, s.key}}
		}
		return slot{x: at.x}
	}
	bars, placed := map[slot]vg.Length{}, map[slot]vg.Length{}
	for _, s := range p.series {
		for _, at := range lists.Filter(s.points, p.hasBar) {
			bars[slotOf(s, at)]++
		}
	}
	return func(s curve, at point) vg.Point {
		if !p.hasBar(at) || math.IsNaN(at.x) {
			return vg.Point{}
		}
		own := slotOf(s, at)
		shift := (placed[own] - (bars[own]-1)/2) * p.em * min(0.4, 1.2/bars[own])
		placed[own]++
		if p.byVariant {
			return vg.Point{Y: -shift}
		}
		return vg.Point{X: shift}
	}
}

// origin returns where a far curve over threads starts: at its near twin's point on one thread, which serves both.
func (p panel) origin(s curve, place placer) []vg.Point {
	for k := 0; s.far && p.countsOnX && k < len(p.series); k++ {
		if twin := p.series[k]; twin.variant == s.variant && twin.key == s.key && twin.points[0].placement == "" {
			return []vg.Point{place(twin.points[0].x, twin.points[0].y)}
		}
	}
	return nil
}

// markers holds the spots that have one, by the square in which they lie. A square is as wide as their reach.
type markers struct {
	reach   vg.Length
	squares map[image.Point][]vg.Point
}

func newMarkers(reach vg.Length) markers { return markers{reach, map[image.Point][]vg.Point{}} }

func (m markers) square(at vg.Point) image.Point {
	return image.Pt(int(at.X/m.reach), int(at.Y/m.reach))
}

func (m markers) add(at vg.Point) { m.squares[m.square(at)] = append(m.squares[m.square(at)], at) }

// cover reports whether a spot is within reach of a marker.
func (m markers) cover(at vg.Point) bool {
	near := func(other vg.Point) bool { return other.Sub(at).Dot(other.Sub(at)) < m.reach*m.reach }
	for x := -1; x <= 1; x++ {
		for y := -1; y <= 1; y++ {
			if slices.ContainsFunc(m.squares[m.square(at).Add(image.Pt(x, y))], near) {
				return true
			}
		}
	}
	return false
}

// spaceMarkers gives one trace a marker every so often, staggered against the other traces, and at its end.
// It passes over spots that earlier ones have taken.
func (p panel) spaceMarkers(curves []placedCurve, which int, taken markers) {
	s := &curves[which]
	spacing := 4.5 * p.em
	untilMarker := vg.Length(which+1) / vg.Length(len(curves)+1) * spacing
	for k, at := range s.spots {
		if p.outside(s.points[k]) {
			continue
		}
		if k > 0 {
			// Distance is how far the curve has gone right or down, so that a steep fall gets markers too.
			untilMarker -= max(at.X-s.spots[k-1].X, s.spots[k-1].Y-at.Y)
		}
		last := k == len(s.spots)-1
		if last && s.marked == nil || (untilMarker <= 0 || last) && !taken.cover(at) {
			taken.add(at)
			s.marked = append(s.marked, k)
			untilMarker = spacing
		}
	}
}

// shareMarkers gives each point a marker, unless it would hide another curve's. Curves that coincide take turns,
// from the right, where they differ most often. Each curve has at least one marker.
func (p panel) shareMarkers(curves []placedCurve) {
	type turn struct{ curve, point int }
	var turns []turn
	for which, s := range curves {
		for k, at := range s.points {
			if !p.outside(at) {
				turns = append(turns, turn{which, k})
			}
		}
	}
	spot := func(t turn) vg.Point { return curves[t.curve].spots[t.point] }
	slices.SortStableFunc(turns, func(a, b turn) int { return cmp.Compare(spot(b).X, spot(a).X) })

	// In each round, a curve marks its rightmost point that is free. Its further points wait for the next.
	taken := newMarkers(p.em / 6)
	for round := 0; len(turns) > 0; round++ {
		waiting := turns[:0]
		for _, t := range turns {
			switch s := &curves[t.curve]; {
			case len(s.marked) > round:
				waiting = append(waiting, t)
			case !taken.cover(spot(t)):
				taken.add(spot(t))
				s.marked = append(s.marked, t.point)
			}
		}
		turns = waiting
	}
	for which, s := range curves {
		if last := len(s.points) - 1; s.marked == nil && !p.outside(s.points[last]) {
			curves[which].marked = []int{last}
		}
	}
}

// drawLine draws a curve's line and bars.
func (p panel) drawLine(c draw.Canvas, s placedCurve, place placer) {
	c.StrokeLines(s.pen.line(), s.lines...)
	for k, at := range s.points {
		if !p.hasBar(at) {
			continue
		}
		lo, hi := place(at.x, at.lo), place(at.x, at.hi)
		clip, half := c.ClipLinesY, vg.Point{X: p.em / 6} // Of a cap.
		if p.byVariant {
			lo.Y, hi.Y, clip, half = s.spots[k].Y, s.spots[k].Y, c.ClipLinesX, vg.Point{Y: half.X}
		} else {
			lo.X, hi.X = s.spots[k].X, s.spots[k].X
		}
		bar := [][]vg.Point{{lo, hi}, {lo.Sub(half), lo.Add(half)}, {hi.Sub(half), hi.Add(half)}}
		c.StrokeLines(s.pen.thin(), clip(bar...)...)
	}
}

// drawMarkers draws a curve's markers and flags.
func (p panel) drawMarkers(c draw.Canvas, s placedCurve) {
	for k, at := range s.points {
		if at.mark != diverged && slices.Contains(s.marked, k) {
			s.pen.marker(c, s.spots[k])
		}
		if !p.outside(at) && at.mark != "" {
			group(c, "curve", []string{string(at.mark)}, func() { s.pen.flag(c, s.spots[k], at.mark) })
		}
	}
	p.tooltips(c, s)
}

package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// This file keeps curves that coincide from hiding each other. No line moves, and no marker moves on y.

// A casing is a stretch of a curve that is drawn wider, to show on both sides of those that cover it.
type casing struct {
	line  []vg.Point
	depth int // How many cover it.
}

// widening is what a casing adds to a line's width, in such widths. It grows ever less, so that piles stay narrow.
func (c casing) widening() vg.Length { return vg.Length(1.3 * math.Pow(float64(c.depth), 0.65)) }

// casings returns the stretches of a curve that later ones or the ideal line would cover. Curves of its own colour
// do not count: only their markers can tell them apart.
func casings(s placedCurve, later []placedCurve, ideal []vg.Point, em vg.Length) (all []casing) {
	covers := map[string][][]vg.Point{"": {ideal}}
	for _, other := range later {
		if other.style != s.style {
			covers[other.style] = append(covers[other.style], other.lines...)
		}
	}
	for _, line := range s.lines {
		samples := sample(line, em/4)
		for k, at := range samples {
			for _, lines := range covers {
				if touches(lines, at.Point, em/12) {
					samples[k].depth++
				}
			}
		}
		for depth := 1; depth <= len(covers); depth++ {
			all = append(all, stretches(samples, depth, 1.5*em)...)
		}
	}
	return all
}

// A linePoint is a place on a line.
type linePoint struct {
	vg.Point
	distance vg.Length // From the line's start.
	corner   bool
	depth    int // How many others pass through it.
}

// sample returns a line's corners, and points between them that are at most spacing apart.
func sample(line []vg.Point, spacing vg.Length) (samples []linePoint) {
	var distance vg.Length
	for k, corner := range line {
		samples = append(samples, linePoint{Point: corner, distance: distance, corner: true})
		if k+1 == len(line) {
			break
		}
		piece := line[k+1].Sub(corner)
		length := vg.Length(math.Sqrt(float64(piece.Dot(piece))))
		for gone := spacing; gone < length; gone += spacing {
			at := corner.Add(piece.Scale(gone / length))
			samples = append(samples, linePoint{Point: at, distance: distance + gone})
		}
		distance += length
	}
	return samples
}

// stretches returns the runs of samples that lie at least so deep. Those under the least length are mere crossings.
func stretches(samples []linePoint, depth int, least vg.Length) (all []casing) {
	for from := 0; from < len(samples); from++ {
		to := from
		for to < len(samples) && samples[to].depth >= depth {
			to++
		}
		run := samples[from:to]
		from = to
		if len(run) == 0 || run[len(run)-1].distance-run[0].distance < least {
			continue
		}
		var line []vg.Point
		for k, at := range run {
			if at.corner || k == 0 || k == len(run)-1 {
				line = append(line, at.Point)
			}
		}
		all = append(all, casing{line, depth})
	}
	return all
}

// touches reports whether any of the lines passes within reach of a point.
func touches(lines [][]vg.Point, at vg.Point, reach vg.Length) bool {
	for _, line := range lines {
		for k := 1; k < len(line); k++ {
			piece, off := line[k].Sub(line[k-1]), at.Sub(line[k-1])
			if square := piece.Dot(piece); square > 0 {
				off = off.Sub(piece.Scale(min(max(off.Dot(piece)/square, 0), 1)))
			}
			if off.Dot(off) < reach*reach {
				return true
			}
		}
	}
	return false
}

// dodge sets markers that would cover each other side by side, within the canvas.
func (p panel) dodge(c draw.Canvas, curves []placedCurve) {
	em := p.em
	var piles [][]*vg.Point
	for _, s := range curves {
		earlier := len(piles) // A curve's own markers make no pile.
		for _, k := range s.marked {
			if p.ideal && s.points[k].x == 1 && s.points[k].y == 1 {
				continue // Every speedup starts there.
			}
			at := &s.spots[k]
			covers := func(other *vg.Point) bool {
				off := at.Sub(*other)
				return max(off.X, -off.X) < em/8 && max(off.Y, -off.Y) < em/3
			}
			joins := func(pile []*vg.Point) bool { return slices.ContainsFunc(pile, covers) }
			pile := slices.IndexFunc(piles[:earlier], joins)
			if pile < 0 {
				piles = append(piles, []*vg.Point{at})
			} else {
				piles[pile] = append(piles[pile], at)
			}
		}
	}
	for _, pile := range piles {
		gaps := vg.Length(len(pile) - 1)
		if gaps == 0 {
			continue
		}
		width := min(0.42*em*gaps, 1.6*em)
		left := pile[0].X - width/2
		if p.profile {
			left = pile[0].X // The markers stay on the tread.
		}
		left = min(max(left, c.Min.X), c.Max.X-width)
		for k, at := range pile {
			at.X = left + width*vg.Length(k)/gaps
		}
	}
}

package figure

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/lists"
	"github.com/vrbench/vrbench/internal/support/table"
)

// panel draws a chart. It is the one plot.Plotter of its plot.
type panel struct {
	*chart
	em vg.Length // The font's size, to which everything is scaled.
}

// heading has the titles and the key to the dashes, above the data.
func (p panel) heading(width vg.Length) block {
	small := typeface(0.85*p.em, faintInk)
	var entries []entry
	if keys := p.keys(); len(keys) > 1 {
		for k, key := range keys {
			entries = append(entries, sampleOf(key, pen{look{ink, looks[0].shape}, k, p.em}))
		}
	}
	return stack(
		paragraph(p.title, typeface(p.em, ink), width, text.XCenter),
		paragraph(p.subtitle, small, width, text.XCenter),
		legend(entries, small, width),
		paragraph(p.omissions(), small, width, text.XCenter),
		paragraph(p.offScale(), small, width, text.XCenter),
		paragraph(strings.Join(p.warnings, ". "), small, width, text.XCenter),
	)
}

// omissions names what a panel leaves out.
func (p panel) omissions() string {
	if len(p.omitted) == 0 {
		return ""
	}
	words := make([]string, len(p.omitted))
	for k, o := range p.omitted {
		words[k] = o.why
		if len(o.names) > 0 {
			words[k] = strings.Join(o.names, ", ") + ": " + o.why
		}
	}
	return "Not shown: " + strings.Join(words, "; ")
}

// valueMargin is the room at the ends of the value axis, as a share of its range.
const valueMargin = 0.07

// offScale names the curves with points that lie beyond the value axis, and so are drawn at its edge.
// A point that is marked as diverged says that itself.
func (p panel) offScale() string {
	var axis plot.Axis
	_, _, y := p.extents()
	y.apply(&axis, valueMargin)
	var words []string
	for _, s := range p.series {
		for _, at := range s.points {
			side := " (above)"
			if at.y < axis.Min {
				side = " (below)"
			}
			off := (at.y < axis.Min || at.y > axis.Max) && at.mark != diverged && !p.beyondCut(at.x)
			if off {
				words = lists.AppendNew(words, s.label+side)
			}
		}
	}
	if words == nil {
		return ""
	}
	return "Off the scale, and drawn at its edge: " + strings.Join(words, ", ")
}

// leastHeight is the height that the plot needs to give each variant's row a line of text.
func (p panel) leastHeight() vg.Length {
	if !p.byVariant {
		return 0
	}
	return p.em * (3.5 + 1.2*vg.Length(len(p.labels())))
}

// sampleOf returns a legend's entry with a pen's line and marker.
func sampleOf(label string, p pen) entry {
	return entry{label: label, sample: func(c draw.Canvas, at vg.Point, half vg.Length) {
		c.StrokeLine2(p.line(), at.X-half, at.Y, at.X+half, at.Y)
		p.marker(c, at)
	}}
}

// draw sets the axes, the data and the axes' names, if there is anything to show. The heading says why if not.
func (p panel) draw(c draw.Canvas) {
	if len(p.series) == 0 {
		note := paragraph("Nothing to show", typeface(p.em, faintInk), c.Size().X, text.XCenter)
		note.draw(draw.Crop(c, 0, 0, 0, -c.Size().Y/3))
		return
	}
	plt, axes := p.axes(c)
	plt.Add(p)
	plt.Draw(axes)

	// The plot's own axis labels would take room from the data on a log scale.
	below, left := table.OneLine(p.xName), table.OneLine(p.yName)
	if p.byVariant {
		below, left = left, ""
	}
	centre := plt.DataCanvas(axes)
	style := p.nameStyle(below, c.Size().X)
	x := min(centre.Center().X, c.Max.X-style.Width(below)/2)
	c.FillText(style, vg.Point{X: x, Y: c.Min.Y}, below)
	style = p.nameStyle(left, c.Size().Y)
	style.Rotation, style.YAlign = math.Pi/2, text.YTop
	y := min(centre.Center().Y, c.Max.Y-style.Width(left)/2)
	c.FillText(style, vg.Point{X: c.Min.X + p.em/5, Y: y}, left)
}

// nameStyle is the style of an axis's name, which is smaller if it would not fit the room.
func (p panel) nameStyle(name string, room vg.Length) text.Style {
	style := typeface(0.9*p.em, ink)
	style.Font.Size *= min(1, room/style.Width(name))
	style.XAlign = text.XCenter
	return style
}

// axes returns a plot with scales and ticks, and the part of c that the axes' names leave for it.
func (p panel) axes(c draw.Canvas) (*plot.Plot, draw.Canvas) {
	// The points' x runs along one axis and their y is the value on the other. With a row for each variant, the
	// value axis is the horizontal one.
	plt := plot.New()
	plt.BackgroundColor = nil
	along, value := &plt.X, &plt.Y
	if p.byVariant {
		along, value = value, along
	}
	for _, axis := range []*plot.Axis{along, value} {
		axis.Tick.Label.Font = typeface(0.85*p.em, ink).Font
		axis.Tick.Label.Handler = setter
		axis.Padding, axis.Tick.Length = 0, p.em/2.5
		axis.Width, axis.Tick.Width = p.em/16, p.em/16
	}

	// Scale the axes. The rows of variants lie at 0, −1, −2 and so on.
	xs, x, y := p.extents()
	yTicks := y.apply(value, valueMargin)
	var xTicks tickChoices
	area := draw.Crop(c, 1.65*p.em, 0, 1.3*p.em, 0)
	switch {
	case p.byVariant:
		var rows plot.ConstantTicks
		for k, label := range p.labels() {
			rows = append(rows, plot.Tick{Value: -float64(k), Label: abridge(label, along.Tick.Label, c.Size().X/2)})
		}
		along.Min = 0.4 - float64(len(rows))
		along.Max = 0.6
		xTicks, yTicks = yTicks, tickChoices{rows}
		area.Min.X = c.Min.X + p.em/4
	case p.profile:
		xTicks, yTicks = p.profileAxes(along, value, slices.Max(xs))
	case p.countsOnX || p.tickEachX && len(slices.Compact(slices.Sorted(slices.Values(xs)))) >= leastLabels:
		xTicks = countAxis(along, xs, p.logX)
	default:
		xTicks = x.apply(along, 0.04)
	}

	// The labels on y come first, since their width sets the length of x.
	plt.X.Tick.Marker = xTicks[0]
	height := func() vg.Length { return plt.DataCanvas(area).Size().Y }
	width := func() vg.Length { return plt.DataCanvas(area).Size().X }
	yTicks.fit(&plt.Y, height, func(string) vg.Length { return plt.Y.Tick.Label.Font.Size })
	xTicks.fit(&plt.X, width, func(label string) vg.Length { return plt.X.Tick.Label.Width(label) })
	return plt, area
}

// extents returns the x of every point that is shown, at least one, and the ranges that the axes must cover.
func (p panel) extents() (xs []float64, x, y extent) {
	x, y = newExtent(p.logX), newExtent(p.logY)
	for _, s := range p.series {
		for _, at := range s.points {
			// A point beyond the cut takes the x axis up to the cut, and has no say in y.
			if p.beyondCut(at.x) {
				x.include(p.maxX)
				continue
			}
			xs = append(xs, at.x)
			x.include(at.x)
			y.include(at.y)

			// Bars must fit, but a trace's band need not.
			if !p.trace {
				y.include(at.lo, at.hi)
			}
		}
	}
	if p.ideal && len(xs) > 0 {
		// Curves far below the ideal must still be told apart, so it may leave the panel at the top.
		y.include(slices.Min(xs), min(slices.Max(xs), max(2, 1.5*y.hi)))
	}
	if p.trace && y.lo < y.hi { // A run that blew up must not flatten the others.
		y.hi = max(y.lo, min(y.hi, 10*p.start))
	}
	if p.line > 0 {
		y.include(p.line)
	}
	if len(xs) == 0 {
		xs = []float64{p.maxX}
	}
	return xs, x, y
}

// Plot implements plot.Plotter.
func (p panel) Plot(c draw.Canvas, plt *plot.Plot) {
	toX, toY := plt.Transforms(&c)
	place := func(x, y float64) vg.Point { // What lies beyond the value axis is drawn at its edge.
		if p.byVariant {
			return vg.Point{X: toX(min(max(y, plt.X.Min), plt.X.Max)), Y: toY(x)}
		}
		if p.beyondCut(x) && newExtent(p.logY).admits(y) { // It is not drawn, but sets the slope of a line that is.
			return vg.Point{X: toX(x), Y: toY(y)}
		}
		return vg.Point{X: toX(x), Y: toY(min(max(y, plt.Y.Min), plt.Y.Max))}
	}

	// Later layers cover earlier ones.
	p.grid(c, plt)
	if p.trace {
		p.bands(c, place)
	}
	p.markBoundaries(c, plt)
	var ideal []vg.Point
	if p.ideal {
		ideal = p.diagonal(place, plt.Y.Max)
	}
	curves := p.placeCurves(c, place, ideal)
	for _, s := range curves {
		group(c, "curve", s.label, func() { p.drawLine(c, s, place) })
	}
	c.StrokeLines(idealLine(p.em), ideal)
	if p.line > 0 {
		along := plt.X
		if p.byVariant {
			along = plt.Y
		}
		c.StrokeLines(markLine(p.em), []vg.Point{place(along.Min, p.line), place(along.Max, p.line)})
	}
	for _, s := range curves {
		group(c, "curve", s.label, func() { p.drawMarkers(c, s) })
	}
}

// markBoundaries draws a line at each boundary that the threads go beyond, with its name along the far side.
func (p panel) markBoundaries(c draw.Canvas, plt *plot.Plot) {
	toX, _ := plt.Transforms(&c)
	xs, _, _ := p.extents()
	style := typeface(0.75*p.em, faintInk)
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, text.XRight, text.YTop
	for _, b := range p.boundaries {
		threads := float64(b.Threads)
		if slices.Min(xs) <= threads && threads < slices.Max(xs) {
			x := toX(threads)
			c.StrokeLine2(markLine(p.em), x, c.Min.Y, x, c.Max.Y)
			c.FillText(style, vg.Point{X: x + p.em/6, Y: c.Max.Y}, table.OneLine(b.Beyond))
		}
	}
}

// A placer maps a point of the data to the canvas.
type placer func(x, y float64) vg.Point

// bands shades each curve from its least to its greatest repetition.
func (p panel) bands(c draw.Canvas, place placer) {
	for _, s := range p.series {
		// Inserting in the middle makes an outline that runs out along lo and back along hi.
		var band []vg.Point
		for _, at := range s.points {
			band = slices.Insert(band, len(band)/2, place(at.x, at.lo), place(at.x, at.hi))
		}
		band = c.ClipPolygonXY(band)
		if len(band) > 2 {
			group(c, "curve", s.label, func() { c.FillPolygon(tint(lookOf(s.style).colour), band) })
		}
	}
}

// diagonal returns y = x up to the top, in pieces, since it bends if only one axis is logarithmic.
func (p panel) diagonal(place placer, top float64) []vg.Point {
	const pieces = 16
	xs, _, _ := p.extents()
	lo, hi := slices.Min(xs), min(slices.Max(xs), top)
	var line []vg.Point
	for k := 0.0; k <= pieces; k++ {
		x := lo + k/pieces*(hi-lo)
		line = append(line, place(x, x))
	}
	return line
}

// idealLine is the style of y = x.
func idealLine(em vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: rgb(0x999999), Width: em / 12}
}

// markLine is the style of the line at the claim's bound.
func markLine(em vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: faintInk, Width: em / 12, Dashes: []vg.Length{em / 6, em / 4}}
}

// grid draws a line at each tick that has a label, except on the axes themselves.
func (p panel) grid(c draw.Canvas, plt *plot.Plot) {
	toX, toY := plt.Transforms(&c)
	style := draw.LineStyle{Color: gridInk, Width: p.em / 20}
	for _, tick := range plt.X.Tick.Marker.Ticks(plt.X.Min, plt.X.Max) {
		if tick.Label != "" && tick.Value > plt.X.Min {
			c.StrokeLine2(style, toX(tick.Value), c.Min.Y, toX(tick.Value), c.Max.Y)
		}
	}
	for _, tick := range plt.Y.Tick.Marker.Ticks(plt.Y.Min, plt.Y.Max) {
		if tick.Label != "" && tick.Value > plt.Y.Min {
			c.StrokeLine2(style, c.Min.X, toY(tick.Value), c.Max.X, toY(tick.Value))
		}
	}
}

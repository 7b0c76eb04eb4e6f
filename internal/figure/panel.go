package figure

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vrbench/vrbench/internal/support/table"
)

// panel draws a chart. It is the one plot.Plotter of its plot.
type panel struct {
	*chart
	em vg.Length // The font's size, to which everything is scaled.
}

// valueMargin is the room at the ends of the value axis, as a share of its range.
const valueMargin = 0.07

// leastHeight is the height that the plot needs to give each variant's row a line of text.
func (p panel) leastHeight() vg.Length {
	if !p.byVariant {
		return 0
	}
	return p.em * (3.5 + 1.3*vg.Length(len(p.labels())))
}

// draw sets the axes, the data and the axes' names, if there is anything to show. The caption says why if not.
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
	fillCentred(c, style, vg.Point{X: x, Y: c.Min.Y}, below, centre.Size().X)
	style = p.nameStyle(left, c.Size().Y)
	style.Rotation, style.YAlign = math.Pi/2, text.YTop
	y := min(centre.Center().Y, c.Max.Y-style.Width(left)/2)
	fillCentred(c, style, vg.Point{X: c.Min.X + p.em/5, Y: y}, left, centre.Size().Y)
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
	along, value, tickSize := &plt.X, &plt.Y, 0.85*p.em
	if p.byVariant {
		along, value = value, along
	}
	for _, axis := range []*plot.Axis{along, value} {
		axis.Tick.Label.Font = typeface(tickSize, ink).Font
		axis.Tick.Label.Handler = setter()
		axis.Padding, axis.Tick.Length = 0, p.em/2.5
		axis.Width, axis.Tick.Width = p.em/16, p.em/16
	}

	// Scale the axes. The rows of variants lie at 0, −1, −2 and so on.
	xs, x, y := p.extents()
	yTicks := y.apply(value, valueMargin, p.yWindow)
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
	case p.xWords != nil:
		var words plot.ConstantTicks
		for k, word := range p.xWords {
			words = append(words, plot.Tick{Value: float64(k), Label: string(word)})
		}
		along.Min, along.Max, xTicks = -0.5, float64(len(words))-0.5, tickChoices{words}
	case p.profile:
		xTicks, yTicks = p.profileAxes(along, value, slices.Max(xs))
	case p.countsOnX || p.tickEachX && len(slices.Compact(slices.Sorted(slices.Values(xs)))) >= leastLabels:
		xTicks = countAxis(along, xs, p.logX, p.xWindow)
	default:
		xTicks = x.apply(along, 0.04, p.xWindow)
	}

	// The labels on y come first, since their width sets the length of x.
	plt.X.Tick.Marker = xTicks[0]
	height := func() vg.Length { return plt.DataCanvas(area).Size().Y }
	width := func() vg.Length { return plt.DataCanvas(area).Size().X }
	yTicks.fit(&plt.Y, false, height, func(string) vg.Length { return 1.4 * plt.Y.Tick.Label.Font.Size })
	xTicks.fit(&plt.X, p.countsOnX || p.tickEachX, width, func(label string) vg.Length {
		// Labels that must shrink give up their space faster still.
		size := plt.X.Tick.Label.Font.Size
		space := size * vg.Length(math.Pow(float64(size/tickSize), 3))
		if strings.HasPrefix(label, powerOfTen) {
			space /= 2 // There is room under the exponent.
		}
		return plt.X.Tick.Label.Width(label) + space
	})
	return plt, area
}

// extents returns the x of every point that is shown, at least one, and the ranges that the axes must cover.
func (p panel) extents() (xs []float64, x, y extent) {
	x, y = newExtent(p.logX), newExtent(p.logY)
	for _, s := range p.series {
		for _, at := range s.points {
			x.include(at.x)
			if p.xWindow.excludes(at.x) { // It has no say in y.
				continue
			}
			if !math.IsNaN(at.x) {
				xs = append(xs, at.x)
			}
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
		xs = []float64{max(p.xWindow.lo.At, p.xWindow.hi.At)}
	}
	return xs, x, y
}

// Plot implements plot.Plotter.
func (p panel) Plot(c draw.Canvas, plt *plot.Plot) {
	toX, toY := plt.Transforms(&c)
	value := plt.Y
	if p.byVariant {
		value = plt.X
	}
	place := func(x, y float64) vg.Point {
		// What lies beyond the value axis is drawn at its edge. What the spec cut off is not drawn,
		// but sets the slope of a line that is.
		if !p.outside(point{x: x, y: y}) || !newExtent(p.logY).admits(y) {
			y = min(max(y, value.Min), value.Max)
		}
		if p.byVariant {
			return vg.Point{X: toX(y), Y: toY(x)}
		}
		return vg.Point{X: toX(x), Y: toY(y)}
	}

	// Later layers cover earlier ones.
	p.grid(c, plt)
	if p.trace {
		p.bands(c, place)
	}
	p.markBoundaries(c, plt)
	if p.ideal {
		group(c, "curve", []string{idealName}, func() {
			c.StrokeLines(idealLine(p.em), c.ClipLinesXY(p.diagonal(place, plt.Y.Max))...)
		})
	}
	if p.line > 0 && !p.yWindow.excludes(p.line) {
		along := plt.X
		if p.byVariant {
			along = plt.Y
		}
		group(c, "curve", []string{boundName}, func() {
			c.StrokeLines(markLine(p.em), []vg.Point{place(along.Min, p.line), place(along.Max, p.line)})
		})
	}
	curves := p.placeCurves(c, place, value)
	for _, s := range curves {
		group(c, "curve", s.names(), func() { p.drawLine(c, s, place) })
	}
	for _, s := range curves {
		group(c, "curve", s.names(), func() { p.drawMarkers(c, s) })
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
			group(c, "curve", s.names(), func() { c.FillPolygon(tint(s.look.colour), band) })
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

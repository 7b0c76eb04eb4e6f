package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/vrbench/vrbench/internal/analysis/metric"
)

// extent is the range of the values that an axis can show.
type extent struct {
	lo, hi float64
	log    bool
}

// newExtent returns an empty extent, which has lo > hi.
func newExtent(log bool) extent { return extent{math.Inf(1), math.Inf(-1), log} }

// include widens the extent. It ignores huge values and NaN, and on a log axis also those at or near 0.
func (e *extent) include(values ...float64) {
	for _, v := range values {
		if v < 1e200 && (v > 1e-200 || !e.log) {
			e.lo, e.hi = min(e.lo, v), max(e.hi, v)
		}
	}
}

// apply sets an axis to the extent with a margin. A linear one starts at 0.
func (e extent) apply(axis *plot.Axis, margin float64) {
	if e.lo > e.hi {
		e.lo, e.hi = 1, 1
	}
	if !e.log {
		if e.hi <= 0 {
			e.hi = 1
		}
		axis.Min = 0
		axis.Max = e.hi * (1 + margin)
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
		return
	}

	// On a log axis the margin is a share of the decades shown, or of one decade if there are fewer.
	room := math.Pow(max(e.hi/e.lo, 10), margin)
	axis.Min, axis.Max = e.lo/room, e.hi*room
	if math.Floor(math.Log10(axis.Max)) <= math.Ceil(math.Log10(axis.Min)) {
		// Only powers of ten have labels, and the axis must have two.
		axis.Min = min(axis.Min, math.Pow(10, math.Floor(math.Log10(e.lo))))
		axis.Max = max(axis.Max, math.Pow(10, math.Ceil(math.Log10(e.hi))))
	}
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = plot.TickerFunc(logTicks)
}

// linearTicks marks an axis that starts at 0 in steps of 1, 2 or 5 times a power of ten.
func linearTicks(_, hi float64) []plot.Tick {
	const most = 4.5 // Steps along the axis.
	step := math.Pow(10, math.Floor(math.Log10(hi/most)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if hi/(step*factor) <= most {
			step *= factor
			break
		}
	}
	var ticks []plot.Tick
	for k := 0.0; k*step <= hi; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: metric.Number(k * step)})
	}
	return ticks
}

// logTicks labels at most six powers of ten. The other powers, and the multiples between them, get a tick
// without a label if the axis is short enough.
func logTicks(lo, hi float64) []plot.Tick {
	const slack = 1e-9 // So that rounding does not lose a power at an end of the axis.
	first := int(math.Ceil(math.Log10(lo) - slack))
	last := int(math.Floor(math.Log10(hi) + slack))
	every := 1 + (last-first)/6 // Decades from one label to the next.
	var ticks []plot.Tick

	// The decade below the first power may have multiples on the axis.
	for power := first - 1; power <= last; power++ {
		decade := math.Pow10(power)
		if power >= first && power%every == 0 {
			ticks = append(ticks, plot.Tick{Value: min(max(decade, lo), hi), Label: powerOfTen + strconv.Itoa(power)})
		} else if power >= first && every < 5 {
			ticks = append(ticks, plot.Tick{Value: decade})
		}
		for k := 2.0; k < 10 && last-first < 4; k++ {
			if v := k * decade; v >= lo && v <= hi {
				ticks = append(ticks, plot.Tick{Value: v})
			}
		}
	}
	return ticks
}

// countAxis has a tick at each count of threads or workers, labelled where there is room.
// It needs at least one count, and it reorders and overwrites counts.
func countAxis(axis *plot.Axis, counts []float64, log bool) {
	slices.Sort(counts)
	counts = slices.Compact(counts)
	lo, hi := counts[0], counts[len(counts)-1]
	margin := max(hi-lo, 1) / 16
	axis.Min, axis.Max = lo-margin, hi+margin
	if log {
		axis.Min = lo / 1.2
		axis.Max = hi * 1.2
		axis.Scale = plot.LogScale{}
	}

	// Labels are given from the right, so the greatest count always has one. Room is a share of the axis.
	const labelGap, digitWidth = 0.03, 0.045
	var ticks plot.ConstantTicks
	previous := math.Inf(1)
	for _, count := range slices.Backward(counts) {
		tick := plot.Tick{Value: count}
		label := metric.Number(count)
		at := axis.Norm(count)
		if previous-at > labelGap+digitWidth*float64(len(label)) {
			tick.Label = label
			previous = at
		}
		ticks = append(ticks, tick)
	}
	axis.Tick.Marker = ticks
}

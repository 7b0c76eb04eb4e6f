package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
)

// extent is the range of the values that an axis can show.
type extent struct {
	lo, hi float64
	log    bool
}

// newExtent returns an empty extent, which has lo > hi.
func newExtent(log bool) extent { return extent{math.Inf(1), math.Inf(-1), log} }

// admits reports whether any range could show v. None shows huge values or NaN, nor on a log axis those at or near 0.
func (e extent) admits(v float64) bool { return v < 1e200 && (v > 1e-200 || !e.log) }

// include widens the extent by the values that it admits.
func (e *extent) include(values ...float64) {
	for _, v := range values {
		if e.admits(v) {
			e.lo, e.hi = min(e.lo, v), max(e.hi, v)
		}
	}
}

// apply sets an axis to the extent with a margin. A linear one starts at 0.
func (e extent) apply(axis *plot.Axis, margin float64) tickChoices {
	if e.lo > e.hi {
		e.lo, e.hi = 1, 1
	}
	if !e.log {
		if e.hi < 1e-200 {
			e.hi = 1
		}
		axis.Min = 0
		axis.Max = e.hi * (1 + margin)
		return linearTicks(axis.Min, axis.Max)
	}

	// A log axis shows at least a decade, which has three round numbers. Its margin is a share of its decades.
	decades := math.Log10(e.hi) - math.Log10(e.lo)
	room := math.Pow(10, max(margin*decades, (1.01-decades)/2))
	axis.Min, axis.Max = e.lo/room, e.hi*room
	axis.Scale = plot.LogScale{}
	return logTicks(axis.Min, axis.Max)
}

// countAxis spans counts of threads or workers, with a margin that holds markers side by side.
// It needs at least one count, and it reorders and overwrites counts.
func countAxis(axis *plot.Axis, counts []float64, log bool) tickChoices {
	const share = 0.09
	slices.Sort(counts)
	counts = slices.Compact(counts)
	lo, hi := counts[0], counts[len(counts)-1]
	margin := share * max(hi-lo, 1)
	axis.Min, axis.Max = lo-margin, hi+margin
	if log {
		factor := math.Pow(max(hi/lo, 2), share)
		axis.Min, axis.Max = lo/factor, hi*factor
		axis.Scale = plot.LogScale{}
	}
	return countTicks(axis, counts)
}

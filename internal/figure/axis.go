package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/vrbench/vrbench/internal/spec"
)

// A window is the ends that a spec gave an axis. The zero window leaves both to the data.
type window struct{ lo, hi spec.End }

func newWindow(r spec.Range) window {
	lo, hi := r.Ends()
	return window{lo, hi}
}

func (w window) excludes(v float64) bool {
	return w.lo.Fixed && v < w.lo.At || w.hi.Fixed && v > w.hi.At
}

// impose moves an axis's ends to the fixed ones. An end that is free gives way if it must.
func (w window) impose(axis *plot.Axis) {
	if w.lo.Fixed {
		axis.Min = w.lo.At
		if !w.hi.Fixed && axis.Max <= 1.01*axis.Min {
			axis.Max = 10 * axis.Min
		}
	}
	if w.hi.Fixed {
		axis.Max = w.hi.At
		if !w.lo.Fixed && axis.Max <= 1.01*axis.Min {
			axis.Min = axis.Max / 10
		}
	}
}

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

// apply sets an axis to the extent with a margin, within a window. A linear one starts at 0.
func (e extent) apply(axis *plot.Axis, margin float64, w window) tickChoices {
	if e.lo > e.hi {
		e.lo, e.hi = 1, 1
	}
	if !e.log {
		if e.hi < 1e-200 {
			e.hi = 1
		}
		axis.Min = min(0, e.lo*(1+margin)) // A parameter may be negative.
		axis.Max = e.hi * (1 + margin)
		w.impose(axis)
		return linearTicks(axis.Min, axis.Max)
	}

	// A log axis shows at least a decade, which has three round numbers. Its margin is a share of its decades.
	decades := math.Log10(e.hi) - math.Log10(e.lo)
	room := math.Pow(10, max(margin*decades, (1.01-decades)/2))
	axis.Min, axis.Max = e.lo/room, e.hi*room
	axis.Scale = plot.LogScale{}
	w.impose(axis)
	if ticks := logTicks(axis.Min, axis.Max); ticks != nil {
		return ticks
	}
	return linearTicks(axis.Min, axis.Max) // The window is too short for round numbers.
}

// countAxis spans counts of threads or workers, with a margin that holds a marker.
// It needs at least one count, and it reorders and overwrites counts.
func countAxis(axis *plot.Axis, counts []float64, log bool, w window) tickChoices {
	const share = 0.07
	slices.Sort(counts)
	counts = slices.Compact(counts)
	lo, hi := counts[0], counts[len(counts)-1]
	margin := share * cmp.Or(hi-lo, 1)
	axis.Min, axis.Max = lo-margin, hi+margin
	if log {
		factor := math.Pow(max(hi/lo, 2), share)
		axis.Min, axis.Max = lo/factor, hi*factor
		axis.Scale = plot.LogScale{}
	}
	w.impose(axis)
	return countTicks(axis, counts)
}

package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/analysis/metric"
)

// An axis has at least leastLabels labelled ticks, so that its scale can be read. The exceptions are an axis of
// variants, and one of counts that spans fewer, since there is no such thing as 1.5 threads.
const leastLabels, mostLabels = 3, 6

// tickChoices are the ways to mark an axis, with the best first. There is at least one.
type tickChoices []plot.ConstantTicks

// add takes the ticks as a choice if they have a good number of labels.
func (t *tickChoices) add(ticks plot.ConstantTicks) {
	if n := len(labelled(ticks)); n >= leastLabels && n <= mostLabels {
		*t = append(*t, ticks)
	}
}

// fit gives the axis the first choice whose labels stay apart, in smaller type if none does. If each of a few ticks is
// wanted, the type shrinks a little before a label goes.
// The length of the axis is asked for each time, since it depends on the labels.
func (t tickChoices) fit(axis *plot.Axis, each bool, length func() vg.Length, size func(label string) vg.Length) {
	const shrink, tries, triesForEach = 0.92, 8, 3
	for try := range tries {
		choices := t
		if each && try < triesForEach && len(t[0]) <= mostLabels {
			choices = t[:1]
		}
		for _, ticks := range choices {
			axis.Tick.Marker = ticks
			if apart(axis, labelled(ticks), length(), size) {
				return
			}
		}
		axis.Tick.Label.Font.Size *= shrink
	}
}

// labelled returns the ticks that have labels, in ascending order.
func labelled(ticks []plot.Tick) []plot.Tick {
	ticks = slices.DeleteFunc(slices.Clone(ticks), plot.Tick.IsMinor)
	slices.SortFunc(ticks, func(a, b plot.Tick) int { return cmp.Compare(a.Value, b.Value) })
	return ticks
}

// apart reports whether each label keeps clear of the next. A label's size includes the space around it.
func apart(axis *plot.Axis, ticks []plot.Tick, length vg.Length, size func(label string) vg.Length) bool {
	for k := 1; k < len(ticks); k++ {
		distance := length * vg.Length(axis.Norm(ticks[k].Value)-axis.Norm(ticks[k-1].Value))
		if distance < (size(ticks[k].Label)+size(ticks[k-1].Label))/2 {
			return false
		}
	}
	return true
}

func numbered(value float64) plot.Tick { return plot.Tick{Value: value, Label: metric.Number(value)} }

// linearTicks marks an axis in steps of 1, 2 or 5 times a power of ten, or else of 4.
func linearTicks(lo, hi float64) (choices tickChoices) {
	unit := math.Pow(10, math.Floor(math.Log10((hi-lo)/mostLabels)))
	for _, factor := range []float64{1, 2, 5, 10, 20, 4} {
		step := factor * unit
		var ticks plot.ConstantTicks
		for k := math.Ceil(lo / step); k*step <= hi; k++ {
			ticks = append(ticks, numbered(k*step))
		}
		choices.add(ticks)
	}
	if choices == nil {
		return tickChoices{{numbered(lo), numbered((lo + hi) / 2), numbered(hi)}}
	}
	return choices
}

// logTicks labels powers of ten, or if there are too few their multiples. An axis under a decade may get no choice.
func logTicks(lo, hi float64) (choices tickChoices) {
	first, last := int(math.Ceil(math.Log10(lo))), int(math.Floor(math.Log10(hi)))

	// mark has a tick at each power and, on a short axis, at each multiple. The decade below the first power may
	// have multiples on the axis.
	mark := func(label func(multiple, power int) string) (ticks plot.ConstantTicks) {
		for power := first - 1; power <= last; power++ {
			for multiple := 1; multiple < 10; multiple++ {
				tick := plot.Tick{Value: float64(multiple) * math.Pow10(power), Label: label(multiple, power)}
				wanted := tick.Label != "" || last-first < 4 || multiple == 1 && last-first < 24
				if wanted && tick.Value >= lo && tick.Value <= hi {
					ticks = append(ticks, tick)
				}
			}
		}
		return ticks
	}
	least := 1 + (last-first)/mostLabels // Decades from one label to the next.
	for every := least; every <= 2*least+1; every++ {
		for offset := range min(every, 3) {
			choices.add(mark(func(multiple, power int) string {
				if multiple > 1 || (power+offset)%every != 0 {
					return ""
				}
				return powerOfTen + strconv.Itoa(power)
			}))
		}
	}
	for _, multiples := range [][]int{{1, 3}, {1, 2, 5}, {3}, {2}, {5}} {
		choices.add(mark(func(multiple, power int) string {
			if !slices.Contains(multiples, multiple) {
				return ""
			}
			return metric.Number(float64(multiple) * math.Pow10(power))
		}))
	}
	return choices
}

// countTicks has a tick at each of the ascending counts. Its choices label ever fewer of them, but always the ends.
func countTicks(axis *plot.Axis, counts []float64) (choices tickChoices) {
	lo, hi := counts[0], counts[len(counts)-1]
	middle := (lo + hi) / 2
	if _, log := axis.Scale.(plot.LogScale); log {
		middle = math.Sqrt(lo * hi)
	}
	if lo == math.Round(lo) && hi == math.Round(hi) {
		middle = math.Round(middle)
	}
	for room := 0.0; room < 0.5; room += 0.02 { // Between labels, as a share of the axis.
		var ticks plot.ConstantTicks
		previous := math.Inf(1)
		for _, count := range slices.Backward(counts) {
			tick, at := plot.Tick{Value: count}, axis.Norm(count)
			if count == lo || count == hi || min(previous-at, at-axis.Norm(lo)) > room {
				tick, previous = numbered(count), at
			}
			ticks = append(ticks, tick)
		}
		if len(labelled(ticks)) < leastLabels && lo < middle && middle < hi {
			ticks = append(ticks, numbered(middle))
		}
		choices = append(choices, ticks)
	}
	return choices
}

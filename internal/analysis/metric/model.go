package metric

import (
	"cmp"
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
)

// Tolerance is the factor within which a modelled speedup passes its check.
const Tolerance = 1.5

// machineOf names the machine that a cell models, or returns "".
func (e *Experiment) machineOf(c *Cell) string { return e.Spec.SweepNamed(c.Sweep).MachineModel }

// predicted returns the measured cells that a modelled one predicts, skipped ones included.
func (e *Experiment) predicted(c *Cell) []*Cell {
	return slices.DeleteFunc(e.alike(c.Cell, anySweep), func(other *Cell) bool {
		return !e.Spec.Predicts(c.Cell, other.Cell)
	})
}

// counterpart returns the measured cell that a modelled one predicts, or nil if none ran.
// Of several it prefers one with the same stop rule.
func (e *Experiment) counterpart(c *Cell) *Cell {
	var first *Cell
	for _, other := range e.predicted(c) {
		if other.Skipped+e.Serial(other).Skipped != "" {
			continue
		}
		if e.Spec.SweepNamed(other.Sweep).Stop == e.Spec.SweepNamed(c.Sweep).Stop {
			return other
		}
		first = cmp.Or(first, other)
	}
	return first
}

// ReferenceSpeedup returns what a modelled speedup is checked against: the published one, or else the counterpart's
// in the same rounds. The others are left out, because the latency that a round's probes found may not last.
func (e *Experiment) ReferenceSpeedup(c *Cell, to spec.Target) Value {
	counterpart := e.counterpart(c)
	if speedup, _ := e.Spec.PublishedSpeedup(c.Cell); counterpart == nil || speedup > 0 {
		return e.published(c)
	}
	v := e.Measure(counterpart, spec.Speedup, cmp.Or(to, c.Target()))
	v.Reps = v.Reps[:min(len(v.Reps), len(c.Samples))]
	return v
}

func (e *Experiment) published(c *Cell) Value {
	speedup, _ := e.Spec.PublishedSpeedup(c.Cell)
	if c.Threads == 1 {
		speedup = 1
	}
	if speedup == 0 {
		return Value{Missing: "there is no real speedup on " + spec.Measured.Count(c.Threads, false)}
	}
	return c.each(func(*store.Sample) Span { return exactly(speedup) })
}

// A Check sets modelled speedups against real ones.
type Check struct {
	Cells, Within int // Those that were checked, and those within Tolerance.

	// MedianError is that of |modelled / real − 1|.
	MedianError float64

	// Ratios spans the modelled speedups over the real ones.
	Ratios Span

	// Worst is the cell that is off by the largest factor, and Ratio its modelled speedup over the real one.
	Worst *Cell
	Ratio float64
}

// Fails reports whether some cell is beyond the tolerance.
func (c Check) Fails() bool { return c.Within < c.Cells }

// CheckModel checks those of the cells that are modelled on several threads and have a real speedup.
func (e *Experiment) CheckModel(cells []*Cell, to spec.Target) Check {
	check := Check{Ratios: Span{inf, 0}}
	var errors Value
	factor := func(ratio float64) float64 { return max(ratio, 1/ratio) }
	for _, c := range cells {
		if c.Mode != spec.Modelled || c.Threads == 1 {
			continue
		}
		ratio := e.Measure(c, spec.ModelRatio, to).Median()
		if !ratio.Exact() {
			continue
		}
		errors.Reps = append(errors.Reps, exactly(math.Abs(ratio.Lo-1)))
		check.Ratios = Span{min(check.Ratios.Lo, ratio.Lo), max(check.Ratios.Hi, ratio.Lo)}
		if factor(ratio.Lo) <= Tolerance {
			check.Within++
		}
		if check.Worst == nil || factor(ratio.Lo) > factor(check.Ratio) {
			check.Worst, check.Ratio = c, ratio.Lo
		}
	}
	check.Cells = len(errors.Reps)
	check.MedianError = errors.Median().Lo
	return check
}

// Disturbed returns how many of the cells' samples were taken while something else had one of their CPUs.
func Disturbed(cells ...*Cell) int {
	count := 0
	for _, c := range cells {
		for _, s := range c.Samples {
			if s.Disturbed {
				count++
			}
		}
	}
	return count
}

package claims

import (
	"fmt"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/spec"
)

// leastSecondsPerThread is how much work a thread must have for a run to say anything of scaling.
// With less, the time goes into starting threads and into their barriers.
const leastSecondsPerThread = 0.005

// unfitClock explains why a comparison's times cannot decide a claim, or returns "".
func (t tester) unfitClock(c comparison) string {
	for _, s := range sidesOf(c) {
		if s.cell.Mode == spec.Modelled && s.Metric.Timed() {
			return "these times are of modelled threads, and were never measured"
		}
	}
	padding := spec.PaddingAxis.Of(c.sides[0].cell.Cell)
	for _, s := range c.sides {
		if s.Metric.Timed() && !s.Metric.Scaling() && spec.PaddingAxis.Of(s.cell.Cell) != padding {
			return "one side is padded more than the other, and a padded run is no baseline"
		}
		if work, shared := t.sharedWork(s); shared {
			serial := t.e.Measure(work.cell, work.Metric, work.To).Median()
			if serial.Hi < leastSecondsPerThread*float64(s.cell.Threads) {
				return fmt.Sprintf("the problem takes %s ms on one thread, too little to share among %d",
					metric.Number(1000*serial.Hi), s.cell.Threads)
			}
		}
	}
	return ""
}

// sharedWork returns the one-thread time of the work that a side's threads share.
// It reports false unless the side times real threads for a claim about their scaling.
func (t tester) sharedWork(s side) (work side, shared bool) {
	aboutScaling := s.Metric.Scaling() || t.claim.Needs.CPUs > 1
	if !aboutScaling || !s.Metric.Timed() || s.cell.Mode != spec.Measured || s.cell.Threads <= 1 {
		return side{}, false
	}
	work = side{Quantity: spec.Quantity{Metric: spec.Seconds}, cell: t.e.Serial(s.cell)}
	if s.Metric.Targeted() { // Any other metric is of the whole run.
		work.To = s.To
	}
	return work, true
}

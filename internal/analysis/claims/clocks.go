package claims

import (
	"fmt"
	"slices"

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
			return "these times are modelled, and a model of threads predicts and does not judge"
		}
	}
	own := c.sides[0]
	for _, s := range c.sides {
		if s.Metric.Timed() && !s.Metric.Scaling() && s.cell.StepCost != own.cell.StepCost {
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

// noteDisturbance counts the samples behind a time that stayed disturbed when they were retaken.
func (t tester) noteDisturbance(f *Finding, of spec.Quantity, c comparison) {
	if count := metric.Disturbed(t.cells(c)...); count > 0 && of.Metric.Timed() {
		f.Notes = append(f.Notes, fmt.Sprintf("Something else used the CPUs during %d of the samples.", count))
	}
}

// predict sets the model's figure beside a claim on times for which the machine has too few cores.
// It takes the first sweep that models the claim's own on the host, and has all that the claim compares.
func (t tester) predict(f *Finding, of spec.Quantity) {
	if !of.Metric.Timed() || t.claim.Needs.CPUs <= t.e.Manifest.Machine.LikeCores() {
		return
	}
	own := t.e.Find(of).Cell
	for _, w := range t.e.Spec.Sweeps {
		modelled := own
		modelled.Sweep = w.Name
		if w.MachineModel != spec.Host || modelled != own && !t.e.Spec.Predicts(modelled, own) {
			continue
		}
		of.Sweep = w.Name
		all := t.comparisons(of)
		lacking := func(c comparison) bool {
			measured := func(s side) bool { return s.cell.Mode != spec.Modelled }
			return len(c.value.Reps) == 0 || slices.ContainsFunc(c.sides, measured)
		}
		if slices.ContainsFunc(all, lacking) {
			continue
		}
		hardest := t.hardest(all)
		if hardest.sides[0].cell.Threads < t.claim.Needs.CPUs {
			continue
		}
		f.Predicted = newBounds(hardest.value.Median())
		f.Notes = append(f.Notes, t.describePrediction(hardest))
		return
	}
}

// describePrediction also says if the model fails its check on the variants and data at hand.
func (t tester) describePrediction(c comparison) string {
	own := c.sides[0]
	words := fmt.Sprintf("This machine's model predicts %s on %s", c.value.Brief(""), t.e.Setting(own.cell))
	var cells []*metric.Cell
	for _, s := range c.sides {
		cells = append(cells, t.e.Select(s.Sweep, s.Data, s.Variant)...)
	}
	if check := t.e.CheckModel(cells, own.To); check.Fails() {
		words += ", but " + t.e.CheckFailure(check)
	}
	return words + "."
}

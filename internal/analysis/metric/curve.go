package metric

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// CurvePoint is the error of all of a cell's runs at one x.
type CurvePoint struct {
	X, Median float64
	Range     Span // From the least to the greatest run.
}

// Curve follows a cell that ran and has traced the error, at the checks of its run of median length. The other runs
// are interpolated there, and one that has ended keeps its last error. Over seconds, the runs are those that give the
// cell's times under the experiment's placement.
func (e *Experiment) Curve(c *Cell, axis spec.XAxis, kind spec.Metric) []CurvePoint {
	cost, runs := spec.Metric(axis), c.Samples
	if axis == spec.OverSeconds {
		runs = e.timedRuns(c)
	}
	errorAt := map[*store.Sample]func(solvers.Point) float64{}
	for k := range runs {
		errorAt[&runs[k]] = e.errorOf(c, &runs[k], kind)
	}

	// The runs end at different x, and the one of median length supplies the x of the curve.
	byLength := slices.SortedStableFunc(slices.Values(runs), func(a, b store.Sample) int {
		return cmp.Compare(c.costAt(cost, a.Last()), c.costAt(cost, b.Last()))
	})

	// Checks that share an x give one point.
	var curve []CurvePoint
	for _, p := range byLength[len(byLength)/2].Trace {
		x := c.costAt(cost, p)
		if len(curve) > 0 && curve[len(curve)-1].X == x {
			continue
		}
		v := c.over(runs, func(s *store.Sample) Span { return exactly(c.errorAfter(s, cost, x, errorAt[s])) })
		curve = append(curve, CurvePoint{x, min(v.Median().Lo, solvers.Overflow), v.Range()})
	}
	return curve
}

// errorAfter interpolates geometrically between the checks around x, which is a straight line
// on a log axis. Beyond the end of the run it gives the last error.
func (c *Cell) errorAfter(s *store.Sample, cost spec.Metric, x float64, errorAt func(solvers.Point) float64) float64 {
	next := sort.Search(len(s.Trace), func(k int) bool { return c.costAt(cost, s.Trace[k]) > x })
	k := max(1, next)
	if k == len(s.Trace) {
		return errorAt(s.Last())
	}
	before, after := s.Trace[k-1], s.Trace[k]
	share := (x - c.costAt(cost, before)) / (c.costAt(cost, after) - c.costAt(cost, before))
	return math.Pow(errorAt(before), 1-share) * math.Pow(errorAt(after), share)
}

// Ends counts how a cell's runs ended. Those that timed out are not also counted under Budget.
type Ends struct {
	Converged int `json:"converged"`
	Budget    int `json:"budget"`
	TimedOut  int `json:"timed_out"`
	Diverged  int `json:"diverged"`
}

// Ends returns the counts.
func (c *Cell) Ends() Ends {
	var ends Ends
	for _, s := range c.Samples {
		switch {
		case s.Status == solvers.Converged:
			ends.Converged++
		case s.Status == solvers.Diverged:
			ends.Diverged++
		case s.TimedOut:
			ends.TimedOut++
		default:
			ends.Budget++
		}
	}
	return ends
}

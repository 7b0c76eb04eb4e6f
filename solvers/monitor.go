package solvers

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/objective"
)

// divergence is how many times its starting value the objective may reach. A logistic loss
// under the implicit regulariser stays finite at any step, so overflow alone would not tell.
const divergence = 3

// monitor scores a run's iterates, off the clock, and decides when it ends.
type monitor struct {
	p         *objective.Problem
	evaluator *objective.Evaluator
	gradient  []float64 // Nil unless it is the target.
	result    *Result

	startValue, startNorm float64
	ceiling               float64
}

func newMonitor(problem *Problem, m *Method, o Options) (*monitor, error) {
	p, smoothness := problem.p, problem.smoothness
	mon := &monitor{p: p, evaluator: objective.NewEvaluator(p), result: &Result{Options: o, Weights: make([]float64, p.Cols)}}
	if o.GradientTarget > 0 {
		mon.gradient = make([]float64, p.Cols)
	}
	mon.startValue, mon.startNorm = mon.evaluate(mon.result.Weights)
	if mon.ceiling = divergence * mon.startValue; m.overshoots && o.Step*smoothness <= 1 {
		mon.ceiling = Overflow
	}
	start := Point{Gap: mon.startValue - o.Optimum.Value}
	if mon.gradient != nil {
		start.GradientNorm = 1
	}
	mon.result.Trace = append(mon.result.Trace, start)
	switch {
	case mon.gradient != nil && mon.startNorm == 0, mon.gradient == nil && start.Gap <= o.Target:
		return nil, fmt.Errorf("there is nothing to solve: x = 0 is already within the target (gap %.3g); "+
			"rescale the data, or lower lambda or the target", start.Gap)
	case mon.gradient == nil && !(o.Optimum.Bound <= o.Target/10):
		return nil, fmt.Errorf("the optimum %.6g can be certified only to %.1g, too coarse for the target %g; "+
			"rescale the data or raise the target", o.Optimum.Value, o.Optimum.Bound, o.Target)
	}
	return mon, nil
}

func (m *monitor) evaluate(x []float64) (value, norm float64) {
	value = m.evaluator.Evaluate(x, m.gradient, nil)
	if m.gradient != nil {
		m.p.Project(x, m.gradient)
		norm = floats.Norm(m.gradient, 2)
	}
	return value, norm
}

// observe adds the point that result.Weights holds to the trace, and reports whether the run goes on.
func (m *monitor) observe(at Point) bool {
	r, o := m.result, &m.result.Options
	value, norm := m.evaluate(r.Weights)
	if at.Gap = finite(value - o.Optimum.Value); m.gradient != nil {
		at.GradientNorm = finite(norm / m.startNorm)
	}
	r.Trace = append(r.Trace, at)
	switch {
	case at.Gap == Overflow:
		r.Status, r.Reason = Diverged, "the objective overflowed"
	case value > m.ceiling:
		r.Status, r.Reason = Diverged, fmt.Sprintf("the objective rose to %.3g times its start", value/m.startValue)
	case m.gradient != nil && at.GradientNorm <= o.GradientTarget:
		r.Status, r.Reason = Converged, fmt.Sprintf("reached a relative gradient norm of %g", o.GradientTarget)
	case m.gradient == nil && at.Gap <= o.Target:
		r.Status, r.Reason = Converged, fmt.Sprintf("reached a gap of %g", o.Target)
	}
	return r.Status == ""
}

// outOfPasses and outOfTime end a run that has not ended otherwise.
func (m *monitor) outOfPasses() {
	if r := m.result; r.Status == "" {
		r.Status, r.Reason = Budget, fmt.Sprintf("used its %g passes", r.Options.MaxPasses)
	}
}

func (m *monitor) outOfTime() {
	if r := m.result; r.Status == "" {
		r.Status, r.Reason, r.TimedOut = Budget, fmt.Sprintf("hit its deadline of %v", r.Options.Timeout), true
	}
}

// untilCheck returns how many visits may follow the given number before the next check.
// The early checks are closer, since on large data much happens in a fraction of a pass.
func (m *monitor) untilCheck(visits, perPass int64) int64 {
	checks := m.result.Options.Checks
	if checks == 0 {
		return math.MaxInt64 / 2
	}
	return max(1, min(int64(float64(perPass)/max(checks, 1e-6)), max(visits, perPass/256)))
}

func finite(v float64) float64 {
	if math.Abs(v) < Overflow {
		return v
	}
	return Overflow
}

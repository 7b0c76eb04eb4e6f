package engine

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/vrbench/vrbench/internal/machine"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Status is why a run ended.
type Status string

// The ends of a run.
const (
	Converged Status = "converged"
	Budget    Status = "budget"
	Diverged  Status = "diverged"
)

// Overflow stands for an infinite or undefined value in a Point.
const Overflow = 1e300

// Point is the state of a run at one evaluation.
type Point struct {
	Seconds float64 `json:"seconds"`
	Passes  float64 `json:"passes"` // Rows visited, over n.
	Steps   int64   `json:"steps"`

	// Gradients counts as the papers do: two for an SVRG step, although one is cached.
	Gradients int64 `json:"gradients"`

	Gap float64 `json:"gap"`

	// GradientNorm is ‖∇f(x)‖/‖∇f(0)‖, if the run has a GradientTarget.
	GradientNorm float64 `json:"gradient_norm,omitempty"`

	// These are of the problem's test rows, if it has any: the share whose class is predicted wrongly,
	// under a loss with two classes, and their mean loss without the regulariser.
	TestError float64 `json:"test_error,omitempty"`
	TestLoss  float64 `json:"test_loss,omitempty"`
}

// Goal says when a run ends.
type Goal struct {
	// Optimum is the least value of f, to within Bound.
	Optimum, Bound float64

	// A run has converged at the gap Target or, if it is not 0, at the relative gradient norm GradientTarget.
	Target, GradientTarget float64

	// MayScale lets the monitor replace a Target that is out of scale with the objective.
	MayScale bool

	// MayOvershoot lets the objective rise by any finite amount without the run counting as diverged.
	MayOvershoot bool

	// WhileGaining ends a run once it no longer nears the target.
	WhileGaining bool

	MaxPasses  float64
	MaxSeconds float64       // On a modelled clock; 0 for no limit.
	Timeout    time.Duration // Of real time, evaluation apart; 0 for no limit.
	Checks     float64       // Evaluations in a pass; 0 for one in an epoch.
}

// divergence is how many times its starting value the objective may reach. A logistic loss
// under the implicit regulariser stays finite at any step, so overflow alone would not tell.
const divergence = 3

// Monitor scores a run's iterates, off the clock, and decides when it ends.
type Monitor struct {
	Goal

	// Weights is where a run puts the x to be scored, so in the end it is the trace's last point.
	Weights []float64
	Trace   []Point
	Clock   Clock

	Status   Status // Empty while the run goes on.
	Reason   string
	TimedOut bool

	Proof     *Proof           // Nil unless the run is to find the optimum.
	hindsight *hindsight       // Nil unless it has a target too.
	slopes    func() []float64 // Those of a DualMethod.

	p         *objective.Problem
	evaluator *objective.Evaluator
	tester    *objective.Evaluator // Of the test rows, or nil.
	gradient  []float64            // Nil unless the goal needs it.

	startValue, startNorm float64
	stall                 objective.Stall

	// Rescue, if not nil, is asked before a rise counts as divergence. If it reports that the run has
	// removed a likely cause, the run goes on, and divergence is judged from that height.
	Rescue func() bool
	height float64
}

// newMonitor starts a trace at x = 0.
func newMonitor(p *objective.Problem, goal Goal) *Monitor {
	m := &Monitor{Goal: goal, Weights: machine.Alloc[float64](p.Cols), p: p, evaluator: objective.NewEvaluator(p)}
	if goal.GradientTarget > 0 {
		m.gradient = make([]float64, p.Cols)
	}
	m.startValue, m.startNorm = m.Evaluate()
	m.height = m.startValue
	m.Trace = []Point{{Gap: m.startValue - goal.Optimum}}
	if m.startNorm > 0 {
		m.Trace[0].GradientNorm = 1
	}
	if p.Test != nil {
		m.tester = objective.NewEvaluator(p.Test)
		m.predict(&m.Trace[0])
	}
	return m
}

// NewBlindMonitor returns the monitor of a Stretch, which scores nothing.
func NewBlindMonitor(goal Goal) *Monitor { return &Monitor{Goal: goal, Trace: []Point{{}}} }

// NewMonitor starts a trace at x = 0, where the run has converged if that meets the goal.
// It refuses a target that is finer than the optimum is known.
func NewMonitor(p *objective.Problem, goal Goal) (*Monitor, error) {
	m := newMonitor(p, goal)
	return m, m.begin()
}

// begin settles the target, and judges the start.
func (m *Monitor) begin() error {
	byGradient := m.GradientTarget > 0
	if m.MayScale {
		m.Target = m.scaledTarget(m.startValue)
	}
	if !byGradient && !(m.Bound <= m.Target/10) { // Also if the bound is NaN.
		return fmt.Errorf("the search for the optimum stalled at %.6g, which it can certify only to %.1g, "+
			"too coarse for the target %g; raise lambda or the target, or rescale the data",
			m.Optimum, m.Bound, m.Target)
	}
	if byGradient && m.startNorm == 0 || !byGradient && m.Trace[0].Gap <= m.Target {
		m.End(Converged, "x = 0 is within the target")
	}
	m.stall = objective.Stall{Gain: 0.5, Patience: 1e4}
	return nil
}

// scaledTarget returns the target, unless it is lost in the rounding of a large objective, or is no small part of
// what there is to gain. Then it returns a power of ten that suits the objective's value at the start.
func (g Goal) scaledTarget(start float64) float64 {
	const (
		tooLarge  = 1e5   // An objective whose last digits reach the default target.
		tooLittle = 1e-4  // To gain, for the default target to settle the weights.
		resolved  = 1e-13 // The share of an objective that is safely above its rounding.
		useless   = 1e-6  // A target of this share of the gain would say little.
	)
	// A residual is the difference of two larger numbers, so a close fit has more rounding than its size suggests.
	size, gain := math.Sqrt(start)*math.Sqrt(math.Abs(g.Optimum)), start-g.Optimum
	finest := max(resolved*size, 100*g.Bound)
	var target float64
	switch {
	case gain <= finest && size <= tooLarge: // x = 0 is the optimum.
	case gain < tooLittle && finest < g.Target:
		target = max(g.Target*gain, finest)
	case (size > tooLarge || g.Bound > g.Target/10) && finest <= max(useless*gain, resolved*size):
		target = finest
	}
	if !(target > 0) {
		return g.Target
	}
	return math.Pow10(int(math.Round(math.Log10(target))))
}

// Evaluate returns f at the weights, and the least subgradient's norm if that is the target.
func (m *Monitor) Evaluate() (value, norm float64) {
	value = m.evaluator.Evaluate(m.Weights, m.gradient, nil)
	if m.GradientTarget > 0 {
		m.p.Project(m.Weights, m.gradient)
		norm = floats.Norm(m.gradient, 2)
	}
	return value, norm
}

// Observe scores the weights, adds them to the trace at the given cost, and reports whether the run goes on.
func (m *Monitor) Observe(at Point) bool {
	if m.Proof != nil {
		m.prove(at)
		return m.Status == ""
	}
	value, norm := m.Evaluate()
	if m.GradientTarget > 0 {
		at.GradientNorm = finite(norm / cmp.Or(m.startNorm, 1))
	}
	m.judge(m.record(at, value), value)
	return m.Status == ""
}

// record completes a point, given f at the weights, and adds it to the trace.
func (m *Monitor) record(at Point, value float64) Point {
	at.Gap = finite(value - m.Optimum)
	if m.tester != nil {
		m.predict(&at)
	}
	m.Trace = append(m.Trace, at)
	return at
}

// judge ends the run if the point calls for that.
func (m *Monitor) judge(at Point, value float64) {
	if value > divergence*m.height && !m.MayOvershoot && m.Rescue != nil && m.Rescue() {
		m.height = value
	}
	switch byGradient := m.GradientTarget > 0; {
	case at.Gap == Overflow:
		m.End(Diverged, "the objective overflowed")
	case value > divergence*m.height && !m.MayOvershoot:
		m.End(Diverged, fmt.Sprintf("the objective rose to %.3g times its start", value/m.startValue))
	case byGradient && at.GradientNorm <= m.GradientTarget:
		m.End(Converged, fmt.Sprintf("reached a relative gradient norm of %g", m.GradientTarget))
	case !byGradient && at.Gap <= m.Target:
		m.End(Converged, fmt.Sprintf("reached a gap of %g", m.Target))
	case m.WhileGaining && m.stall.Observe(cmp.Or(at.GradientNorm, at.Gap), at.Passes):
		m.Stalled()
	}
}

// predict scores the weights on the test rows.
func (m *Monitor) predict(at *Point) {
	loss, wrong := m.tester.Predict(m.Weights)
	at.TestLoss, at.TestError = finite(loss), wrong
}

// borrow has evaluations run on a team of threads, as Evaluator.Borrow does.
func (m *Monitor) borrow(size int, team func(task func(member int))) {
	for _, e := range []*objective.Evaluator{m.evaluator, m.tester} {
		if e != nil {
			e.Borrow(size, team)
		}
	}
}

// wants reports whether the monitor cares to see x at the end of an epoch, after so many passes.
func (m *Monitor) wants(passes float64) bool {
	return m.Proof == nil || passes >= m.Proof.nextLook || m.hindsight != nil && !m.hindsight.closed
}

// End keeps the first reason that it is given.
func (m *Monitor) End(status Status, reason string) {
	if m.Status == "" {
		m.Status, m.Reason = status, reason
	}
}

// OutOfPasses ends the run for that reason, unless it has ended.
func (m *Monitor) OutOfPasses() { m.End(Budget, fmt.Sprintf("used its %g passes", m.MaxPasses)) }

// Stalled ends the run because its method can gain no more, unless it has ended.
func (m *Monitor) Stalled() {
	m.End(Budget, fmt.Sprintf("stalled after %.0f passes", m.Trace[len(m.Trace)-1].Passes))
}

// OutOfTime ends the run for its deadline, unless it has ended.
func (m *Monitor) OutOfTime() {
	if m.Status == "" {
		m.TimedOut = true
		m.End(Budget, fmt.Sprintf("hit its deadline of %v", m.Timeout))
	}
}

// PastDeadline reports whether a run whose clock began then has used its real time.
func (m *Monitor) PastDeadline(started time.Time) bool {
	return m.Timeout > 0 && time.Since(started) >= m.Timeout
}

// UntilCheck returns how many visits may follow the given number before the next check.
func (m *Monitor) UntilCheck(visits, perPass int64) int64 {
	if m.Checks == 0 {
		return math.MaxInt64 / 2
	}
	usual := int64(float64(perPass) / max(m.Checks, 1e-6))
	// On large data much happens in a fraction of a pass, so the distance starts short and doubles.
	early := max(visits, perPass/256)
	return max(1, min(usual, early))
}

func finite(v float64) float64 {
	if math.Abs(v) < Overflow {
		return v
	}
	return Overflow
}

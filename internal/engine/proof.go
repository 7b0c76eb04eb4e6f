package engine

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A Proof is the best certificate among the points that a run has shown its monitor.
// How a point was found does not matter to it: the objective alone works out the value and the bound.
type Proof struct {
	objective.Certificate

	start  float64 // f(0).
	enough float64 // A bound that will do although it is not exact.

	improvedAt float64 // The passes at which the bound last halved, or the value fell.
	last       look
	nextLook   float64 // In passes.
}

// A look is the bound at some number of passes.
type look struct{ passes, bound float64 }

// NewProvingMonitor returns a monitor that needs no optimum, so its gaps are the objective's values. It ends a run once
// its Proof is exact, or has stopped improving. The error is objective.ErrScale if the problem overflows at x = 0.
//
// If the goal has a target, the run also stands for one that knew the optimum; see [Monitor.Hindsight].
func NewProvingMonitor(p *objective.Problem, goal Goal) (*Monitor, error) {
	m := newMonitor(p, Goal{MaxPasses: goal.MaxPasses, Checks: goal.Checks, MayOvershoot: true})
	m.gradient = make([]float64, p.Cols)
	m.Proof = &Proof{start: m.startValue, nextLook: 8} // No method is exact in many fewer passes.
	m.Proof.Certificate = objective.Certificate{X: make([]float64, p.Cols), Value: m.startValue, Bound: m.startValue}
	if p.Custom == objective.Hinge {
		m.Proof.enough = max(goal.Target/1000, 1e-13) // Its bound falls only as fast as the weights' error.
	} else {
		m.Proof.Certificate = p.Certificate(m.Proof.X, m.evaluator.Evaluate(m.Proof.X, m.gradient, nil), m.gradient)
	}
	m.Proof.last = look{0, m.Proof.Bound}
	if goal.Target > 0 {
		m.hindsight, m.Proof.nextLook = &hindsight{goal: goal, lowest: m.startValue}, 24
	}
	return m, m.Proof.Check()
}

func (p *Proof) goal() float64 { return max(p.enough, p.Rounding(p.start)) }

// Exact reports whether the bound is lost in the rounding of the value, or is all that was asked for.
func (p *Proof) Exact() bool { return p.Bound <= p.goal() }

// NearlyExact reports whether the bound is so small that the rounding of the gradient may be all that is left of it.
func (p *Proof) NearlyExact() bool { return p.Bound <= 1e4*p.Rounding(p.start) }

// prove is Observe for a monitor with a Proof.
func (m *Monitor) prove(at Point) {
	proof, h := m.Proof, m.hindsight
	looks, dual := at.Passes >= proof.nextLook, m.p.Custom == objective.Hinge
	var gradient []float64
	if looks && !dual {
		gradient = m.gradient
	}
	value := m.evaluator.Evaluate(m.Weights, gradient, nil)
	m.record(at, value)
	if h != nil && h.note(m, value) && !looks { // It seems to have arrived.
		proof.nextLook = at.Passes
	}
	if !looks {
		return
	}
	c := objective.Certificate{X: m.Weights, Value: value}
	if dual {
		c.Bound = max(value-m.evaluator.DualValue(m.slopes()), 0)
	} else {
		c = m.p.Certificate(m.Weights, value, gradient)
		if m.slopes != nil && c.Bound > proof.goal() && at.Passes > slowPasses {
			if bound := m.evaluator.DualBound(m.Weights, m.slopes(), gradient); bound < c.Bound {
				c.Bound = bound
			}
		}
	}
	if !proof.observe(c, at.Passes) {
		m.End(Converged, "can prove no more")
	}
}

// observe takes the certificate of a point, whose X it copies, and reports whether the run should go on.
func (p *Proof) observe(c objective.Certificate, passes float64) bool {
	if c.Bound < p.Bound/2 || c.Value < p.Value-1e-13*math.Abs(p.Value) {
		p.improvedAt = passes
	}
	if c.Bound < p.Bound {
		copy(p.X, c.X)
		p.Value, p.Bound = c.Value, c.Bound
	}

	// A look costs a pass, so the next is where the bound will be exact if it goes on falling as it has.
	wait := passes / 4
	if rate := math.Log(p.last.bound/c.Bound) / (passes - p.last.passes); rate > 0 {
		wait = min(math.Log(c.Bound/p.goal())/rate, passes/2+firstWait)
	}
	p.last, p.nextLook = look{passes, c.Bound}, passes+wait

	patience := 100.0 // Passes without progress that are allowed, beyond as many as came before.
	switch {
	case p.NearlyExact():
		patience = 0
	case p.enough > 0 && p.Bound > 1e-9: // No surer method would go on from here.
		patience = 1e4
	}
	return !p.Exact() && !math.IsNaN(c.Bound) && passes < 2*p.improvedAt+patience
}

// Beyond slowPasses, a second bound is worth its pass.
const slowPasses = 40

// firstWait lets the second look come near the end of an easy problem's run.
const firstWait = 6

package engine

import (
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A Proof is the best certificate among the points that a run has shown its monitor.
// How a point was found does not matter to it: the objective alone works out the value and the bound.
type Proof struct {
	objective.Certificate

	start      float64 // f(0).
	improvedAt float64 // The passes at which the bound last halved, or the value fell.
	last       look
	nextLook   float64 // In passes.
}

// A look is the bound at some number of passes.
type look struct{ passes, bound float64 }

// NewProvingMonitor returns a monitor that needs no optimum. It ends a run once its Proof is exact, or has
// stopped improving. The error is objective.ErrScale if the problem overflows at x = 0.
func NewProvingMonitor(p *objective.Problem, maxPasses float64) (*Monitor, error) {
	const firstLook = 8 // No method is exact in many fewer passes.
	m := newMonitor(p, Goal{MaxPasses: maxPasses, MayOvershoot: true}, true)
	start := p.Certificate(slices.Clone(m.Weights), m.startValue, m.gradient)
	if err := start.Check(); err != nil {
		return nil, err
	}
	m.Proof = &Proof{Certificate: start, start: start.Value, last: look{0, start.Bound}, nextLook: firstLook}
	return m, nil
}

// Exact reports whether the bound is lost in the rounding of the value.
func (p *Proof) Exact() bool { return p.Bound <= p.Rounding(p.start) }

// NearlyExact reports whether the bound is so small that the rounding of the gradient may be all that is left of it.
func (p *Proof) NearlyExact() bool { return p.Bound <= 1e4*p.Rounding(p.start) }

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
		wait = min(math.Log(c.Bound/p.Rounding(p.start))/rate, passes/2+firstWait)
	}
	p.last, p.nextLook = look{passes, c.Bound}, passes+wait

	patience := 100.0 // Passes without progress that are allowed, beyond as many as came before.
	if p.NearlyExact() {
		patience = 0
	}
	return !p.Exact() && !math.IsNaN(c.Bound) && passes < 2*p.improvedAt+patience
}

// firstWait lets the second look come near the end of an easy problem's run.
const firstWait = 6

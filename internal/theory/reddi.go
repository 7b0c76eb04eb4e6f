package theory

import (
	"math"

	"github.com/vrbench/vrbench/solvers"
)

// analysedByReddi reports whether the run has a random snapshot, one frequency
// for all rows, no lost writes, and a known bound on the delay.
func (s Setting) analysedByReddi() bool {
	o := s.Options
	boundedDelay := o.Threads == 1 || o.MaxDelay > 0 && o.Writes != solvers.Racy
	return o.Word("snapshot") == "random" && o.Frequencies == nil && boundedDelay
}

// kappa returns κ, or 0 if all iterates are equally likely to be the snapshot.
func (s Setting) kappa() float64 { return s.Options.Parameter("snapshot_decay") * s.Rows }

// reddi2 is Theorem 2 of Reddi et al., for asynchronous SVRG.
func reddi2(s Setting) float64 {
	eta := s.Options.Step
	tau := float64(s.Options.MaxDelay)
	L := s.Smoothness
	stale := L * s.Delta * tau * tau * eta * eta
	noise := 4 * L * (eta + stale) / (1 - 2*L*stale)
	if !s.analysedByReddi() || s.kappa() != 0 || s.Options.Solver != "svrg" || noise < 0 || noise >= 1 {
		return none
	}
	return (1/(s.Lambda*eta*s.epochSteps()) + noise) / (1 - noise)
}

// A hybridBound says that an epoch of HSAG shrinks f(x̃) − f* + G̃/γ by the factor θ, in expectation.
type hybridBound struct{ theta, gamma float64 }

// hybridTerms are the parts in which Theorems 1 and 3 differ, for given free constants c and β.
type hybridTerms struct{ descent, noise, staleness float64 }

// reddi1 is their Theorem 1, for serial HSAG.
func reddi1(s Setting) hybridBound {
	if !s.analysedByReddi() || s.Options.MaxDelay > 0 || s.kappa() <= 1 {
		return hybridBound{theta: none}
	}
	return s.tightest(s.serialTerms)
}

// serialTerms returns the terms of Theorem 1.
func (s Setting) serialTerms(c, beta float64) hybridTerms {
	eta, L := s.Options.Step, s.Smoothness
	return hybridTerms{
		descent: 2 * c * eta * (1 - L*eta*(1+beta)),
		noise:   2 * L * c * eta * eta * (1 + 1/beta),
	}
}

// reddi3 is their Theorem 3, for asynchronous HSAG.
func reddi3(s Setting) hybridBound {
	if !s.analysedByReddi() || s.kappa() <= 1 {
		return hybridBound{theta: none}
	}
	eta := s.Options.Step
	tau := float64(s.Options.MaxDelay)
	L := s.Smoothness
	// The theorem's limit on the step, which tightens with the delay.
	if eta*eta*12*L*L*s.Delta*tau*tau > math.Pow(1-1/s.kappa(), s.epochSteps()-1) {
		return hybridBound{theta: none}
	}
	return s.tightest(s.delayedTerms)
}

// delayedTerms returns the terms of Theorem 3.
func (s Setting) delayedTerms(c, beta float64) hybridTerms {
	eta := s.Options.Step
	tau := float64(s.Options.MaxDelay)
	L := s.Smoothness
	growth := math.Pow(1-1/s.kappa(), -tau)
	zeta := c*eta*eta + growth*c*L*s.Delta*tau*tau*eta*eta*eta
	return hybridTerms{
		descent:   2*c*eta - 8*zeta*L*(1+beta),
		noise:     8 * zeta * L * (1 + 1/beta),
		staleness: 96 * zeta * L * tau / s.Rows * growth,
	}
}

// tightest returns the least θ over a grid of the free constants.
func (s Setting) tightest(terms func(c, beta float64) hybridTerms) hybridBound {
	// Every c and β that meet the conditions give a valid bound, so a coarse grid only loosens it.
	best := hybridBound{theta: none}
	decay := math.Pow(1-1/s.kappa(), s.epochSteps())
	for c := 1e-9; c < 1e9; c *= 1.1 {
		for beta := 1.001; beta < 1e4; beta *= 1.1 {
			bound := s.hybrid(c, decay, terms(c, beta))
			if bound.theta < best.theta {
				best = bound
			}
		}
	}
	return best
}

// hybrid is the form that Theorems 1 and 3 share. Its decay is (1 − 1/κ)^m.
func (s Setting) hybrid(c, decay float64, t hybridTerms) hybridBound {
	kappa := s.kappa()
	horizon := kappa * (1 - decay)
	gamma := horizon * (t.descent - t.staleness - 1/s.Rows - 2*c/(kappa*s.Lambda))
	if gamma <= 0 || 1/kappa+t.noise+t.staleness > 1/s.Rows {
		return hybridBound{theta: none}
	}
	return hybridBound{theta: max((2*c/s.Lambda*decay+t.noise*horizon)/gamma, decay), gamma: gamma}
}

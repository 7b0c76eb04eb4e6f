// Package theory evaluates the papers' bounds on the factor by which an epoch shrinks the error.
package theory

import (
	"maps"
	"math"
	"slices"

	"github.com/vrbench/vrbench/solvers"
)

// Setting is a run as a theorem sees it.
type Setting struct {
	Rows       float64 // n.
	Smoothness float64 // L.
	Lambda     float64
	Delta      float64 // Δ.
	Options    solvers.Options
}

var theorems = map[string]func(Setting) float64{
	"reddi-1": reddi1,
	"reddi-2": reddi2,
	"reddi-3": reddi3,
	"de-1":    de1,
}

// Names returns the theorems' names.
func Names() []string { return slices.Sorted(maps.Keys(theorems)) }

// Bound returns the theorem's factor, if the setting meets all of its conditions.
func Bound(theorem string, s Setting) (factor float64, applies bool) {
	bound, known := theorems[theorem]
	if !known || s.Options.Sampling != solvers.Uniform || s.Options.Update != solvers.Dense {
		return 0, false
	}
	factor = bound(s)
	return factor, factor > 0 && factor < 1
}

var none = math.Inf(1)

// reddi returns η, m, κ and τ, if the run is one that Reddi et al. analyse: a random
// snapshot, one frequency for all rows, no lost writes, and a known bound on the delay.
func (s Setting) reddi() (eta, m, kappa, tau float64, ok bool) {
	o := s.Options
	ok = o.Snapshot == solvers.RandomIterate && o.Frequencies == nil && (o.Threads == 1 || o.Simulate && o.Writes != solvers.Racy)
	return o.Step, math.Round(o.Epoch * s.Rows), o.SnapshotDecay * s.Rows, float64(o.MaxDelay), ok
}

// reddi1 is Theorem 1 of Reddi et al., for serial HSAG.
func reddi1(s Setting) float64 {
	eta, m, kappa, tau, ok := s.reddi()
	if !ok || tau > 0 || kappa <= 1 {
		return none
	}
	return s.hybrid(m, kappa, func(c, beta float64) (descent, noise, staleness float64) {
		return 2 * c * eta * (1 - s.Smoothness*eta*(1+beta)), 2 * s.Smoothness * c * eta * eta * (1 + 1/beta), 0
	})
}

// reddi3 is their Theorem 3, for asynchronous HSAG.
func reddi3(s Setting) float64 {
	eta, m, kappa, tau, ok := s.reddi()
	L := s.Smoothness
	if !ok || kappa <= 1 || eta*eta*12*L*L*s.Delta*tau*tau > math.Pow(1-1/kappa, m-1) {
		return none
	}
	growth := math.Pow(1-1/kappa, -tau)
	return s.hybrid(m, kappa, func(c, beta float64) (descent, noise, staleness float64) {
		zeta := c*eta*eta + growth*c*L*s.Delta*tau*tau*eta*eta*eta
		return 2*c*eta - 8*zeta*L*(1+beta), 8 * zeta * L * (1 + 1/beta), 96 * zeta * L * tau / s.Rows * growth
	})
}

// hybrid returns the least θ over a grid of the free constants c and β, in the form that Theorems 1 and 3 share.
func (s Setting) hybrid(m, kappa float64, terms func(c, beta float64) (descent, noise, staleness float64)) float64 {
	decay := math.Pow(1-1/kappa, m)
	horizon, least := kappa*(1-decay), none
	for c := 1e-9; c < 1e9; c *= 1.1 {
		for beta := 1.001; beta < 1e4; beta *= 1.1 {
			descent, noise, staleness := terms(c, beta)
			gamma := horizon * (descent - staleness - 1/s.Rows - 2*c/(kappa*s.Lambda))
			if gamma > 0 && 1/kappa+noise+staleness <= 1/s.Rows {
				least = min(least, max((2*c/s.Lambda*decay+noise*horizon)/gamma, decay))
			}
		}
	}
	return least
}

// reddi2 is their Theorem 2, for asynchronous SVRG.
func reddi2(s Setting) float64 {
	eta, m, kappa, tau, ok := s.reddi()
	L := s.Smoothness
	stale := L * s.Delta * tau * tau * eta * eta
	noise := 4 * L * (eta + stale) / (1 - 2*L*stale)
	if !ok || kappa != 0 || s.Options.Solver != "svrg" || noise < 0 || noise >= 1 {
		return none
	}
	return (1/(s.Lambda*eta*m) + noise) / (1 - noise)
}

// de1 is Theorem 1 of De and Goldstein, for CentralVR with replacement.
func de1(s Setting) float64 {
	eta, L := s.Options.Step, s.Smoothness
	if s.Options.Solver != "centralvr" || 2*L*eta >= 1 {
		return none
	}
	return max(1-eta*s.Lambda, 2*L*L*eta/(s.Lambda*(1-2*L*eta)))
}

package theory

import (
	"math"
)

// zhao1 is Theorem 1 of Zhao and Li, for AsySVRG with the last iterate and writes that may be lost.
func zhao1(s Setting) float64 {
	o := s.Options
	boundedDelay := o.Threads == 1 || o.MaxDelay > 0 // Only simulated threads that share x have one.
	if o.Solver != "svrg" || o.Word("snapshot") == "random" || !boundedDelay {
		return none
	}
	eta := o.Step
	tau := float64(o.MaxDelay)
	L := s.Smoothness
	rho := leastRho(eta*L, tau)
	// α is the chance that a write to a coordinate survives those of the other threads.
	alpha := math.Pow(1-o.Overlap, float64(o.Threads-1))
	c2 := eta * eta * (8*tau*L*L*L*eta*rho*rho*geometricSum(rho, tau) + 2*L*L*rho)
	c1 := 1 - alpha*eta*s.Lambda + c2
	if rho == none || c1 >= 1 {
		return none
	}
	return math.Pow(c1, s.epochSteps()) + c2/(1-c1)
}

// leastRho returns the least ρ, to a thousandth, for which some r meets the conditions of their Lemma 2.
// The second condition is the stricter. With A = 9(τ+1)(ηL)²(ρ^(τ+1) − 1)/(ρ − 1) it is
// 1 − 1/r − rA > 1/ρ, and the best r makes its left side 1 − 2√A.
func leastRho(etaL, tau float64) float64 {
	for rho := 1.001; rho < 100; rho *= 1.001 {
		a := 9 * (tau + 1) * etaL * etaL * geometricSum(rho, tau+1)
		if 1-2*math.Sqrt(a) > 1/rho {
			return rho
		}
	}
	return none
}

// geometricSum returns 1 + ρ + ρ² + …, with so many terms.
func geometricSum(rho, terms float64) float64 { return (math.Pow(rho, terms) - 1) / (rho - 1) }

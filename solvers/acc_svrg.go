package solvers

import (
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Accelerated SVRG: Catalyst (see acc_momentum.go) around SVRG, whose steps stay as sparse and as asynchronous as
// they were. The term (κ/2)‖x − y‖² adds κ to λ and −κy to ḡ, and each epoch starts at the new centre y:
//
//	y ← x + β·(x − the end of the epoch before),  x ← y
//	s̃ⱼ ← sⱼ(x) for all rows j
//	m times: x ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx + κ(x − y))
//
// Where λ is so large that an epoch of plain SVRG does well, this is plain SVRG.
var accSVRGMethod = Method{
	Name:        "acc-svrg",
	Summary:     "SVRG under Catalyst with restarts, for a small λ",
	New:         newAccSVRG,
	Step:        accSVRGStep,
	Epoch:       1,
	Sampling:    Permutation,
	Importance:  true,
	Mean:        FixedMean,
	Replicas:    true,
	Splits:      true,
	reformulate: func(e *Engine) *objective.Problem { return e.core.P.Stiffened(svrgProximal(e)) },
	compact:     true,
	ownRow:      true,
}

// accSVRGStep is shorter than SVRG's, because momentum magnifies the noise that an epoch leaves.
func accSVRGStep(s Scale) float64 {
	if extrapolated(s.Options) {
		return svrgStep(s)
	}
	return s.step(1.5, 0.5)
}

// epochStep returns η·m. An epoch takes a direction of curvature h a share 1 − e^(−η·m·h) of its way.
func epochStep(e *Engine) float64 { return e.Options().Step * float64(e.EpochSteps()) }

// svrgProximal returns κ. It can be small, since one epoch from y is by itself much like a proximal step.
func svrgProximal(e *Engine) float64 {
	const leastProgress = 0.15
	if extrapolated(e.Options()) { // That momentum suits so many replicas better.
		return 0
	}
	return max(0, leastProgress/epochStep(e)-e.Lambda())
}

type accSVRG struct {
	svrg
	kappa float64
	outer *catalyst
}

func newAccSVRG(e *Engine) Algorithm {
	// The share of its way that the flattest direction goes in an epoch takes the place of Catalyst's q.
	progress := epochStep(e) * e.Lambda()
	if progress > 0.5 || extrapolated(e.Options()) {
		return &svrg{}
	}
	return &accSVRG{kappa: svrgProximal(e), outer: newCatalyst(e, progress)}
}

func (a *accSVRG) Epoch(e *Engine) {
	if c := a.outer; e.Taken() > 0 {
		box := e.core.P.Reg.Box()
		c.advance(e, func(lo, hi int) {
			for j := lo; j < hi; j++ {
				c.x[j] = box.Clamp(c.Centre[j])
			}
			kernel.Scale(c.Shift[lo:hi], -a.kappa)
		})
		e.AddToMean(c.Shift)
	}
	a.svrg.Epoch(e)
}

package solvers

// sag is SAG (Schmidt, Le Roux and Bach) as a schedule: αᵢ moves just before the step on row i.
var sag = Method{
	Name:       "sag",
	Summary:    "stochastic average gradient",
	Sampling:   Uniform,
	Serial:     true,
	overshoots: true,
	New: func(e *Engine) Algorithm {
		return newFramework(e, schedule{epoch: e.Rows(), onVisit: true, early: true})
	},
	Step: func(s Scale) float64 {
		if s.Options.Sampling == Permutation {
			// Every stored gradient is then about half a pass old, and SAG is gradient descent with that delay.
			return 1 / (float64(s.Rows) * s.meanSmoothness())
		}
		return s.step(1, 0.5)
	},
}

package solvers

// gd is the schedule under which every αᵢ moves at every step, so that a step is the full gradient's.
var gd = Method{
	Name:     "gd",
	Summary:  "gradient descent",
	Sampling: Uniform,
	Serial:   true,
	update:   Dense,
	New: func(e *Engine) Algorithm {
		return newFramework(e, schedule{epoch: 1, groups: everyRow(e, 1)})
	},
	// Anything below 2 over the smoothness of f converges. The margin is for the estimate, which errs downwards.
	Step: func(s Scale) float64 { return 1.7 / (s.p.MeanSmoothness(1, 30) + s.Ridge) },
}

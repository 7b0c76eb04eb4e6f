package solvers

// saga is SAGA (Defazio, Bach and Lacoste-Julien) as a schedule: αᵢ moves with the step on row i.
var saga = Method{
	Name:     "saga",
	Summary:  "SAGA, asynchronous on several threads",
	Sampling: Permutation,
	replicas: changingMean,
	New: func(e *Engine) Algorithm {
		return newFramework(e, schedule{epoch: e.Rows(), onVisit: true})
	},
	Step: func(s Scale) float64 { return s.step(1.5, 0.5) },
}

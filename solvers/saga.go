package solvers

// SAGA (Defazio, Bach and Lacoste-Julien 2014; Reddi et al. 2015, Figure 1). It renews row i's stored slope after
// the step. With the sparse update and compare-and-swap it is ASAGA (Leblond, Pedregosa and Lacoste-Julien),
// and under an L1 term ProxASAGA (Pedregosa, Leblond and Lacoste-Julien 2017).
//
//	x  ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx)
//	ḡ  ← ḡ + (sᵢ(x) − s̃ᵢ)·aᵢ/n
//	s̃ᵢ ← sᵢ(x)
var sagaMethod = Method{
	Name:       "saga",
	Summary:    "SAGA, asynchronous on several threads",
	New:        newSAGA,
	Step:       sagaStep,
	Sampling:   Permutation,
	Importance: true,
	Proximal:   true,
	Replicas:   true,
	Splits:     true,
	ownRow:     true,
}

type saga struct{ perRow float64 }

func newSAGA(e *Engine) Algorithm {
	e.SetStored(e.Rows())
	return &saga{perRow: 1 / float64(e.Rows())}
}

func (s *saga) Epoch(e *Engine) {
	if e.Taken() == 0 {
		e.Refresh() // The table starts with the slopes at x = 0.
	}
	e.Steps(e.Rows())
}

func (s *saga) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (s *saga) Write(t *Thread, i int, slope float64) {
	change := slope - t.Store(i, slope)
	t.Step(i, change, change*s.perRow)
}

func sagaStep(s Scale) float64 { return s.step(1.5, 0.5) }

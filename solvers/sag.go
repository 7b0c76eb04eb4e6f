package solvers

// SAG (Schmidt, Le Roux and Bach 2013; Reddi et al. 2015, Figure 1). It renews row i's stored slope before
// the step, and then follows the mean alone. That biases the step, and lowers its variance.
//
//	ḡ  ← ḡ + (sᵢ(x) − s̃ᵢ)·aᵢ/n
//	s̃ᵢ ← sᵢ(x)
//	x  ← x − η(ḡ + λx)
var sagMethod = Method{
	Name:       "sag",
	Summary:    "stochastic average gradient",
	New:        newSAG,
	Step:       sagStep,
	Sampling:   Uniform,
	Serial:     true,
	Overshoots: true,
	ownRow:     true,
}

type sag struct{ perRow float64 }

func newSAG(e *Engine) Algorithm {
	e.SetStored(e.Rows())
	return &sag{perRow: 1 / float64(e.Rows())}
}

func (s *sag) Epoch(e *Engine) {
	if e.Taken() == 0 {
		e.Refresh() // The table starts with the slopes at x = 0.
	}
	e.Steps(e.Rows())
}

func (s *sag) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (s *sag) Write(t *Thread, i int, slope float64) {
	change := slope - t.Store(i, slope)
	t.Learn(i, change*s.perRow)
	t.Step(i, 0, 0)
}

func sagStep(s Scale) float64 {
	if s.Options.Sampling == Permutation {
		// Every stored gradient is then about half a pass old, and SAG is gradient descent with that delay.
		return 1 / (float64(s.Rows) * s.MeanSmoothness())
	}
	return s.step(1, 0.5)
}

package solvers

// Gradient descent, as the schedule of Reddi et al. (2015, Algorithm 1) that renews every stored slope at every step:
//
//	s̃ⱼ ← sⱼ(x) for all rows j, and so ḡ ← (1/n) Σ sⱼ(x)·aⱼ
//	x  ← x − η(ḡ + λx)
var gdMethod = Method{
	Name:     "gd",
	Summary:  "gradient descent",
	New:      func(*Engine) Algorithm { return gd{} },
	Step:     gdStep,
	Sampling: Uniform,
	Mean:     FixedMean,
	Updates:  []Update{Dense},
	Serial:   true,
	ownRow:   true,
}

type gd struct{}

func (gd) Epoch(e *Engine) {
	e.Refresh()
	e.Steps(1)
}

func (gd) Read(t *Thread, i int) float64 { return t.Slope(i) }

// Write takes the common step. The row's slope has just been stored, so its correction is 0.
func (gd) Write(t *Thread, i int, slope float64) { t.Step(i, slope-t.Stored(i), 0) }

// gdStep stays under 2 over the smoothness of f, below which any step converges.
// The margin is for the power iteration, which errs downwards.
func gdStep(s Scale) float64 {
	const everyRow, iterations = 1, 30
	return 1.7 / (s.p.MeanSmoothness(everyRow, iterations) + s.Ridge)
}

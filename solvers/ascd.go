package solvers

// Asynchronous stochastic coordinate descent (Mania et al. 2015, Algorithm 2). For a random coordinate j,
//
//	xⱼ ← xⱼ − η·d·∇ⱼf(x)
//
// A pass is d steps.
var ascdMethod = Method{
	Name:     "ascd",
	Summary:  "asynchronous stochastic coordinate descent",
	New:      func(e *Engine) Algorithm { return &ascd{d: float64(e.Features())} },
	Step:     ascdStep,
	Sampling: Permutation,
	Kind:     CoordinateSteps,
	Updates:  []Update{Sparse},
	ownRow:   true,
}

type ascd struct{ d float64 }

func (a *ascd) Epoch(e *Engine) { e.Steps(e.Features()) }

func (a *ascd) Read(t *Thread, j int) float64 { return t.partial(j) }

func (a *ascd) Write(t *Thread, j int, partial float64) { t.move(j, -t.Eta()*a.d*partial) }

// ascdStep starts from a coordinate alone, which is stable up to 2 over its curvature. Delays count as for rows.
func ascdStep(s Scale) float64 {
	alone := float64(s.Features) * s.p.CoordinateSmoothness() / 1.5
	delay := float64(s.Options.Threads - 1)
	return 1 / (alone + 2*delay*s.MeanSmoothness())
}

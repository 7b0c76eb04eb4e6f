package solvers

// CentralVR (De and Goldstein 2016, Algorithm 1). It has SAGA's table, but ḡ changes only between epochs.
//
//	n times: x  ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx)
//	         s̃ᵢ ← sᵢ(x)
//	ḡ ← (1/n) Σ s̃ⱼ·aⱼ
//
// The first epoch is plain SGD, which fills the table.
var centralVRMethod = Method{
	Name:       "centralvr",
	Summary:    "CentralVR on one worker",
	New:        newCentralVR,
	Step:       func(s Scale) float64 { return s.step(1.5, 1) },
	Sampling:   Permutation,
	Importance: true,
	Serial:     true,
	ownRow:     true,
}

type centralVR struct {
	// meanChange is the table's mean less ḡ. The paper's running average is the same under
	// permutation sampling, but with replacement it is not, and does not converge.
	meanChange []float64
	perRow     float64
	filled     bool // The first epoch is over.
}

func newCentralVR(e *Engine) Algorithm {
	e.SetStored(e.Rows())
	return &centralVR{meanChange: make([]float64, e.Features()), perRow: 1 / float64(e.Rows())}
}

func (c *centralVR) Epoch(e *Engine) {
	e.Steps(e.Rows())
	e.AddToMean(c.meanChange)
	clear(c.meanChange)
	c.filled = true
}

func (c *centralVR) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (c *centralVR) Write(t *Thread, i int, slope float64) {
	change := slope - t.Store(i, slope)
	t.core.P.Add(i, c.meanChange, change*c.perRow) // One thread has it, so it needs no guard.
	if c.filled {
		t.Step(i, change, 0)
	} else {
		t.Step(i, slope, 0)
	}
}

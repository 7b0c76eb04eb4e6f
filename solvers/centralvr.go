package solvers

// centralVR is Algorithm 1 of De and Goldstein: SAGA's table, with a ḡ that changes only
// between epochs. The first epoch is plain SGD, which fills the table.
var centralVR = Method{
	Name:     "centralvr",
	Summary:  "CentralVR on one worker",
	Sampling: Permutation,
	Serial:   true,
	New: func(e *Engine) Algorithm {
		e.stored = e.Rows()
		return &central{change: make([]float64, e.p.Cols), perRow: 1 / float64(e.Rows())}
	},
	Step: func(s Scale) float64 { return s.step(1.5, 1) },
}

type central struct {
	// change is the table's mean less ḡ. The paper's running average is the same under
	// permutation sampling, but with replacement it is not, and does not converge.
	change  []float64
	perRow  float64
	started bool
}

func (c *central) Epoch(e *Engine) {
	e.Steps(e.Rows())
	e.threads[0].x.AddMean(c.change, 0, len(c.change))
	clear(c.change)
	c.started = true
}

func (c *central) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (c *central) Write(t *Thread, i int, slope float64) {
	change := slope - t.Store(i, slope)
	t.p.Add(i, c.change, change*c.perRow)
	if c.started {
		slope = change
	}
	t.Step(i, slope, 0)
}

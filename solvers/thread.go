package solvers

import (
	"github.com/vrbench/vrbench/internal/iterate"
	"github.com/vrbench/vrbench/internal/kernel"
	"github.com/vrbench/vrbench/internal/objective"
	"github.com/vrbench/vrbench/internal/threads"
)

// Thread is one thread's access to a run's state, under the run's update rule and write policy.
//
// The gradient of row i's loss is a slope times the row aᵢ, so one number stands for it.
type Thread struct {
	_      threads.Pad
	id     int
	p      *objective.Problem
	x      iterate.Iterate
	access iterate.Access
	table  []float64
	shard  shard
	batch  int // Steps between looks at the deadline.
	eta    float64

	taken    int64
	recalled int64 // Stored gradients that the papers would compute again.
	storing  bool  // Steps write the table.
	_        threads.Pad
}

// Slope returns the slope of row i's loss at the present x.
func (t *Thread) Slope(i int) float64 { return t.p.Slope(i, t.x.Margin(i)) }

// Stored returns row i's slope as of the last Refresh. It counts as a gradient
// evaluation, as in the papers, where SVRG keeps the snapshot and not its slopes.
func (t *Thread) Stored(i int) float64 {
	t.recalled++
	return t.table[i]
}

// Store replaces row i's stored slope and returns the old one. No two threads get the same old one.
func (t *Thread) Store(i int, slope float64) float64 {
	t.storing = true
	return t.swap(&t.table[i], slope)
}

func (t *Thread) swap(stored *float64, slope float64) float64 {
	if t.access.AtomicMean {
		return kernel.Swap(stored, slope)
	}
	old := *stored
	*stored = slope
	return old
}

// Step sets x to x − η·(slope·aᵢ + ḡ + the regulariser's gradient), and then ḡ to ḡ + learn·aᵢ.
func (t *Thread) Step(i int, slope, learn float64) { t.x.Step(i, t.eta, slope, learn) }

package solvers

import (
	"github.com/vrbench/vrbench/internal/engine/sample"
)

// HSAG (Reddi et al. 2015, Figure 2). The rows in a set S follow SAGA's schedule,
// and each other row follows SVRG's, at a frequency of its own.
//
//	x ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx)
//	if i is in S:                                s̃ᵢ ← sᵢ(x)
//	for each j not in S, every so many steps:    s̃ⱼ ← sⱼ(x)
//
// ḡ follows every change of a stored slope.
var hsagMethod = Method{
	Name:       "hsag",
	Summary:    "hybrid of SAGA on some rows and SVRG on the rest",
	New:        newHSAG,
	Step:       sagaStep,
	Epoch:      2,
	Sampling:   Permutation,
	Importance: true,
	Parameters: append([]Parameter{
		{Name: "saga_share", Usage: "the share of the rows in S", Default: 0.5, Max: 1}, frequencies,
	}, snapshotParameters...),
	Check:  checkHSAG,
	ownRow: true,
}

var frequencies = Parameter{
	Name: "frequencies", Usage: "in place of the share, each row's steps between refreshes, or 0 if it is in S",
}

type hsag struct {
	inS       []bool
	groups    []rowGroup // The rows outside S.
	perRow    float64
	snapshots snapshots
}

// A rowGroup is the rows whose slopes are renewed every so many steps.
type rowGroup struct {
	every int64
	rows  sample.Shard
}

func newHSAG(e *Engine) Algorithm {
	h := &hsag{inS: make([]bool, e.Rows()), perRow: 1 / float64(e.Rows()), snapshots: newSnapshots(e)}
	frequency := hsagFrequencies(e)
	groupOf := map[int]int{}
	sizeOfS := 0
	for i := range h.inS {
		every := frequency(i)
		if every == 0 {
			h.inS[i] = true
			sizeOfS++
			continue
		}
		k, known := groupOf[every]
		if !known {
			k = len(h.groups)
			groupOf[every] = k
			h.groups = append(h.groups, rowGroup{every: int64(every)})
		}
		h.groups[k].rows = h.groups[k].rows.With(i, i+1)
	}
	e.SetStored(sizeOfS)
	return h
}

// hsagFrequencies returns a function for a row's steps between refreshes, which is 0 if the row is in S.
func hsagFrequencies(e *Engine) func(i int) int {
	o, epoch := e.Options(), e.EpochSteps()
	if o.Frequencies != nil {
		return func(i int) int { return o.Frequencies[i] }
	}
	share := o.Parameter("saga_share")
	return func(i int) int {
		// S is evenly spaced: it has the rows at which i·share passes a whole number.
		if int(float64(i+1)*share) > int(float64(i)*share) {
			return 0
		}
		return epoch
	}
}

func (h *hsag) Epoch(e *Engine) {
	if e.Taken() == 0 {
		e.Refresh() // The table starts with the slopes at x = 0.
	}
	h.snapshots.runEpoch(e, func(steps int) { h.advance(e, steps) })
}

// advance takes steps, and stops for each group's refresh as it falls due.
func (h *hsag) advance(e *Engine, steps int) {
	end := e.Taken() + int64(steps)
	for e.Taken() < end && !e.Ended() {
		now, next := e.Taken(), end
		for _, g := range h.groups {
			if now > 0 && now%g.every == 0 {
				e.core.Refresh(g.rows)
			}
			next = min(next, (now/g.every+1)*g.every)
		}
		e.Steps(int(next - now))
	}
}

func (h *hsag) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (h *hsag) Write(t *Thread, i int, slope float64) {
	if h.inS[i] {
		change := slope - t.Store(i, slope)
		t.Step(i, change, change*h.perRow)
	} else {
		t.Step(i, slope-t.Stored(i), 0)
	}
}

func checkHSAG(o Options) error {
	if _, shared := o.Parameters["saga_share"]; shared && o.Frequencies != nil {
		return refuse("frequencies", "frequencies needs saga_share to be left out")
	}
	return nil
}

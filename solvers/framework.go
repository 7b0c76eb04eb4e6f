package solvers

import "math"

// framework is Algorithm 1 of Reddi et al.,
//
//	x ← x − η(∇fᵢ(x) − ∇fᵢ(αᵢ) + (1/n) Σ ∇fⱼ(αⱼ)),
//
// where a schedule says when each αᵢ moves to x. GD, SAG, SAGA, SVRG and HSAG differ in that alone.
// All αᵢ start at x = 0, and the regulariser's gradient is taken at x, outside the table.
type framework struct {
	schedule
	perRow   float64
	clock    int64     // Steps so far.
	snapshot []float64 // The randomly chosen iterate.
}

type schedule struct {
	epoch int // In steps.

	// onVisit says that αᵢ moves whenever row i is sampled: for all rows, or for those marked in inS.
	onVisit bool
	inS     []bool

	// early moves it before the step rather than after, which is SAG's bias.
	early bool

	groups []group
}

// group is a set of rows whose αᵢ move every so many steps.
type group struct {
	every int64
	rows  shard
}

func everyRow(e *Engine, steps int) []group { return []group{{int64(steps), shard{{0, e.Rows()}}}} }

func newFramework(e *Engine, s schedule) Algorithm {
	e.stored = e.Rows()
	for _, g := range s.groups {
		e.stored -= g.rows.size()
	}
	f := &framework{schedule: s, perRow: 1 / float64(e.Rows())}
	if e.options.Snapshot == RandomIterate {
		f.snapshot = make([]float64, e.p.Cols)
	}
	return f
}

func (f *framework) Read(t *Thread, i int) float64 { return t.Slope(i) }

func (f *framework) Write(t *Thread, i int, slope float64) {
	switch {
	case !f.onVisit || f.inS != nil && !f.inS[i]:
		t.Step(i, slope-t.Stored(i), 0)
	case f.early:
		t.x.Learn(i, (slope-t.Store(i, slope))*f.perRow)
		t.Step(i, 0, 0)
	default:
		change := slope - t.Store(i, slope)
		t.Step(i, change, change*f.perRow)
	}
}

func (f *framework) Epoch(e *Engine) {
	if e.options.Snapshot != RandomIterate {
		f.advance(e, f.epoch)
		return
	}
	chosen, x := f.chooseIterate(e), e.threads[0].x
	f.advance(e, chosen)
	x.Get(f.snapshot)
	if f.advance(e, f.epoch-chosen); !e.ended() {
		x.Set(f.snapshot)
		e.moved = true
	}
}

// advance takes steps, stopping for each refresh that falls due.
func (f *framework) advance(e *Engine, steps int) {
	for end := f.clock + int64(steps); f.clock < end && !e.ended(); {
		next, fresh := end, f.clock == 0
		if fresh {
			e.Refresh()
		}
		for _, g := range f.groups {
			if !fresh && f.clock%g.every == 0 {
				e.refresh(g.rows)
			}
			next = min(next, (f.clock/g.every+1)*g.every)
		}
		e.Steps(int(next - f.clock))
		f.clock = next
	}
}

// chooseIterate returns after how many of the epoch's steps, from 0 to m − 1, the snapshot is taken.
func (f *framework) chooseIterate(e *Engine) int {
	kappa := e.options.SnapshotDecay * float64(e.Rows())
	if kappa == 0 {
		return e.rng.IntN(f.epoch)
	}
	// The distance from the end is geometric, cut off at the epoch's length.
	logRatio := math.Log1p(-min(1/kappa, 1))
	back := math.Log1p(e.rng.Float64()*math.Expm1(float64(f.epoch)*logRatio)) / logRatio
	return max(0, f.epoch-1-int(back))
}

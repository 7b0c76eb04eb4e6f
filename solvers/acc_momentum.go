package solvers

import (
	"github.com/vrbench/vrbench/internal/engine"
)

// catalyst is the outer loop of Lin, Mairal and Harchaoui (2015). An inner method spends an epoch on
//
//	f(x) + (κ/2)‖x − y‖²,
//
// which is better conditioned than f, and momentum then moves y.
type catalyst struct {
	*engine.Momentum
	x []float64 // The end of the last epoch, for the method to change.
}

func newCatalyst(e *Engine, q float64) *catalyst {
	m := engine.NewMomentum(e.Features(), e.options.Threads, e.core.OverFeatures)
	m.ForCatalyst(q)
	return &catalyst{m, make([]float64, e.Features())}
}

// advance recentres after an epoch, and sets x to c.x as adjust leaves it.
func (c *catalyst) advance(e *Engine, adjust func(lo, hi int)) {
	e.CopyX(c.x)
	c.Recentre(c.x, adjust)
	e.SetX(c.x)
}

// extrapolated reports whether a method whose epochs depend on x alone gets momentum on its replicas.
// That wins back much of what cautious weights cost more than two.
func extrapolated(o Options) bool { return o.Writes == Replica && o.Threads > 2 }

// extrapolation returns what carries the replicas' merged features, which are so many, on from epoch to epoch.
// It leaves them alone once the method has set x itself.
func (e *Engine) extrapolation(length int) func(x []float64) {
	threads, box := e.options.Threads, e.core.P.Reg.Box()
	m := engine.NewMomentum(length, threads, func(work engine.RangeWork) {
		e.core.Each(func(thread int) {
			lo, hi := engine.Portion(length, thread, threads)
			work(thread, lo, hi)
		})
	})
	return func(x []float64) {
		if e.core.WasSet {
			return
		}
		m.Recentre(x, func(lo, hi int) {
			for k := lo; k < hi; k++ {
				m.Centre[k] = box.Clamp(m.Centre[k])
				x[k] = m.Centre[k]
			}
		})
	}
}

package engine

import "gonum.org/v1/gonum/floats"

// extrapolation carries the merged x on from epoch to epoch by Nesterov's rule, with the adaptive
// restart of O'Donoghue and Candès. It wins back much of what cautious weights cost many replicas.
type extrapolation struct {
	previous, start []float64 // Where the last epoch ended, and where this one began.
	agreements      []float64 // By thread.
	age             float64   // Epochs since the last restart.
}

func newExtrapolation(features, threads int) *extrapolation {
	return &extrapolation{
		previous:   make([]float64, features),
		start:      make([]float64, features),
		agreements: make([]float64, threads),
	}
}

// apply moves x, where an epoch has ended, on to where the next should start.
func (m *extrapolation) apply(e *Engine, x []float64) {
	// Start afresh if this epoch's steps went against the move since the last epoch's end.
	e.each(func(t *Thread) {
		lo, hi := portion(len(x), t.ID, len(e.threads))
		var sum float64
		for k := lo; k < hi; k++ {
			sum += (x[k] - m.start[k]) * (x[k] - m.previous[k])
		}
		m.agreements[t.ID] = sum
	})
	if floats.Sum(m.agreements) < 0 {
		m.age = 0
	}

	// The momentum is 0 after a restart, and grows towards 1.
	beta := m.age / (m.age + 3)
	m.age++
	e.split(len(x), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			m.start[k] = e.P.Reg.Box().Clamp(x[k] + beta*(x[k]-m.previous[k]))
			m.previous[k] = x[k]
			x[k] = m.start[k]
		}
	})
}

package solvers

import "gonum.org/v1/gonum/floats"

// momentum extrapolates the merged x from epoch to epoch by Nesterov's rule, with the adaptive
// restart of O'Donoghue and Candès. It wins back much of what cautious weights cost many replicas.
type momentum struct {
	previous, start []float64 // Where the last epoch ended, and where this one began.
	agreements      []float64 // By thread.
	age             float64
}

func (m *momentum) extrapolate(e *Engine, x []float64) {
	parts, agreements := len(e.threads), m.agreements
	e.each(func(t *Thread) {
		var sum float64
		for k, hi := portion(len(x), t.id, parts); k < hi; k++ {
			sum += (x[k] - m.start[k]) * (x[k] - m.previous[k])
		}
		agreements[t.id] = sum
	})
	if floats.Sum(agreements) < 0 {
		m.age = 0
	}
	beta := m.age / (m.age + 3)
	m.age++
	e.split(len(x), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			m.start[k] = e.p.Box.Clamp(x[k] + beta*(x[k]-m.previous[k]))
			m.previous[k], x[k] = x[k], m.start[k]
		}
	})
}

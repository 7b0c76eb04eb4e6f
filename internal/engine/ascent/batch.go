package ascent

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

const mostBatch = 16

// A batcher is a worker's room for its steps.
type batcher struct {
	heads                        [mostBatch]*head
	margins, logits, exps, moves [mostBatch]float64
	moved                        [mostBatch]kernel.Packed
}

// look returns the heads and the margins of the first so many rows.
func (w *worker) look(coming []kernel.Packed, size int) ([]*head, []float64) {
	w.m.dots(coming, w.u, w.margins[:size])
	for k, row := range coming[:size] {
		w.heads[k] = w.m.head(row)
	}
	return w.heads[:size], w.margins[:size]
}

// step gives each of the first so many rows the slope that it would have if it moved alone, and moves u for all.
func (w *worker) step(coming []kernel.Packed, size int) {
	p := w.m.p
	rows, margins := w.look(coming, size)
	eta := w.m.eta() * w.m.magnified
	switch dual, svm := p.SVMDual(); {
	case p.Logistic:
		w.solveLogistic(rows, eta)
	case w.m.shrink != nil:
		w.m.shrink.solve(rows, margins, w.moves[:size])
	case svm:
		for k, r := range rows {
			w.moves[k] = -r.label * dual.Ascend(-r.label*r.slope, r.label*margins[k], eta*r.norm)
		}
	default: // Exact where the loss has its greatest curvature, and elsewhere on the safe side.
		curvature := eta * p.MaxCurvature()
		for k, r := range rows {
			w.moves[k] = r.slope + (p.SlopeFor(r.label, margins[k])-r.slope)/(1+curvature*r.norm)
		}
	}

	count, squares := 0, 0.0
	for k, r := range rows {
		change := w.moves[k] - r.slope
		r.slope, squares = w.moves[k], squares+change*change
		w.moves[count], w.moved[count] = -eta*change, coming[k]
		if change != 0 {
			count++
		}
	}
	w.change += squares
	w.m.add(w.moved[:count], w.u, w.moves[:count])
}

// solveLogistic sets moves to the rows' new slopes. For most rows, two steps of Newton's method from the last solution
// are enough, and share one exponential.
func (w *worker) solveLogistic(rows []*head, eta float64) {
	const linear = 0.5 // The longest step of the logit over which the slope is taken as linear.
	exps := w.exps[:len(rows)]
	for k, r := range rows {
		size := -r.label * r.slope
		w.logits[k] = r.logit - (r.logit-r.label*w.margins[k])/(1+eta*r.norm*size*(1-size))
		exps[k] = w.logits[k]
	}
	kernel.Exps(exps)
	for k, r := range rows {
		q, size := eta*r.norm, 1/(1+exps[k])
		curvature := size * (1 - size)
		step := (w.logits[k] - r.label*w.margins[k] - q*(size+r.label*r.slope)) / (1 + q*curvature)
		if math.Abs(step) < linear {
			w.moves[k], r.logit = -r.label*(size+curvature*step), w.logits[k]-step
			continue
		}
		slope, margin := kernel.SolveLogistic(w.margins[k], q, r.label, r.slope, r.label*r.logit)
		w.moves[k], r.logit = slope, r.label*margin
	}
}

// dots sets each margin to that of its row, at the x that u stands for. Any further rows are prefetched.
func (m *Method) dots(rows []kernel.Packed, u, margins []float64) {
	if !m.inPlace {
		kernel.PackedDots(u, m.words, rows, margins, m.threshold())
		return
	}
	for k := range margins {
		if ahead := k + kernel.PackedAhead/2; ahead < len(rows) {
			kernel.PrefetchRow(nil, &m.words[rows[ahead].Start], kernel.PackedHead)
			m.p.Prefetch(int(rows[ahead].Start / kernel.PackedHead))
		}
		margins[k] = m.p.Dot(int(rows[k].Start/kernel.PackedHead), u)
	}
}

// add adds a multiple of each row to u.
func (m *Method) add(rows []kernel.Packed, u, multiples []float64) {
	if !m.inPlace {
		kernel.PackedAxpys(u, m.words, rows, multiples)
		return
	}
	for k, row := range rows {
		m.p.Add(int(row.Start/kernel.PackedHead), u, multiples[k])
	}
}

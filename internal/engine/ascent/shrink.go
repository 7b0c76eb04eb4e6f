package ascent

import (
	"math"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// A shrinker runs the passes under the hinge loss, where most rows end at a bound of their α = −b·s̃. As in LIBLINEAR
// (Hsieh et al. 2008), it sets aside those that press on one, and looks at them again only now and then.
type shrinker struct {
	m *Method

	// A violation is the size of a row's projected gradient.
	violation, last float64 // The greatest in this sweep, and in the one before.
	goal            float64 // The one at which the rows that are set aside are due.
	work            float64 // In passes, since they were last looked at.

	aside  []kernel.Packed // Room for those rows.
	stays  []bool          // For each row that has been observed.
	active []uint64        // Room for a bit at each active row's start, over its least length.

	slow int // The sweeps in a row that have gained little.
	face faceSolver
}

func newShrinker(m *Method) *shrinker {
	return &shrinker{m: m, violation: math.Inf(1), goal: 1}
}

// iterate does about half a pass of work or more.
func (s *shrinker) iterate() bool {
	const (
		tightening = 0.3 // Of the goal, from one look at all rows to the next.
		mostWork   = 8   // Between two such looks, in units of their cost.

		// Conjugate gradients lose a row at each bound that they meet, so they are a last resort.
		slowSweeps, fewRows, patience = 3, 2000, 100
	)
	m, w := s.m, s.m.workers[0]
	for done := 0.0; done < 0.5; {
		share := float64(len(m.order)+1) / float64(len(m.rows)+1)
		if !m.e.Share(share, s.sweep) {
			return done > 0
		}
		if s.slow >= slowSweeps && len(m.order) < fewRows && m.e.Passes() > patience {
			share += s.face.solve(w)
		}
		done, s.work = done+share, s.work+share
		rest := 1 - float64(len(m.order))/float64(len(m.rows))
		if s.violation <= s.goal || s.work >= mostWork*rest {
			m.e.Share(rest, s.recall)
			done, s.work, s.goal = done+rest, 0, tightening*s.violation
		}
	}
	return true
}

func (s *shrinker) sweep() {
	m := s.m
	s.last, s.violation = s.violation, 0
	m.sweep()
	if s.slow++; m.change < 0.6*m.earlier[1] {
		s.slow = 0
	}
	m.order = s.staying(m.order, m.order[:0])
}

// staying appends those of the rows that have just been observed which are to be active.
func (s *shrinker) staying(rows, active []kernel.Packed) []kernel.Packed {
	for k, stays := range s.stays {
		if stays {
			active = append(active, rows[k])
		}
	}
	s.stays = s.stays[:0]
	return active
}

// solve gives the rows their new slopes. Rows that are much alike trade α in many small steps, all one way. So a row
// that keeps its direction goes further and further beyond its own optimum, though never twice as far.
// Its logit counts those steps, with their sign.
func (s *shrinker) solve(rows []*head, margins, slopes []float64) {
	s.observe(rows, margins)
	dual, _ := s.m.p.SVMDual()
	eta := s.m.eta()
	for k, r := range rows {
		agreement := r.label * margins[k]
		direction := math.Copysign(1, 1-agreement)
		streak := max(0, r.logit*direction)
		r.logit = direction * (streak + 1)
		beyond := max(0, 0.95*(streak-1)/(streak+1))
		slopes[k] = -r.label * dual.Ascend(-r.label*r.slope, agreement, eta*r.norm/(1+beyond))
	}
}

// observe notes which rows press on their bound, by much more than any is off.
func (s *shrinker) observe(rows []*head, margins []float64) {
	hard := min(s.last/20, 1)
	for k, r := range rows {
		alpha, gradient := -r.label*r.slope, 1-r.label*margins[k]
		presses := alpha == 0 && gradient < 0 || alpha == 1 && gradient > 0
		if !presses {
			s.violation = max(s.violation, math.Abs(gradient))
		}
		s.stays = append(s.stays, !presses || math.Abs(gradient) <= hard)
	}
}

// recall makes the rows active again that no longer press on their bound.
func (s *shrinker) recall() {
	m, w := s.m, s.m.workers[0]
	s.last = s.violation

	// In the data's order they come from memory faster.
	s.aside, s.active = s.aside[:0], append(s.active[:0], make([]uint64, len(m.words)/kernel.PackedHead/64+1)...)
	for _, row := range m.order {
		s.active[row.Start/kernel.PackedHead/64] |= 1 << (row.Start / kernel.PackedHead % 64)
	}
	for _, row := range m.rows {
		if s.active[row.Start/kernel.PackedHead/64]>>(row.Start/kernel.PackedHead%64)&1 == 0 {
			s.aside = append(s.aside, row)
		}
	}
	for k := 0; k < len(s.aside); k += mostBatch {
		s.observe(w.look(s.aside[k:], min(mostBatch, len(s.aside)-k)))
	}
	m.order = s.staying(s.aside, m.order)
}

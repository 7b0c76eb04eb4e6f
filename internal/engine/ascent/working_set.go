package ascent

import (
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/machine"
)

// A workingSet chooses the features that are in the copy, under an L1 term. A feature's weight is 0 unless the size of
// vⱼ = −(1/n) Σ s̃ᵢ·aᵢⱼ exceeds w. So a pass over all of the data now and then finds those that are near that,
// as in celer (Massias, Gramfort and Salmon 2018), and the other passes see no others.
// The slopes carry over from set to set.
type workingSet struct {
	m *Method

	sums    [][]float64 // By worker, its rows' part of v. The first ends with the whole.
	numbers []int32     // Each feature's place in the copy, or −1.

	reviewed    bool
	passes, due int // Since the last review, and between two.
}

// These are shares of w. A set has the features whose v is near it. The first review, when v is still rough,
// also renews the set for those that are likely to pass it.
const nearAtFirst, nearLater, likely = 0.4, 0.5, 0.8

const firstDue = 3

func newWorkingSet(m *Method) *workingSet {
	p := m.p
	s := &workingSet{
		m: m, sums: make([][]float64, len(m.workers)), numbers: machine.Uncleared[int32](p.Cols), due: firstDue,
	}
	m.each(func(w *worker) { s.sums[w.id] = machine.Alloc[float64](p.Cols) })

	// At x = 0 the slopes are still 0, so the first choice goes by the loss's own.
	m.e.Share(1, func() {
		slopes := make([]float64, p.N)
		for i := range slopes {
			slopes[i] = p.Slope(i, 0)
		}
		s.sum(slopes)
	})
	near := nearAtFirst * p.Reg.L1()
	s.copy(s.choose(func(j int) bool { return math.Abs(s.sums[0][j]) > near }))
	return s
}

// sum works v out, for some slopes.
func (s *workingSet) sum(slopes []float64) {
	p := s.m.p
	s.m.e.OverRows(func(thread, lo, hi int) {
		clear(s.sums[thread])
		p.AddAll(lo, hi, slopes, s.sums[thread])
	})
	s.m.e.OverFeatures(func(_, lo, hi int) {
		for _, other := range s.sums[1:] {
			kernel.Combine(s.sums[0][lo:hi], 1, other[lo:hi], 1)
		}
		kernel.Scale(s.sums[0][lo:hi], -1/float64(p.N))
	})
}

// choose returns the features that are wanted, in order.
func (s *workingSet) choose(wanted func(j int) bool) []int32 {
	found := make([][]int32, len(s.sums))
	s.m.e.OverFeatures(func(thread, lo, hi int) {
		var own []int32
		for j := lo; j < hi; j++ {
			if wanted(j) {
				own = append(own, int32(j))
			}
		}
		found[thread] = own
	})
	return slices.Concat(found...)
}

// review renews the set if that is due, and it lacks a feature. It reports false if the run is over.
func (s *workingSet) review() bool {
	m := s.m
	if s.passes++; s.passes <= s.due {
		return true
	}
	if !m.e.Share(1, func() { s.sum(m.Slopes()) }) {
		return false
	}
	v, l1, old := s.sums[0], m.p.Reg.L1(), m.workers[0]
	near, threshold := nearLater*l1, m.threshold()
	features := s.choose(func(j int) bool {
		return math.Abs(v[j]) > near || s.numbers[j] >= 0 && math.Abs(old.u[s.numbers[j]]) > threshold
	})
	needed := l1
	if !s.reviewed {
		needed *= likely
	}
	lacking := slices.ContainsFunc(features, func(j int32) bool { return s.numbers[j] < 0 && math.Abs(v[j]) > needed })
	s.reviewed = true
	s.passes = 1
	if !lacking {
		s.due *= 2
		return true
	}

	// Catalyst begins again, with y at x.
	lambda, ridge := m.p.Reg.Convexity(), m.ridge
	u, x := make([]float64, len(features)), make([]float64, len(features))
	for k, j := range features {
		if s.numbers[j] >= 0 {
			x[k] = kernel.Soft(old.u[s.numbers[j]], threshold)
		}
		u[k] = (v[j] + (ridge-lambda)*x[k]) / ridge
	}
	s.copy(features)
	m.each(func(w *worker) {
		copy(w.u, u)
		copy(w.base, u)
	})
	if m.outer != nil {
		m.outer = newCatalyst(m, x)
	}
	return true
}

// copy gives the workers their rows with only those features.
func (s *workingSet) copy(features []int32) {
	m := s.m
	m.e.OverFeatures(func(_, lo, hi int) {
		for j := lo; j < hi; j++ {
			s.numbers[j] = -1
		}
	})
	for k, j := range features {
		s.numbers[j] = int32(k)
	}
	m.features, m.first = features, 0
	var heads []head
	if m.rows != nil {
		heads = make([]head, len(m.rows))
		m.e.OverRows(func(_, lo, hi int) {
			for i := lo; i < hi; i++ {
				heads[i] = *m.head(m.rows[i])
			}
		})
	}
	m.copyRows(s.numbers, heads)
	m.shareAll(len(features))
}

package theory

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// de1 is Theorem 1 of De and Goldstein, for CentralVR with replacement.
func de1(s Setting) float64 {
	eta, L := s.Options.Step, s.Smoothness
	if s.Options.Solver != "centralvr" || 2*L*eta >= 1 {
		return none
	}
	return max(1-eta*s.Lambda, 2*L*L*eta/(s.Lambda*(1-2*L*eta)))
}

// frozenCentralVR is CentralVR as the proof has it: rows are drawn with replacement, and the
// steps of an epoch all use the table as it stood when the epoch began. The theorem states
//
//	‖x' − x*‖² + c·(mean gap of the epoch's iterates) ≤ α·(‖x − x*‖² + c·(mean gap of the table's points))
//
// in expectation, for an epoch from x to x' and c = 2nη(1 − 2Lη).
type frozenCentralVR struct {
	*problem
	eta, c float64
	table  *table
	gaps   []float64 // At the table's points.
}

// newFrozenCentralVR fills the table by a pass of plain SGD.
func newFrozenCentralVR(p *problem, s Setting) algorithm {
	eta := s.Options.Step
	v := &frozenCentralVR{
		problem: p, eta: eta, c: 2 * s.Rows * eta * (1 - 2*s.Smoothness*eta),
		table: newTable(p), gaps: make([]float64, p.N),
	}
	for _, i := range p.rng.Perm(p.N) {
		v.table.move(i, slices.Clone(p.x))
		v.gaps[i] = p.gap(p.x)
		floats.AddScaled(p.x, -eta, v.table.gradients[i])
	}
	p.count(p.N, 0)
	return v
}

func (v *frozenCentralVR) epoch() float64 {
	n := float64(v.N)
	before := v.squaredDistance(v.x) + v.c*floats.Sum(v.gaps)/n

	// The table moves only after the epoch, each row to the point of its last visit.
	visitedAt := make([][]float64, v.N)
	var gapSum float64
	for range v.N {
		i := v.rng.IntN(v.N)
		visitedAt[i] = slices.Clone(v.x)
		v.gaps[i] = v.gap(v.x)
		gapSum += v.gaps[i]
		floats.AddScaled(v.x, -v.eta, v.table.direction(i, v.x))
	}
	for i, point := range visitedAt {
		if point != nil {
			v.table.move(i, point)
		}
	}
	v.count(v.N, 0)

	after := v.squaredDistance(v.x) + v.c*gapSum/n
	return after / before
}

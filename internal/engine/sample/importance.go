package sample

import (
	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Importance is unequal chances for the rows. Walker's alias method draws by them in constant time.
type Importance struct {
	// Weights has 1/(n·pᵢ) for each row's chance pᵢ. A term that is multiplied by it has its plain mean.
	Weights []float64

	slots []slot
}

// A slot gives its own row with some chance, and else another.
type slot struct {
	chance float64
	other  int32
}

// NewImportance returns chances in proportion to each row's smoothness plus a constant.
func NewImportance(p *objective.Problem, constant float64) *Importance {
	m := &Importance{Weights: make([]float64, p.N), slots: make([]slot, p.N)}
	for i := range m.Weights {
		m.Weights[i] = p.RowSmoothness(i, i+1) + constant
	}
	mean := floats.Sum(m.Weights) / float64(p.N)
	var under, over []int32
	for i, size := range m.Weights {
		m.Weights[i], m.slots[i] = mean/size, slot{size / mean, int32(i)}
		if size < mean {
			under = append(under, int32(i))
		} else {
			over = append(over, int32(i))
		}
	}

	// Each slot under 1 is filled up from one that is over. What rounding leaves names its own row twice.
	for len(under) > 0 && len(over) > 0 {
		small, large := under[len(under)-1], over[len(over)-1]
		under = under[:len(under)-1]
		m.slots[small].other = large
		if m.slots[large].chance -= 1 - m.slots[small].chance; m.slots[large].chance < 1 {
			under, over = append(under, large), over[:len(over)-1]
		}
	}
	return m
}

// row returns a slot's row for a uniform number from 0 to 1.
func (m *Importance) row(slot int, uniform float64) int32 {
	if uniform < m.slots[slot].chance {
		return int32(slot)
	}
	return m.slots[slot].other
}

// Visits returns how often n draws are expected to meet each feature of the sparse rows.
func (m *Importance) Visits(p *objective.Problem) []float64 {
	visits := make([]float64, p.Cols)
	for i, weight := range m.Weights {
		for _, j := range p.Indices(i, i+1) {
			visits[j] += 1 / weight
		}
	}
	return visits
}

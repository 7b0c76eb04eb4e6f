package iterate

import (
	"unsafe"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/machine"
)

// Sparse is equation (5.2) of Mania et al.: a step touches only its row's support, where
// ḡ, c and r are divided by pⱼ, the share of rows that have feature j. The regulariser
// is applied implicitly, since explicitly it blows up on a rare feature once η·λ·n passes 2.
type Sparse struct {
	cells  []kernel.Cell
	p      *objective.Problem
	access Access
	base   float64 // The η that the cells were made for.
}

// records allocates n structs of float64 fields, aligned so that none straddles two cache lines.
// The caller must fill them.
func records[T kernel.Cell | kernel.LazyCell | kernel.Pair](n int) []T {
	var record T
	fields := aligned(n*int(unsafe.Sizeof(record))/8, machine.Uncleared)
	return unsafe.Slice((*T)(unsafe.Pointer(&fields[0])), n)
}

// words views records as their fields in sequence.
func words[T kernel.Cell | kernel.LazyCell | kernel.Pair](records []T) (fields []float64, stride int) {
	stride = int(unsafe.Sizeof(records[0])) / 8
	return unsafe.Slice((*float64)(unsafe.Pointer(&records[0])), stride*len(records)), stride
}

// NewSparse returns x = 0, given the number of rows that have each feature.
func NewSparse(p *objective.Problem, eta float64, access Access, counts func(j int) int32, split Split) *Sparse {
	s := &Sparse{cells: records[kernel.Cell](p.Cols), p: p, access: access, base: eta}
	split(p.Cols, func(lo, hi int) {
		// Most features of wide data are rare, so the divisions for small counts are tabled.
		var rare [16]kernel.Cell
		for count := 1; count < len(rare); count++ {
			rare[count] = s.cell(0, float64(count))
		}
		for j := lo; j < hi; j++ {
			if count := counts(j); p.Reg.Uniform() && int(count) < len(rare) {
				s.cells[j] = rare[count]
			} else if count > 0 {
				s.cells[j] = s.cell(j, float64(count))
			} else {
				s.cells[j] = kernel.Cell{}
			}
		}
	})
	return s
}

// Reweigh is for rows that have unequal chances, given how often n steps are expected to meet each feature.
// It must come before any use of the iterate.
func (s *Sparse) Reweigh(visits []float64) {
	for j, count := range visits {
		if count > 0 {
			s.cells[j] = s.cell(j, count)
		}
	}
}

func (s *Sparse) cell(j int, count float64) kernel.Cell {
	weight := s.base * float64(s.p.N) / count
	shift, shrink := s.p.Reg.Prox(j, weight)
	return kernel.Cell{Drift: shift, Weight: weight, Shrink: shrink}
}

// Margin implements Iterate.
func (s *Sparse) Margin(i int) float64 {
	indices, values := s.p.Sparse(i)
	return kernel.CellDot(s.cells, indices, values)
}

// Step implements Iterate.
func (s *Sparse) Step(i int, eta, slope, learn float64) {
	indices, values := s.p.Sparse(i)
	switch {
	case s.p.Reg.L1() > 0:
		s.prox(indices, values, eta, eta*slope, learn)
		return
	case s.access.AtomicX:
		kernel.CellStepCAS(s.cells, indices, values, eta*slope, eta/s.base, s.p.Reg.Box())
	case eta != s.base:
		kernel.CellStepScaled(s.cells, indices, values, eta*slope, eta/s.base, s.p.Reg.Box())
	case !s.p.Reg.Uniform():
		kernel.CellStepBox(s.cells, indices, values, eta*slope, s.p.Reg.Box())
	case learn == 0 || s.access.AtomicMean:
		kernel.CellStep(s.cells, indices, values, eta*slope)
	default:
		kernel.CellStepLearn(s.cells, indices, values, eta*slope, learn)
		return
	}
	if learn != 0 {
		s.learn(indices, values, learn)
	}
}

// Learn implements Iterate.
func (s *Sparse) Learn(i int, weight float64) {
	indices, values := s.p.Sparse(i)
	s.learn(indices, values, weight)
}

func (s *Sparse) learn(indices []int32, values []float64, weight float64) {
	if s.access.AtomicMean {
		kernel.CellLearnCAS(s.cells, indices, values, weight)
	} else {
		kernel.CellLearn(s.cells, indices, values, weight)
	}
}

// AddMean implements Iterate.
func (s *Sparse) AddMean(first int, change []float64) {
	cells := s.cells[first:][:len(change)]
	for k, v := range change {
		cells[k].Drift += v * cells[k].Weight
	}
}

// GetMean implements Iterate.
func (s *Sparse) GetMean(mean []float64) {
	for j, c := range s.cells {
		mean[j] = 0 // For a feature that no row has.
		if c.Weight != 0 {
			mean[j] = c.Drift/c.Weight - s.p.Reg.Linear(j)
		}
	}
}

// Get implements Iterate.
func (s *Sparse) Get(x []float64) { s.View().get(x) }

// Set implements Iterate.
func (s *Sparse) Set(x []float64) { s.View().set(x) }

// View implements Iterate.
func (s *Sparse) View() View {
	fields, stride := words(s.cells)
	return View{X: fields, Mean: fields[1:], Stride: stride}
}

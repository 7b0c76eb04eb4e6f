package solvers

import (
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Row is one row aᵢ of the data, with its label. The vectors that it takes must have length d.
type Row struct {
	p     *objective.Problem
	i     int
	count tally.Counter
}

// Entries returns the row's values, which must not be changed, and their features. For a dense row those are nil.
func (r Row) Entries() (features []int32, values []float64) {
	r.count.Touch(r.i, tally.Entries)
	return r.p.Matrix.Row(r.i)
}

// Label returns bᵢ, which under a loss with two classes is +1 or −1.
func (r Row) Label() float64 { return r.p.Labels[r.i] }

// Dot returns aᵢ·v.
func (r Row) Dot(v []float64) float64 {
	r.count.Touch(r.i, tally.RawRead)
	return r.p.Dot(r.i, checkLength(v, r.p))
}

// AddTo sets v to v + weight·aᵢ.
func (r Row) AddTo(v []float64, weight float64) {
	r.count.Touch(r.i, tally.RawWrite)
	r.p.Add(r.i, checkLength(v, r.p), weight)
}

// Loss returns the row's loss at a margin.
func (r Row) Loss(margin float64) float64 { return r.p.Loss(r.i, margin) }

// Slope returns the derivative of the row's loss at a margin.
func (r Row) Slope(margin float64) float64 { return r.p.Slope(r.i, margin) }

// checkLength stands in for the bounds checks that the kernels leave out.
func checkLength(v []float64, p *objective.Problem) []float64 {
	if len(v) != p.Cols {
		panic("solvers: a vector's length is not the number of features")
	}
	return v
}

package objective

import (
	"unsafe"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// Rows is a matrix unpacked for the hot loops.
// It shares the matrix's memory. A vector passed to its methods must have Cols entries, which nothing checks.
type Rows struct {
	Matrix  *datasets.Matrix
	Count   int // Rows in this process.
	Cols    int
	Dense   bool
	Stored  int     // Entries, zeros of a dense matrix included.
	Offsets []int64 // Where each row of a CSR matrix starts, and then where the last ends.

	indices []int32
	values  []float64
}

// NewRows unpacks m.
func NewRows(m *datasets.Matrix) Rows {
	r := Rows{Matrix: m, Dense: m.IsDense()}
	r.Count, r.Cols = m.Dims()
	r.Offsets, r.indices, r.values = m.Raw()
	r.Stored = len(r.values)
	if !r.Dense {
		r.Stored = m.Nonzeros()
	}
	return r
}

// RowCost is the fixed cost of a visit to a row, in entries of a sparse row.
const RowCost = 12

// Work returns the cost of all entries in the same unit. A dense entry costs a quarter of it.
func (r *Rows) Work() int {
	if r.Dense {
		return r.Stored / 4
	}
	return r.Stored
}

// Sparse returns row i of a CSR matrix.
func (r *Rows) Sparse(i int) ([]int32, []float64) {
	start, end := r.Offsets[i], r.Offsets[i+1]
	return r.indices[start:end:end], r.values[start:end:end]
}

// Entries returns all rows' stored entries, into which a kernel.Span points. A dense matrix has no indices.
func (r *Rows) Entries() ([]int32, []float64) { return r.indices, r.values }

// In returns the entries of a span.
func (r *Rows) In(s kernel.Span) ([]int32, []float64) {
	if r.Dense {
		return nil, r.values[s.Start:s.End]
	}
	return r.indices[s.Start:s.End], r.values[s.Start:s.End]
}

// Span returns where row i lies among the entries.
func (r *Rows) Span(i int) kernel.Span {
	if r.Dense {
		return kernel.Span{Start: int64(i * r.Cols), End: int64((i + 1) * r.Cols)}
	}
	return kernel.Span{Start: r.Offsets[i], End: r.Offsets[i+1]}
}

// Full returns row i of a dense matrix.
func (r *Rows) Full(i int) []float64 { return r.values[i*r.Cols:][:r.Cols] }

// Dot returns aᵢ·x.
func (r *Rows) Dot(i int, x []float64) float64 {
	if r.Dense {
		return kernel.Dot(x, r.Full(i))
	}
	indices, values := r.Sparse(i)
	return kernel.SparseDot(x, indices, values)
}

// Add adds alpha·aᵢ to x.
func (r *Rows) Add(i int, x []float64, alpha float64) {
	if r.Dense {
		kernel.Combine(x, 1, r.Full(i), alpha)
		return
	}
	indices, values := r.Sparse(i)
	kernel.SparseAxpy(x, indices, values, alpha)
}

// HessianProduct is a product with the Hessian, for the rows from lo to hi-1.
// It sets rates[i] to aᵢ·v, and adds curvatures[i]·rates[i]·aᵢ to sum.
func (r *Rows) HessianProduct(lo, hi int, curvatures, v, rates, sum []float64) {
	if !r.Dense {
		kernel.HessianProduct(v, r.indices, r.values, r.Offsets[lo:], curvatures[lo:hi], rates[lo:hi], sum)
		return
	}

	// Dense rows go two at a time, which halves the stores.
	for i := lo; i < hi; i += 2 {
		end := min(i+2, hi)
		var weights [2]float64
		for k := i; k < end; k++ {
			rates[k] = kernel.Dot(v, r.Full(k))
			weights[k-i] = curvatures[k] * rates[k]
		}
		kernel.Combine3(sum, 1, r.Full(i), weights[0], r.Full(end-1), weights[1])
	}
}

// AddAll adds weights[i]·aᵢ to sum, for the rows from lo to hi-1.
func (r *Rows) AddAll(lo, hi int, weights, sum []float64) {
	i := lo
	for ; r.Dense && i+1 < hi; i += 2 {
		kernel.Combine3(sum, 1, r.Full(i), weights[i], r.Full(i+1), weights[i+1])
	}
	for ; i < hi; i++ {
		r.Add(i, sum, weights[i])
	}
}

// AddCAS is Add with an atomic add per coordinate.
func (r *Rows) AddCAS(i int, x []float64, alpha float64) {
	if r.Dense {
		kernel.AxpyCAS(x, alpha, r.Full(i))
		return
	}
	indices, values := r.Sparse(i)
	kernel.SparseAxpyCAS(x, indices, values, alpha)
}

// SquaredNorm returns ‖aᵢ‖².
func (r *Rows) SquaredNorm(i int) float64 {
	_, values := r.Matrix.Row(i)
	return kernel.Dot(values, values)
}

// Each calls visit with every stored entry of row i. It is for set-up, not for steps.
func (r *Rows) Each(i int, visit func(j int, v float64)) {
	indices, values := r.Matrix.Row(i)
	for k, v := range values {
		if r.Dense {
			visit(k, v)
		} else {
			visit(int(indices[k]), v)
		}
	}
}

// Prefetch starts loading row i.
func (r *Rows) Prefetch(i int) {
	if r.Dense {
		kernel.PrefetchRow(nil, unsafe.SliceData(r.Full(i)), min(r.Cols, kernel.PrefetchHead))
		return
	}
	indices, values := r.Sparse(i)
	kernel.PrefetchRow(unsafe.SliceData(indices), unsafe.SliceData(values), min(len(values), kernel.PrefetchHead))
}

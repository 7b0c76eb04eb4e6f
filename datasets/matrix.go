package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/vrbench/vrbench/internal/machine"
)

// MaxDim is the largest number of rows or of features.
const MaxDim = math.MaxInt32

// Matrix holds rows in compressed sparse row (CSR) or in dense row-major form.
// Solvers index by it without bounds checks, so its offsets and indices must not be changed.
type Matrix struct {
	rows, cols int
	offsets    []int64 // Nil if dense. The first need not be 0.
	indices    []int32
	values     []float64
}

// NewCSR returns the matrix whose row i is indices[offsets[i]:offsets[i+1]] with the
// values beside them. A row's indices must ascend and its values be finite and
// nonzero. The matrix keeps the slices.
func NewCSR(cols int, offsets []int64, indices []int32, values []float64) (*Matrix, error) {
	rows := len(offsets) - 1
	if err := checkDims(rows, cols); err != nil {
		return nil, err
	}
	if len(indices) != len(values) || offsets[0] != 0 || offsets[rows] != int64(len(values)) {
		return nil, errors.New("offsets, indices and values disagree on the number of entries")
	}
	m := &Matrix{rows: rows, cols: cols, offsets: offsets, indices: indices, values: values}
	return m, m.check()
}

// NewDense returns the matrix whose row i is values[i*cols:(i+1)*cols]. It keeps the slice.
func NewDense(rows, cols int, values []float64) (*Matrix, error) {
	if err := checkDims(rows, cols); err != nil {
		return nil, err
	}
	if len(values) != rows*cols {
		return nil, fmt.Errorf("%d values do not fill %d × %d", len(values), rows, cols)
	}
	m := &Matrix{rows: rows, cols: cols, values: values}
	return m, m.check()
}

func checkDims(rows, cols int) error {
	if rows < 0 || rows > MaxDim || cols < 0 || cols > MaxDim {
		return fmt.Errorf("a matrix cannot be %d × %d", rows, cols)
	}
	return nil
}

// check is parallel, since it would otherwise be much of the time that a cached load takes.
func (m *Matrix) check() error {
	// Row slices by the offsets, so they are checked first.
	if !slices.IsSorted(m.offsets) {
		return errors.New("the offsets are out of order")
	}

	// Each part has about a million values or more, and the fault in the earliest row is the one reported.
	parts := min(runtime.GOMAXPROCS(0), 1+len(m.values)>>20)
	faults := make([]error, parts)
	var group sync.WaitGroup
	for part := range parts {
		lo, hi := m.rows*part/parts, m.rows*(part+1)/parts
		group.Go(func() { faults[part] = m.checkRows(lo, hi) })
	}
	group.Wait()
	return cmp.Or(faults...)
}

// checkRows returns the first fault in rows lo to hi-1.
func (m *Matrix) checkRows(lo, hi int) error {
	for i := lo; i < hi; i++ {
		indices, values := m.Row(i)
		previous := int32(-1)
		for k, v := range values {
			// One subtraction finds both NaN and the infinities, in a loop over every value.
			if v-v != 0 {
				return fmt.Errorf("row %d: value %v is not finite", i, v)
			}
			if k < len(indices) { // A dense row has none.
				if indices[k] <= previous || v == 0 {
					return fmt.Errorf("row %d: index %d is negative or out of order, or its value is 0", i, indices[k])
				}
				previous = indices[k]
			}
		}
		// The indices ascend, so only the last can be too large.
		if int(previous) >= m.cols {
			return fmt.Errorf("row %d: index %d is beyond %d features", i, previous, m.cols)
		}
	}
	return nil
}

// Dims returns the number of rows and of features.
func (m *Matrix) Dims() (rows, cols int) { return m.rows, m.cols }

// IsDense reports whether zeros are stored.
func (m *Matrix) IsDense() bool { return m.offsets == nil }

// Row returns a view of row i. For a dense matrix, indices is nil and values is the whole row.
func (m *Matrix) Row(i int) (indices []int32, values []float64) {
	if m.offsets == nil {
		return nil, m.values[i*m.cols : (i+1)*m.cols]
	}
	start, end := m.offsets[i], m.offsets[i+1]
	return m.indices[start:end], m.values[start:end]
}

// Raw returns the backing slices, as NewCSR and NewDense take them, except that the
// first offset of a slice of rows need not be 0.
func (m *Matrix) Raw() (offsets []int64, indices []int32, values []float64) {
	return m.offsets, m.indices, m.values
}

// entries yields row i's nonzeros, whichever way it is stored.
func (m *Matrix) entries(i int, yield func(j int32, v float64)) {
	indices, values := m.Row(i)
	for k, v := range values {
		if !m.IsDense() {
			yield(indices[k], v)
		} else if v != 0 {
			yield(int32(k), v)
		}
	}
}

// Nonzeros counts the entries that are not zero.
func (m *Matrix) Nonzeros() int {
	if !m.IsDense() {
		return int(m.offsets[m.rows] - m.offsets[0])
	}
	count := 0
	for _, v := range m.values {
		if v != 0 {
			count++
		}
	}
	return count
}

// Bytes returns the memory that the rows take.
func (m *Matrix) Bytes() int {
	if m.IsDense() {
		return 8 * len(m.values)
	}
	return 8*len(m.offsets) + 12*m.Nonzeros()
}

// Slice returns a view of rows lo to hi-1. It shares m's memory, so a change to the values shows in both.
func (m *Matrix) Slice(lo, hi int) *Matrix {
	view := *m
	view.rows = hi - lo
	if m.IsDense() {
		view.values = m.values[lo*m.cols : hi*m.cols]
	} else {
		view.offsets = m.offsets[lo : hi+1]
	}
	return &view
}

// ToCSR returns m if it is in CSR form, and otherwise a copy that is.
func (m *Matrix) ToCSR() *Matrix {
	if !m.IsDense() {
		return m
	}
	count := m.Nonzeros()
	s := &Matrix{
		rows: m.rows, cols: m.cols, offsets: make([]int64, m.rows+1),
		indices: machine.Alloc[int32](count)[:0], values: machine.Alloc[float64](count)[:0],
	}
	for i := range m.rows {
		m.entries(i, func(j int32, v float64) {
			s.indices = append(s.indices, j)
			s.values = append(s.values, v)
		})
		s.offsets[i+1] = int64(len(s.values))
	}
	return s
}

// ToDense returns m if it is dense, and otherwise a copy that is.
// It does not check that the copy fits in memory.
func (m *Matrix) ToDense() *Matrix {
	if m.IsDense() {
		return m
	}
	d := &Matrix{rows: m.rows, cols: m.cols, values: machine.Alloc[float64](m.rows * m.cols)}
	for i := range m.rows {
		m.entries(i, func(j int32, v float64) { d.values[i*m.cols+int(j)] = v })
	}
	return d
}

// Transpose returns the columns of m as the rows of a new CSR matrix.
func (m *Matrix) Transpose() *Matrix {
	t := &Matrix{rows: m.cols, cols: m.rows, offsets: make([]int64, m.cols+1)}
	// A column's count is the length of its row in the transpose.
	for j, count := range m.ColumnCounts() {
		t.offsets[j+1] = t.offsets[j] + int64(count)
	}
	t.indices = make([]int32, t.offsets[m.cols])
	t.values = make([]float64, t.offsets[m.cols])

	// Rows are visited in order, so each column's indices ascend.
	filled := make([]int64, m.cols)
	for i := range m.rows {
		m.entries(i, func(j int32, v float64) {
			k := t.offsets[j] + filled[j]
			t.indices[k], t.values[k] = int32(i), v
			filled[j]++
		})
	}
	return t
}

// ColumnCounts returns, for each feature, the number of rows in which it is nonzero.
func (m *Matrix) ColumnCounts() []int32 {
	counts := make([]int32, m.cols)
	if m.IsDense() {
		for i := range m.rows {
			m.entries(i, func(j int32, _ float64) { counts[j]++ })
		}
		return counts
	}
	for _, j := range m.indices[m.offsets[0]:m.offsets[m.rows]] {
		counts[j]++
	}
	return counts
}

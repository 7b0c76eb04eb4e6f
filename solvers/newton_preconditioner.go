package solvers

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// A preconditioner is a matrix M near Newton's Hessian H, with which it is cheap to solve.
//
// For narrow data M is H itself, from a sample of the rows. Otherwise it is λ plus a small part of the rest of H's
// diagonal, as in LIBLINEAR. That evens out features of different scales. The whole diagonal would do harm on text,
// where most of H's eigenvalues are close to λ and conjugate gradients deal with them all at once.
type preconditioner struct {
	e *engine.Engine
	p *objective.Problem

	diagonals [][]float64 // By thread: its rows' sum of bᵢ·aᵢⱼ². They are 0 between iterations.
	inverse   []float64   // Of the diagonal.
	sums      []float64   // By thread.

	// These are for narrow data. A triangle is the lower one of a d × d matrix, whose rows lie d words apart.
	sample    float64     // The share of the rows that go into M.
	triangles [][]float64 // By thread: its sampled rows' sum of bᵢ·aᵢaᵢᵀ. The first becomes M's Cholesky factor.
	exact     bool        // M is H, so that one iteration of conjugate gradients is enough.
}

// sampleShare returns the share of the rows from which to form a whole M, or 0 if that would not pay.
// The work of forming and factoring it is held to about that of a few passes, or on small data to a millisecond.
func sampleShare(p *objective.Problem) float64 {
	const (
		widest         = 512
		rowEntries     = objective.RowCost
		rowsPerFeature = 10 // The least that make a fair sample.
	)
	if p.Cols > widest {
		return 0
	}
	n, d := float64(p.N), float64(p.Cols)
	entries := float64(p.Stored) / n
	perRow, pass := entries*(entries/2+rowEntries/2), n*(entries+rowEntries) // In entries of a sparse row.
	if p.Dense {
		perRow, pass = entries*(entries/16+rowEntries/2), n*(entries/4+rowEntries)
	}
	factoring := d * d * (d/48 + rowEntries/2)
	allowed := max(4*pass, 1e6)
	if factoring+min(n, rowsPerFeature*d)*perRow > allowed {
		return 0
	}
	return min(1, max(rowsPerFeature*d, 0.7*pass/perRow, 1e5/perRow)/n)
}

func newPreconditioner(e *engine.Engine) *preconditioner {
	p := e.P
	m := &preconditioner{e: e, p: p, sums: make([]float64, e.Threads), sample: sampleShare(p)}
	m.inverse = make([]float64, p.Cols)
	for range e.Threads {
		m.diagonals = append(m.diagonals, iterate.Vector(p.Cols))
		if m.sample > 0 {
			m.triangles = append(m.triangles, iterate.Vector(p.Cols*p.Cols))
		}
	}
	return m
}

// survey sums up a thread's rows, at their present bends.
func (m *preconditioner) survey(thread, lo, hi int, bends []float64) {
	// A sample may miss the rare features of sparse rows, and then needs the diagonal of all.
	if m.sample == 0 || m.sample < 1 && !m.p.Dense {
		for i := lo; i < hi; i++ {
			indices, values := m.p.Matrix.Row(i)
			kernel.AddSquares(m.diagonals[thread], indices, values, bends[i])
		}
	}
	if m.sample == 0 {
		return
	}

	// A row that bends little is seldom taken, and then stands for all those that were passed over.
	triangle := m.triangles[thread]
	clear(triangle)
	var enough, owed float64
	if m.sample < 1 {
		enough = floats.Sum(bends[lo:hi]) / (m.sample * float64(hi-lo))
	}
	for i := lo; i < hi; i++ {
		if bends[i] >= enough {
			m.addOuter(triangle, i, bends[i])
			continue
		}
		owed += bends[i]
		if owed >= enough {
			m.addOuter(triangle, i, enough)
			owed -= enough
		}
	}
}

// addOuter adds weight·aᵢaᵢᵀ to a triangle.
func (m *preconditioner) addOuter(triangle []float64, i int, weight float64) {
	d := m.p.Cols
	indices, values := m.p.Matrix.Row(i)
	for k, v := range values {
		if m.p.Dense {
			kernel.Combine(triangle[k*d:][:k+1], 1, values[:k+1], weight*v)
		} else {
			kernel.SparseAxpy(triangle[int(indices[k])*d:][:d], indices[:k+1], values[:k+1], weight*v)
		}
	}
}

// renew makes M from the threads' surveys.
func (m *preconditioner) renew() {
	share, lambda := 0.01, m.p.MaxRidge
	if m.sample > 0 {
		share = 1
	}
	m.e.OverFeatures(func(_, lo, hi int) {
		inverse := m.inverse[lo:hi]
		clear(inverse)
		for _, diagonal := range m.diagonals {
			kernel.Combine(inverse, 1, diagonal[lo:hi], share/float64(m.p.N))
			clear(diagonal[lo:hi])
		}
		for j, v := range inverse {
			inverse[j] = 1 / (lambda + v)
		}
	})
	if m.sample > 0 {
		m.factor()
	}
}

// factor replaces the first triangle by M's Cholesky factor, with the reciprocals of its diagonal.
// It is written out because the kernels' dot product makes it several times faster than gonum's at these sizes.
func (m *preconditioner) factor() {
	const leastPivot = 1e-12 // Of the diagonal. Anything less is rounding, left by features that are collinear.
	d, factor := m.p.Cols, m.triangles[0]
	m.exact = m.sample == 1
	for j := range d {
		row := factor[j*d:][:j+1]
		for _, other := range m.triangles[1:] {
			kernel.Combine(row, 1, other[j*d:][:j+1], 1)
		}
		kernel.Scale(row, 1/float64(m.p.N))

		whole := max(row[j]+m.p.MaxRidge, 1/m.inverse[j])
		for k := range j {
			above := factor[k*d:][:k+1]
			row[k] = (row[k] - kernel.Dot(row[:k], above[:k])) * above[k]
		}
		pivot := whole - kernel.Dot(row[:j], row[:j])
		if pivot < leastPivot*whole {
			pivot, m.exact = leastPivot*whole, false
		}
		row[j] = 1 / math.Sqrt(pivot)
	}
	m.e.Charge(float64(d*d*d) / 6)
}

// solve sets scaled to M⁻¹·residual, and returns its product with the residual.
func (m *preconditioner) solve(scaled, residual []float64) float64 {
	if m.sample == 0 {
		m.e.OverFeatures(func(thread, lo, hi int) {
			floats.MulTo(scaled[lo:hi], m.inverse[lo:hi], residual[lo:hi])
			m.sums[thread] = kernel.Dot(scaled[lo:hi], residual[lo:hi])
		})
		return floats.Sum(m.sums)
	}

	// Substitute forwards through the factor, and then backwards through its transpose.
	d, factor := m.p.Cols, m.triangles[0]
	for j := range d {
		row := factor[j*d:][:j+1]
		scaled[j] = (residual[j] - kernel.Dot(row[:j], scaled[:j])) * row[j]
	}
	for j := d - 1; j >= 0; j-- {
		row := factor[j*d:][:j+1]
		scaled[j] *= row[j]
		kernel.Combine(scaled[:j], 1, row[:j], -scaled[j])
	}
	m.e.Charge(float64(d * d))
	return kernel.Dot(scaled, residual)
}

package solvers

import (
	"math"
	"math/rand/v2"
	"slices"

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
// For some wide data even that part does harm; see wideAndEven.
type preconditioner struct {
	e *engine.Engine
	p *objective.Problem

	diagonals [][]float64 // By thread: its rows' sum of bᵢ·aᵢⱼ². They are 0 between iterations.
	inverse   []float64   // Of the diagonal.
	sums      []float64   // By thread.
	flat      bool        // M is λI.

	// These are for narrow data. A triangle is the lower one of a d × d matrix, whose rows lie d words apart.
	sample    float64     // The share of the rows that go into M.
	triangles [][]float64 // By thread: its sampled rows' sum of bᵢ·aᵢaᵢᵀ. They are 0 between iterations.
	factor    []float64   // Their sum, and then M's Cholesky factor.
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
	perRow, pass := outerCost(p), float64(p.Work())+n*rowEntries // In entries of a sparse row.
	factoring := d * d * (d/48 + rowEntries/2)
	allowed := max(4*pass, 1e6)
	if factoring+min(n, rowsPerFeature*d)*perRow > allowed {
		return 0
	}
	return min(1, max(rowsPerFeature*d, 0.7*pass/perRow, 1e5/perRow)/n)
}

// outerCost returns the work of one row's outer product, in entries of a sparse row.
func outerCost(p *objective.Problem) float64 {
	entries := float64(p.Stored) / float64(p.N)
	if p.Dense {
		return entries * (entries/16 + objective.RowCost/2)
	}
	return entries * (entries/2 + objective.RowCost/2)
}

// wideAndEven reports whether the features in use outnumber the rows, and are of like size.
// Plain conjugate gradients then stay among the sums of rows, where H is well-conditioned however small λ is.
// Any preconditioner leads out of those, to where only λ pulls x back.
func wideAndEven(p *objective.Problem) bool {
	if p.Cols <= p.N || p.Stored == 0 || !evenValues(p) {
		return false
	}
	if p.Dense {
		return true
	}
	var used, most int
	for _, count := range p.Matrix.ColumnCounts() {
		used += int(min(count, 1))
		most = max(most, int(count))
	}
	// Where the features are hardly more than the rows, evening out their frequencies gains more than is lost.
	evenCounts := most < 30*p.Stored/used
	return used > 2*p.N || used > p.N && evenCounts
}

// evenValues reports whether the root mean square of a sample of the entries is near their median size.
func evenValues(p *objective.Problem) bool {
	const sampled, mostSpread = 512, 10
	_, values := p.Entries()
	sizes := make([]float64, sampled)
	rng := rand.New(rand.NewPCG(1, 1)) // The seed is fixed, so that a run repeats.
	for k := range sizes {
		sizes[k] = math.Abs(values[rng.IntN(len(values))])
	}
	slices.Sort(sizes)
	return floats.Norm(sizes, 2)/math.Sqrt(sampled) < mostSpread*sizes[sampled/2]
}

func newPreconditioner(e *engine.Engine) *preconditioner {
	p := e.P
	m := &preconditioner{e: e, p: p, sums: make([]float64, e.Threads), sample: sampleShare(p)}
	m.flat = m.sample == 0 && wideAndEven(p)
	m.inverse = make([]float64, p.Cols)
	for range e.Threads {
		m.diagonals = append(m.diagonals, iterate.Vector(p.Cols))
	}
	if m.sample > 0 {
		m.factor = iterate.Vector(p.Cols * p.Cols)
		m.triangles = make([][]float64, e.Threads)
	}
	return m
}

// needsDiagonal reports whether M takes the diagonal of all rows. A sample may miss the rare features of sparse ones.
func (m *preconditioner) needsDiagonal() bool {
	if m.sample == 0 {
		return !m.flat
	}
	return m.sample < 1 && !m.p.Dense
}

// survey sums up a thread's rows, at their present curvatures.
func (m *preconditioner) survey(thread, lo, hi int, curvatures []float64) {
	if m.needsDiagonal() {
		for i := lo; i < hi; i++ {
			indices, values := m.p.In(m.p.Span(i))
			kernel.AddSquares(m.diagonals[thread], indices, values, curvatures[i])
		}
	}
	if m.sample == 0 {
		return
	}

	// A row of little curvature is seldom taken, and then stands for all those that were passed over.
	if m.triangles[thread] == nil { // Each thread pays for its own pages.
		m.triangles[thread] = iterate.Vector(m.p.Cols * m.p.Cols)
	}
	triangle := m.triangles[thread]
	var enough, owed float64
	if m.sample < 1 {
		enough = floats.Sum(curvatures[lo:hi]) / (m.sample * float64(hi-lo))
	}
	for i := lo; i < hi; i++ {
		if curvatures[i] >= enough {
			m.addOuter(triangle, i, curvatures[i])
			continue
		}
		owed += curvatures[i]
		if owed >= enough {
			m.addOuter(triangle, i, enough)
			owed -= enough
		}
	}
}

// addOuter adds weight·aᵢaᵢᵀ to a triangle.
func (m *preconditioner) addOuter(triangle []float64, i int, weight float64) {
	d := m.p.Cols
	indices, values := m.p.In(m.p.Span(i))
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
	share, lambda := 0.01, m.p.Reg.Smoothness()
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
		m.addTriangles()
		m.factorise()
	}
}

// addTriangles sets the factor to the threads' mean over all rows.
// They take its rows in turn, which evens out their work.
func (m *preconditioner) addTriangles() {
	d := m.p.Cols
	m.e.OverFeatures(func(thread, _, _ int) {
		for j := thread; j < d; j += m.e.Threads {
			row := m.factor[j*d:][:j+1]
			clear(row)
			for _, triangle := range m.triangles {
				part := triangle[j*d:][:j+1]
				kernel.Combine(row, 1, part, 1/float64(m.p.N))
				clear(part)
			}
		}
	})
}

// factorise replaces the sum of the triangles by M's Cholesky factor, with the reciprocals of its diagonal.
// It is written out because the kernels' dot product makes it several times faster than gonum's at these sizes.
func (m *preconditioner) factorise() {
	const leastPivot = 1e-12 // Of the diagonal. Anything less is rounding, left by features that are collinear.
	d, factor := m.p.Cols, m.factor
	m.exact = m.sample == 1
	for j := range d {
		row := factor[j*d:][:j+1]
		whole := max(row[j]+m.p.Reg.Smoothness(), 1/m.inverse[j])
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
	d, factor := m.p.Cols, m.factor
	for j := range d {
		row := factor[j*d:][:j+1]
		scaled[j] = (residual[j] - kernel.Dot(row[:j], scaled[:j])) * row[j]
	}
	for j := d - 1; j >= 0; j-- {
		row := factor[j*d:][:j+1]
		scaled[j] *= row[j]
		kernel.Combine(scaled[:j], 1, row[:j], -scaled[j])
	}
	return kernel.Dot(scaled, residual)
}

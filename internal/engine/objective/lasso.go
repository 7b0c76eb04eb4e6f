package objective

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// A lasso is Newton's model of f about x, with the L1 term kept as it is:
//
//	q(y) = g·(y − x) + ‖B(y − x)‖²/2 + (λ/2)‖y − x‖² + w‖y‖₁
//
// Row i of B is aᵢ times the root of its curvature over n. B is held by columns, and has only the features
// that are not 0 or are about to leave it.
//
// Coordinate descent finds out which weights are 0, as in newGLMNET (Yuan, Ho and Lin 2012), but is slow on correlated
// features. So conjugate gradients on the other weights follow each sweep, for as long as they lower q.
type lasso struct {
	p      *Problem
	pass   Pass
	rng    *rand.Rand
	counts []int32 // Of each feature's rows.
	next   []int   // For each feature, the place of its next entry while B is filled, or −1 if B lacks it.

	columns []column
	rows    []int32
	values  []float64

	moved, rates []float64 // B(y − x), and B times the search vector.
}

// A column is one feature of the model.
type column struct {
	feature                  int
	rows                     []int32
	values                   []float64
	x, y, gradient, diagonal float64

	sign, residual, search, product float64 // Of conjugate gradients.
}

func newLasso(p *Problem, pass Pass) *lasso {
	return &lasso{
		p: p, pass: pass, rng: rand.New(rand.NewPCG(1, 1)), // The seed is fixed, so that a run repeats.
		counts: p.Matrix.ColumnCounts(), next: make([]int, p.Cols),
		moved: make([]float64, p.Count), rates: make([]float64, p.Count),
	}
}

// solve sets the direction to y − x, for a y that roughly minimises the model. It reports false if it had to stop.
func (l *lasso) solve(x, gradient, curvatures, direction []float64) bool {
	const mostSweeps, forcing = 30, 0.01
	if !l.pass(1, func() { l.build(x, gradient, curvatures) }) {
		return false
	}
	var enough float64
	for sweep := range mostSweeps {
		var gain float64
		if !l.pass(l.share(l.columns), func() { gain = l.sweep() }) {
			return false
		}
		if sweep == 0 {
			enough = forcing * gain
		}
		if !(gain > enough) { // NaN stops it too.
			break
		}
		if !l.conjugateGradients(enough) {
			return false
		}
	}
	clear(direction)
	for _, c := range l.columns {
		direction[c.feature] = c.y - c.x
	}
	return true
}

// share returns that of the data's entries which some columns have.
func (l *lasso) share(columns []column) float64 {
	entries := 0
	for k := range columns {
		entries += len(columns[k].rows)
	}
	return float64(entries) / float64(max(l.p.Stored, 1))
}

// build chooses the features, and fills B.
func (l *lasso) build(x, gradient, curvatures []float64) {
	p, entries := l.p, 0
	l.columns = l.columns[:0]
	for j, g := range gradient {
		l.next[j] = -1
		if x[j] != 0 || math.Abs(g) > p.Reg.l1 {
			l.columns = append(l.columns, column{feature: j, x: x[j], y: x[j], gradient: g})
			l.next[j] = entries
			entries += int(l.counts[j])
		}
	}
	l.rows, l.values = slices.Grow(l.rows[:0], entries)[:entries], slices.Grow(l.values[:0], entries)[:entries]
	for i, curvature := range curvatures {
		scale := math.Sqrt(curvature / float64(p.N))
		p.Each(i, func(j int, v float64) {
			if k := l.next[j]; k >= 0 && v != 0 {
				l.rows[k], l.values[k] = int32(i), scale*v
				l.next[j]++
			}
		})
	}
	for k := range l.columns {
		c := &l.columns[k]
		end := l.next[c.feature]
		start := end - int(l.counts[c.feature])
		c.rows, c.values = l.rows[start:end], l.values[start:end]
		c.diagonal = kernel.Dot(c.values, c.values) + p.Reg.least
	}
	clear(l.moved)
}

// partial returns the model's derivative in a column, without the L1 term's.
func (l *lasso) partial(c *column) float64 {
	return c.gradient + kernel.SparseDot(l.moved, c.rows, c.values) + l.p.Reg.least*(c.y-c.x)
}

// sweep minimises q along each column in turn. It returns the squared length of its moves under the diagonal.
func (l *lasso) sweep() (gain float64) {
	l.rng.Shuffle(len(l.columns), func(a, b int) { l.columns[a], l.columns[b] = l.columns[b], l.columns[a] })
	for k := range l.columns {
		c := &l.columns[k]
		y := kernel.Soft(c.y-l.partial(c)/c.diagonal, l.p.Reg.l1/c.diagonal)
		if move := y - c.y; move != 0 {
			kernel.SparseAxpy(l.moved, c.rows, c.values, move)
			gain += c.diagonal * move * move
			c.y = y
		}
	}
	return gain
}

// conjugateGradients goes on with the weights that are not 0, as if they kept their signs, until the residual's
// squared norm under the diagonal is small enough.
func (l *lasso) conjugateGradients(enough float64) bool {
	const mostIterations = 200
	free := l.nonzeroFirst()
	share := l.share(free)
	var size float64
	goesOn := l.pass(share, func() {
		for k := range free {
			c := &free[k]
			c.sign = math.Copysign(1, c.y)
			c.residual = -l.partial(c) - c.sign*l.p.Reg.l1
			c.search = c.residual / c.diagonal
			size += c.residual * c.search
		}
	})
	for iteration := 0; goesOn && iteration < mostIterations && size > enough; iteration++ {
		var curvature float64
		if goesOn = l.pass(share, func() { curvature = l.multiply(free) }); !goesOn || !(curvature > 0) {
			break
		}
		length, whole := l.stepLength(free, size/curvature, size)
		kernel.Combine(l.moved, 1, l.rates, length)
		var next float64
		for k := range free {
			c := &free[k]
			c.y += length * c.search
			c.residual -= length * c.product
			next += c.residual * c.residual / c.diagonal
		}
		if !whole {
			break
		}
		for k := range free {
			c := &free[k]
			c.search = c.residual/c.diagonal + next/size*c.search
		}
		size = next
	}
	return goesOn
}

// nonzeroFirst moves the columns whose weights are not 0 to the front, and returns them.
func (l *lasso) nonzeroFirst() []column {
	count := 0
	for k := range l.columns {
		if l.columns[k].y != 0 {
			l.columns[count], l.columns[k] = l.columns[k], l.columns[count]
			count++
		}
	}
	return l.columns[:count]
}

// multiply works out the Hessian's product with the search vector, and returns the curvature along it.
func (l *lasso) multiply(free []column) (curvature float64) {
	clear(l.rates)
	for k := range free {
		kernel.SparseAxpy(l.rates, free[k].rows, free[k].values, free[k].search)
	}
	for k := range free {
		c := &free[k]
		c.product = kernel.SparseDot(l.rates, c.rows, c.values) + l.p.Reg.least*c.search
		curvature += c.search * c.product
	}
	return curvature
}

// stepLength returns the whole length if that lowers q, although some weights may then have the other sign.
// Otherwise it returns a part of it that does, or 0.
func (l *lasso) stepLength(free []column, full, size float64) (length float64, whole bool) {
	const mostHalvings = 20
	length = full
	for range mostHalvings {
		// Conjugate gradients count a weight of the wrong sign as a gain, where it is a loss.
		change := -size * length * (1 - length/(2*full))
		for k := range free {
			c := &free[k]
			change += 2 * l.p.Reg.l1 * (max(-c.sign*(c.y+length*c.search), 0) - max(-c.sign*c.y, 0))
		}
		if change < 0 {
			return length, length == full
		}
		length /= 2
	}
	return 0, false
}

package objective

import (
	"math"
	"math/rand/v2"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// DualAscent maximises an [SVMDual] one row at a time, as LIBLINEAR does (Hsieh et al. 2008). Most rows end at a bound.
// So sweeps set aside those that press on one, and the others are looked at again only now and then.
//
// Like any coordinate method it is slow on correlated rows. Once sweeps gain little, conjugate gradients on the rows
// between the bounds follow each of them.
type DualAscent struct {
	X, Alphas []float64

	p    *Problem
	dual SVMDual
	pass Pass
	rng  *rand.Rand
	eta  float64 // 1/λn.

	rows   []ascentRow // The active ones, and then those that are set aside.
	active int
	aside  []bool // By row.

	// A violation is the size of a row's projected gradient.
	violation float64 // The greatest in the last sweep.
	goal      float64 // The one at which the rows that are set aside are due.
	work      float64 // In passes, since they were last looked at.

	squares float64 // The sum of the last sweep's squared violations.
	slow    int     // The sweeps in a row that have lowered that by little.
	face    faceSolver
}

// An ascentRow has all that a sweep needs of a row but its entries, so that it reads memory in order.
type ascentRow struct {
	kernel.Span
	alpha, leverage float64
	label           float32
	row             int32
}

// NewDualAscent starts at x = 0. The loss must have an SVMDual, and there can be no L1 term.
func (p *Problem) NewDualAscent(pass Pass) *DualAscent {
	a := &DualAscent{
		X: make([]float64, p.Cols), Alphas: make([]float64, p.Count), p: p, pass: pass,
		rng: rand.New(rand.NewPCG(1, 1)), // The seed is fixed, so that a run repeats.
		eta: 1 / (p.Reg.least * float64(p.N)), rows: make([]ascentRow, p.Count), active: p.Count,
		aside: make([]bool, p.Count), violation: math.Inf(1), goal: 1, squares: math.Inf(1),
	}
	a.dual, _ = p.SVMDual()
	for i := range a.rows {
		a.rows[i] = a.load(i)
	}
	return a
}

func (a *DualAscent) load(i int) ascentRow {
	return ascentRow{Span: a.p.Span(i), alpha: a.Alphas[i], label: float32(a.p.Labels[i]), row: int32(i)}
}

// Iterate does about half a pass of work or more. It reports false if there is no going on.
func (a *DualAscent) Iterate() bool {
	const (
		tightening = 0.3 // Of the goal, from one look at all rows to the next.
		mostWork   = 4   // Between two such looks, in units of their cost.
	)
	for done := 0.0; done < 0.5; {
		share := float64(a.active+1) / float64(len(a.rows)+1)
		if !a.pass(share, a.sweep) {
			return false
		}
		if a.slow >= 3 && a.active < 2000 {
			more, goesOn := a.face.solve(a)
			if share += more; !goesOn {
				return false
			}
		}
		done, a.work = done+share, a.work+share
		rest := 1 - float64(a.active)/float64(len(a.rows))
		if a.violation > a.goal && a.work < mostWork*rest {
			continue
		}
		if !a.pass(rest, a.recall) || a.violation == 0 {
			return false
		}
		done, a.work, a.goal = done+rest, 0, tightening*a.violation
	}
	return true
}

// pressure returns the dual's derivative in a row's α, times n, and the part of it that its bounds do not stop.
func (a *DualAscent) pressure(alpha, agreement float64) (gradient, violation float64) {
	gradient = 1 - agreement - a.dual.Softness*alpha
	if alpha == 0 && gradient < 0 || alpha == a.dual.Most && gradient > 0 {
		return gradient, 0
	}
	return gradient, math.Abs(gradient)
}

// sweep steps on the active rows in a random order.
func (a *DualAscent) sweep() {
	const ahead = 4
	p, rows := a.p, a.rows[:a.active]
	for k := len(rows) - 1; k > 0; k-- {
		other := int(a.rng.Uint64() >> 32 * uint64(k+1) >> 32)
		rows[k], rows[other] = rows[other], rows[k]
	}
	var greatest, squares float64
	kept, margin := 0, a.margin()
	for k := range rows {
		if k+ahead < len(rows) {
			p.PrefetchSpan(rows[k+ahead].Span)
		}
		r := rows[k]
		agreement := float64(r.label) * p.DotSpan(r.Span, a.X)
		gradient, violation := a.pressure(r.alpha, agreement)
		if violation == 0 && math.Abs(gradient) > margin {
			a.aside[r.row] = true
			continue
		}
		if violation > 0 {
			greatest, squares = max(greatest, violation), squares+violation*violation
			if r.leverage == 0 {
				_, values := p.In(r.Span)
				r.leverage = a.eta * kernel.Dot(values, values)
			}
			a.move(&r, a.dual.Ascend(r.alpha, agreement, r.leverage))
		}
		rows[kept] = r
		kept++
	}
	if a.slow++; squares < 0.6*a.squares {
		a.slow = 0
	}
	a.active, a.violation, a.squares = kept, greatest, squares
}

// margin returns how hard a row must press on its bound to be set aside.
func (a *DualAscent) margin() float64 { return min(0.05*a.violation, 1) }

// move gives a row a new α, and changes x to match.
func (a *DualAscent) move(r *ascentRow, alpha float64) {
	a.p.AddSpan(r.Span, a.X, a.eta*float64(r.label)*(alpha-r.alpha))
	r.alpha, a.Alphas[r.row] = alpha, alpha
}

// recall makes the rows active again that no longer press on their bound.
func (a *DualAscent) recall() {
	margin := a.margin()
	for i, aside := range a.aside {
		if !aside {
			continue
		}
		gradient, violation := a.pressure(a.Alphas[i], a.p.Labels[i]*a.p.Dot(i, a.X))
		if violation > 0 || math.Abs(gradient) <= margin {
			a.rows[a.active], a.aside[i] = a.load(i), false
			a.active++
			a.violation = max(a.violation, violation)
		}
	}
}

// A faceSolver is conjugate gradients on the rows whose α is between its bounds.
type faceSolver struct {
	free []freeRow
	sum  []float64 // The change of x along the search vector. It is 0 between iterations.
}

type freeRow struct {
	*ascentRow
	residual, search, product float64
}

// solve goes on until the residual has shrunk, or a row reaches a bound. It returns its passes.
func (f *faceSolver) solve(a *DualAscent) (passes float64, goesOn bool) {
	const mostIterations, forcing = 50, 1e-3
	f.free = f.free[:0]
	for k := range a.rows[:a.active] {
		if r := &a.rows[k]; r.alpha > 0 && r.alpha < a.dual.Most && r.leverage > 0 {
			f.free = append(f.free, freeRow{ascentRow: r})
		}
	}
	if f.sum == nil {
		f.sum = make([]float64, len(a.X))
	}
	share := float64(len(f.free)) / float64(len(a.rows))
	var size float64
	goesOn = a.pass(share, func() {
		for k := range f.free {
			r := &f.free[k]
			r.residual, _ = a.pressure(r.alpha, float64(r.label)*a.p.DotSpan(r.Span, a.X))
			r.search = r.residual / (r.leverage + a.dual.Softness)
			size += r.residual * r.search
		}
	})
	enough := forcing * size
	for passes = share; goesOn && size > enough && passes < mostIterations*share; passes += share {
		goesOn = a.pass(share, func() { size = f.iterate(a, size) })
	}
	return passes, goesOn
}

// iterate takes the residual's squared norm under the diagonal and returns the next, or 0 if it cannot go on.
func (f *faceSolver) iterate(a *DualAscent, size float64) (next float64) {
	p, d := a.p, a.dual
	for _, r := range f.free {
		p.AddSpan(r.Span, f.sum, a.eta*float64(r.label)*r.search)
	}
	curvature, room, blocked := 0.0, math.Inf(1), -1
	for k := range f.free {
		r := &f.free[k]
		r.product = float64(r.label)*p.DotSpan(r.Span, f.sum) + d.Softness*r.search
		curvature += r.search * r.product
		if own := max(-r.alpha/r.search, (d.Most-r.alpha)/r.search); r.search != 0 && own < room {
			room, blocked = own, k
		}
	}
	length := room
	if curvature*room > size {
		length, blocked = size/curvature, -1
	}
	if math.IsInf(length, 0) {
		length = 0
	}
	kernel.Combine(a.X, 1, f.sum, length)
	clear(f.sum)
	for k := range f.free {
		r := &f.free[k]
		r.alpha = min(max(r.alpha+length*r.search, 0), d.Most)
		a.Alphas[r.row] = r.alpha
		r.residual -= length * r.product
		if k != blocked {
			next += r.residual * r.residual / (r.leverage + d.Softness)
		}
	}

	// A row that has reached its bound leaves, and the search begins afresh.
	keep := next / size
	if blocked >= 0 {
		f.free[blocked] = f.free[len(f.free)-1]
		f.free, keep = f.free[:len(f.free)-1], 0
	}
	for k := range f.free {
		r := &f.free[k]
		r.search = r.residual/(r.leverage+d.Softness) + keep*r.search
	}
	return next
}

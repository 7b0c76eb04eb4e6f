package ascent

import (
	"math"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// A faceSolver is conjugate gradients on the rows whose α is between its bounds, under the hinge loss.
// Steps on single rows are slow to settle those if they are correlated.
type faceSolver struct {
	rows   []*head
	packed []kernel.Packed

	// These are by row. The unknowns are the slopes.
	residual, search, product []float64

	sum []float64 // Of the rows along the search vector. It is 0 between iterations.
}

// solve goes on until the residual has shrunk. It returns its passes.
func (f *faceSolver) solve(w *worker) (passes float64) {
	const mostIterations, forcing = 50, 1e-3
	f.rows, f.packed = f.rows[:0], f.packed[:0]
	for _, row := range w.m.order {
		if r := w.m.head(row); r.slope != 0 && r.slope != -r.label {
			f.rows, f.packed = append(f.rows, r), append(f.packed, row)
		}
	}
	for _, v := range []*[]float64{&f.residual, &f.search, &f.product} {
		*v = slices.Grow((*v)[:0], len(f.rows))[:len(f.rows)]
	}
	if f.sum == nil {
		f.sum = make([]float64, len(w.u))
	}
	share := float64(len(f.rows)) / float64(len(w.m.rows))
	var size float64
	goesOn := w.m.e.Share(share, func() {
		w.m.dots(f.packed, w.u, f.residual)
		for k, r := range f.rows {
			f.residual[k] -= r.label
			f.search[k] = f.residual[k] / r.norm
			size += f.residual[k] * f.search[k]
		}
	})
	enough := forcing * size
	for passes = share; goesOn && size > enough && passes < mostIterations*share; passes += share {
		goesOn = w.m.e.Share(share, func() { size = f.iterate(w, size) })
	}
	return passes
}

// iterate takes the residual's squared norm under the diagonal, and returns the next.
func (f *faceSolver) iterate(w *worker, size float64) (next float64) {
	count, eta := len(f.rows), w.m.eta()
	w.m.add(f.packed[:count], f.sum, f.search)
	w.m.dots(f.packed, f.sum, f.product[:count])

	// Go to the minimum along the search vector, or as far as the first bound.
	length, blocked := size/(eta*max(kernel.Dot(f.search[:count], f.product[:count]), 0)), -1
	for k, r := range f.rows {
		if room := max(-r.slope/f.search[k], (-r.label-r.slope)/f.search[k]); f.search[k] != 0 && room < length {
			length, blocked = room, k
		}
	}
	if length < math.Inf(1) {
		kernel.Combine(w.u, 1, f.sum, -eta*length)
	}
	clear(f.sum)
	if !(length < math.Inf(1)) {
		return 0
	}
	for k, r := range f.rows {
		r.slope = -r.label * min(max(-r.label*(r.slope+length*f.search[k]), 0), 1)
		f.residual[k] -= eta * length * f.product[k]
		if k != blocked {
			next += f.residual[k] * f.residual[k] / r.norm
		}
	}

	// A row that has reached its bound leaves, and the search begins afresh.
	keep := next / size
	if last := count - 1; blocked >= 0 {
		f.rows[blocked], f.packed[blocked], f.residual[blocked] = f.rows[last], f.packed[last], f.residual[last]
		f.rows, keep = f.rows[:last], 0
	}
	for k, r := range f.rows {
		f.search[k] = f.residual[k]/r.norm + keep*f.search[k]
	}
	return next
}

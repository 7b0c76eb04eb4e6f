package kernel

import (
	"math"
	"sync/atomic"
	"unsafe"
)

// word views a float64 as its bits, since sync/atomic has no floats.
func word(p *float64) *uint64 { return (*uint64)(unsafe.Pointer(p)) }

// update replaces *p with keep·*p + add, projected, and retries until no other write came between.
//
//go:norace
func update(p *float64, keep, add float64, box Box) {
	for {
		old := atomic.LoadUint64(word(p))
		if atomic.CompareAndSwapUint64(word(p), old, math.Float64bits(box.Clamp(keep*math.Float64frombits(old)+add))) {
			return
		}
	}
}

// add is update for a plain sum. It is small enough to be inlined.
//
//go:norace
func add(p *uint64, delta float64) {
	for {
		old := atomic.LoadUint64(p)
		if atomic.CompareAndSwapUint64(p, old, math.Float64bits(math.Float64frombits(old)+delta)) {
			return
		}
	}
}

// Swap stores v at p atomically and returns what was there.
func Swap(p *float64, v float64) float64 {
	return math.Float64frombits(atomic.SwapUint64(word(p), math.Float64bits(v)))
}

// SparseAxpyCAS is SparseAxpy with an atomic add per coordinate.
//
//go:norace
func SparseAxpyCAS(x []float64, indices []int32, values []float64, alpha float64) {
	for k, j := range indices {
		add(word(at(x, j)), alpha**at(values, k))
	}
}

// AxpyCAS adds alpha·y to x with an atomic add per coordinate.
//
//go:norace
func AxpyCAS(x []float64, alpha float64, y []float64) {
	for j, v := range y {
		add(word(at(x, j)), alpha*v)
	}
}

// CellStepCAS is CellStepScaled with an atomic update per coordinate.
//
//go:norace
func CellStepCAS(cells []Cell, indices []int32, values []float64, alpha, ratio float64, box Box) {
	for k, j := range indices {
		c := at(cells, j)
		move := ratio*c.Drift + alpha**at(values, k)
		shrink := c.Shrink
		if ratio != 1 {
			shrink = rescale(shrink, ratio)
		}
		for p := word(&c.X); ; {
			old := atomic.LoadUint64(p)
			moved := box.Clamp((math.Float64frombits(old) - move) * shrink)
			if atomic.CompareAndSwapUint64(p, old, math.Float64bits(moved)) {
				break
			}
		}
	}
}

// CellLearnCAS is CellLearn with an atomic add per coordinate.
//
//go:norace
func CellLearnCAS(cells []Cell, indices []int32, values []float64, beta float64) {
	for k, j := range indices {
		c := at(cells, j)
		add(word(&c.Drift), beta**at(values, k)*c.Weight)
	}
}

// LazyStepCAS is LazyStep with an atomic add per coordinate.
//
//go:norace
func LazyStepCAS(cells []LazyCell, indices []int32, values []float64, alpha, t float64) {
	for k, j := range indices {
		c := at(cells, j)
		add(word(&c.Sparse), -alpha**at(values, k)-c.Pull*(c.Sparse-t*c.Drift-c.Snapshot))
	}
}

// DescendCAS is Descend with an atomic update per coordinate.
//
//go:norace
func DescendCAS(x, ridge, mean []float64, eta float64, box Box) {
	for j := range x {
		keep, move := 1-eta**at(ridge, j), eta**at(mean, j)
		for p := word(&x[j]); ; {
			old := atomic.LoadUint64(p)
			if atomic.CompareAndSwapUint64(p, old, math.Float64bits(box.Clamp(keep*math.Float64frombits(old)-move))) {
				break
			}
		}
	}
}

// DescendRowCAS is DescendRow with one atomic update per coordinate.
//
//go:norace
func DescendRowCAS(x, ridge, mean []float64, eta float64, box Box, indices []int32, values []float64, alpha float64) {
	next := 0
	for k, v := range values {
		j := k
		if indices != nil {
			j = int(indices[k])
			DescendCAS(x[next:j], ridge[next:j], mean[next:j], eta, box)
		}
		update(at(x, j), 1-eta**at(ridge, j), -eta**at(mean, j)-alpha*v, box)
		next = j + 1
	}
	DescendCAS(x[next:], ridge[next:], mean[next:], eta, box)
}

// ScaleRowCAS sets x to keep·x − alpha·row, with one atomic update per coordinate. Nil indices mean a dense row.
//
//go:norace
func ScaleRowCAS(x []float64, keep float64, indices []int32, values []float64, alpha float64) {
	next := 0 // The row's first entry that is not yet used.
	for j := range x {
		var move float64
		if next < len(values) && (indices == nil || int(indices[next]) == j) {
			move = alpha * values[next]
			next++
		}
		for p := word(&x[j]); ; {
			old := atomic.LoadUint64(p)
			if atomic.CompareAndSwapUint64(p, old, math.Float64bits(keep*math.Float64frombits(old)-move)) {
				break
			}
		}
	}
}

// MoveCAS adds delta to *p atomically, within the box, and returns how far *p moved.
func MoveCAS(p *float64, delta float64, box Box) float64 {
	for {
		old := atomic.LoadUint64(word(p))
		from := math.Float64frombits(old)
		if to := box.Clamp(from + delta); atomic.CompareAndSwapUint64(word(p), old, math.Float64bits(to)) {
			return to - from
		}
	}
}

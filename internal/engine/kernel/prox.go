package kernel

import (
	"math"
	"sync/atomic"
)

// Soft moves v towards 0 by the threshold, and stops there. It is the proximal map of an L1 term.
// It has no branch, since whether a weight lands on 0 cannot be predicted. NaN stays NaN.
func Soft(v, threshold float64) float64 {
	const sign = 1 << 63
	moved := math.Float64bits(math.Abs(v)-threshold) | math.Float64bits(v)&sign
	if math.Abs(v) <= threshold { // This compiles to a conditional move.
		moved = 0
	}
	return math.Float64frombits(moved)
}

// cellProxGo is CellProx without assembly.
//
//go:norace
func cellProxGo(cells []Cell, indices []int32, values []float64, alpha, l1 float64) {
	for k, j := range indices {
		c := at(cells, j)
		c.X = Soft(c.X-c.Drift-alpha**at(values, k), l1*c.Weight) * c.Shrink
	}
}

// cellProxLearnGo is CellProxLearn without assembly.
//
//go:norace
func cellProxLearnGo(cells []Cell, indices []int32, values []float64, alpha, beta, l1 float64) {
	for k, j := range indices {
		c, v := at(cells, j), *at(values, k)
		drift := c.Drift
		c.X = Soft(c.X-drift-alpha*v, l1*c.Weight) * c.Shrink
		c.Drift = drift + beta*v*c.Weight
	}
}

// CellProxScaled is CellProx for a step that is ratio times the one in the cells. Alpha is already scaled.
//
//go:norace
func CellProxScaled(cells []Cell, indices []int32, values []float64, alpha, ratio, l1 float64) {
	l1 *= ratio
	for k, j := range indices {
		c := at(cells, j)
		c.X = Soft(c.X-ratio*c.Drift-alpha**at(values, k), l1*c.Weight) * rescale(c.Shrink, ratio)
	}
}

// CellProxCAS is CellProxScaled with an atomic update per coordinate.
//
//go:norace
func CellProxCAS(cells []Cell, indices []int32, values []float64, alpha, ratio, l1 float64) {
	l1 *= ratio
	for k, j := range indices {
		c := at(cells, j)
		move, threshold, shrink := ratio*c.Drift+alpha**at(values, k), l1*c.Weight, c.Shrink
		if ratio != 1 {
			shrink = rescale(shrink, ratio)
		}
		for p := word(&c.X); ; {
			old := atomic.LoadUint64(p)
			moved := Soft(math.Float64frombits(old)-move, threshold) * shrink
			if atomic.CompareAndSwapUint64(p, old, math.Float64bits(moved)) {
				break
			}
		}
	}
}

// proxGo is Prox without assembly.
//
//go:norace
func proxGo(x []float64, a float64, y []float64, b float64, z []float64, c, threshold float64) {
	for j := range x {
		x[j] = Soft(a*x[j]+b**at(y, j)+c**at(z, j), threshold)
	}
}

// ProxCAS is Prox with an atomic update per coordinate.
//
//go:norace
func ProxCAS(x []float64, a float64, y []float64, b float64, z []float64, c, threshold float64) {
	for j := range x {
		move := b**at(y, j) + c**at(z, j)
		for p := word(&x[j]); ; {
			old := atomic.LoadUint64(p)
			moved := Soft(a*math.Float64frombits(old)+move, threshold)
			if atomic.CompareAndSwapUint64(p, old, math.Float64bits(moved)) {
				break
			}
		}
	}
}

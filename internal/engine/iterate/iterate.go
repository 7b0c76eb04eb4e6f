// Package iterate stores a solver's point x and mean gradient ḡ, in the layout that each update rule needs.
package iterate

import (
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Iterate is the state that steps read and write. Margin, Step and Learn may be
// called concurrently, as the write policy allows; the rest only between steps.
type Iterate interface {
	// Margin returns aᵢ·x.
	Margin(i int) float64

	// Step moves x by eta against slope·aᵢ + ḡ + the regulariser's gradient, and then adds learn·aᵢ to ḡ.
	Step(i int, eta, slope, learn float64)

	// Learn adds weight·aᵢ to ḡ.
	Learn(i int, weight float64)

	// AddMean adds a change to the coordinates of ḡ from first on.
	AddMean(first int, change []float64)

	// GetMean copies ḡ out.
	GetMean(mean []float64)

	// Get copies x out, and Set copies it in.
	Get(x []float64)
	Set(x []float64)

	// View exposes the words that steps write.
	View() View
}

// View addresses coordinate j's words as X[j*Stride] and Mean[j*Stride]. Mean is ḡⱼ up
// to a scale and a shift that are the same in all replicas, or nil if there is none.
type View struct {
	X, Mean []float64
	Stride  int
}

func (v View) get(x []float64) { v.GetRange(x, 0, len(x)) }
func (v View) set(x []float64) { v.SetRange(x, 0, len(x)) }

// Prefetch starts loading the coordinates with those indices.
func (v View) Prefetch(indices []int32) { kernel.PrefetchWeights(&v.X[0], v.Stride, indices) }

// GetRange copies the coordinates from lo to hi-1 out to the same places of x.
func (v View) GetRange(x []float64, lo, hi int) {
	if v.Stride == 1 {
		copy(x[lo:hi], v.X[lo:hi])
		return
	}
	for j := lo; j < hi; j++ {
		x[j] = v.X[j*v.Stride]
	}
}

// SetRange copies them in.
func (v View) SetRange(x []float64, lo, hi int) {
	if v.Stride == 1 {
		copy(v.X[lo:hi], x[lo:hi])
		return
	}
	for j := lo; j < hi; j++ {
		v.X[j*v.Stride] = x[j]
	}
}

// Access says how an iterate is shared.
type Access struct {
	// AtomicX updates x by compare-and-swap.
	AtomicX bool

	// AtomicMean does so for ḡ. Even racy writes need it: a lost
	// change of x is noise, but a lost change of ḡ would move the fixed point for good.
	AtomicMean bool
}

// Split calls work on disjoint ranges that cover 0 to n-1, perhaps at once.
type Split = objective.Split

// Serial is the Split of one thread.
func Serial(n int, work func(lo, hi int)) { work(0, n) }

package iterate

import (
	"sync/atomic"

	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// Lazy is the scheme in the appendix of Reddi et al.: x is a sparse part minus t·η times
// the snapshot's full gradient, with a shared step counter t. Each row carries the
// regulariser rⱼ/pⱼ on its support. It serves SVRG alone: η is fixed, and ḡ changes only at a snapshot.
type Lazy struct {
	cells  []kernel.LazyCell
	mean   []float64
	p      *objective.Problem
	access Access
	eta    float64

	shared *counter

	// A thread counts on from the last value that it saw, and publishes its own steps in batches.
	_                        threads.Pad
	seen, unpublished, batch int64
	_                        threads.Pad
}

type counter struct {
	_     threads.Pad
	steps atomic.Int64
	_     threads.Pad
}

// LazyBatch is how many steps a thread takes before it tells the others. A counter that every step wrote would be one
// cache line for all threads to queue for. Like any write that is seen late, a batch is a bounded delay.
const LazyBatch = 8

// ForThread returns the same iterate for one of several threads, which must Publish before and after its steps.
func (l *Lazy) ForThread() *Lazy {
	own := *l
	own.batch = LazyBatch
	return &own
}

// Publish adds the thread's steps to the shared count, and takes note of the others'.
func (l *Lazy) Publish() {
	l.seen = l.shared.steps.Add(l.unpublished)
	l.unpublished = 0
}

// count returns t, between steps.
func (l *Lazy) count() float64 { return float64(l.shared.steps.Load() + l.unpublished) }

func (l *Lazy) restart() {
	l.shared.steps.Store(0)
	l.seen, l.unpublished = 0, 0
}

// NewLazy returns x = 0, given the number of rows that have each feature.
func NewLazy(p *objective.Problem, eta float64, access Access, counts []int32, split Split) *Lazy {
	l := &Lazy{
		cells: records[kernel.LazyCell](p.Cols), mean: Zeros(p.Cols, split), p: p, access: access, eta: eta,
		shared: new(counter),
	}
	split(p.Cols, func(lo, hi int) {
		for j := lo; j < hi; j++ {
			l.cells[j] = kernel.LazyCell{Pull: eta * p.Reg.Curvature(j) * float64(p.N) / float64(max(counts[j], 1))}
		}
	})
	return l
}

// Margin implements Iterate.
func (l *Lazy) Margin(i int) float64 {
	indices, values := l.p.Sparse(i)
	return kernel.LazyDot(l.cells, indices, values, float64(l.seen+l.unpublished))
}

// Step implements Iterate.
func (l *Lazy) Step(i int, _, slope, _ float64) {
	indices, values := l.p.Sparse(i)
	t := float64(l.seen + l.unpublished)
	l.unpublished++
	if l.unpublished == l.batch {
		l.Publish()
	}
	if l.access.AtomicX {
		kernel.LazyStepCAS(l.cells, indices, values, l.eta*slope, t)
	} else {
		kernel.LazyStep(l.cells, indices, values, l.eta*slope, t)
	}
}

// Learn implements Iterate. It takes effect at the next Snapshot.
func (l *Lazy) Learn(i int, weight float64) { l.p.Add(i, l.mean, weight) }

// AddMean implements Iterate. It takes effect at the next Snapshot.
func (l *Lazy) AddMean(first int, change []float64) {
	kernel.Combine(l.mean[first:][:len(change)], 1, change, 1)
}

// Snapshot folds the counter into x, and starts an epoch from there with the present ḡ.
func (l *Lazy) Snapshot(split Split) {
	t := l.count()
	split(len(l.cells), func(lo, hi int) {
		for j := lo; j < hi; j++ {
			c := &l.cells[j]
			x := c.Sparse - t*c.Drift
			c.Sparse = x
			c.Snapshot = x
			c.Drift = l.eta * (l.mean[j] + l.p.Reg.Gradient(j, x))
		}
	})
	l.restart()
}

// GetMean implements Iterate.
func (l *Lazy) GetMean(mean []float64) { copy(mean, l.mean) }

// Get implements Iterate.
func (l *Lazy) Get(x []float64) { l.GetRange(x, 0, len(x)) }

// GetRange is View.GetRange for x as a whole, and not its sparse part.
func (l *Lazy) GetRange(x []float64, lo, hi int) {
	t := l.count()
	for j := lo; j < hi; j++ {
		x[j] = l.cells[j].Sparse - t*l.cells[j].Drift
	}
}

// Set implements Iterate.
func (l *Lazy) Set(x []float64) {
	l.restart()
	l.View().set(x)
}

// View implements Iterate.
func (l *Lazy) View() View {
	fields, stride := words(l.cells)
	return View{X: fields, Stride: stride}
}

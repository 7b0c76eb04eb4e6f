package solvers

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Thread is one thread's access to a run's state, under the run's update rule and write policy.
//
// The gradient of row i's loss is a slope times the row aᵢ, so one number stands for it.
//
// A step may work on other rows than its own. Each row that it touches counts once towards the run's passes.
type Thread struct {
	_    [0]func() // Threads are not values to compare.
	core *steps.Thread

	counted bool            // The rows that its steps touch are counted.
	x       iterate.Iterate // That of core, through whatever counts or weighs its steps.
}

// newThread takes the rows' weights under importance sampling, and otherwise nil.
func newThread(core *steps.Thread, counted bool, weights []float64) Thread {
	x := core.X
	if weights != nil {
		x = &weightedIterate{x, weights}
	}
	if counted {
		x = &countedIterate{x, &core.Tally}
	}
	return Thread{core: core, counted: counted, x: x}
}

// A weightedIterate keeps steps unbiased although some rows are drawn more often.
type weightedIterate struct {
	iterate.Iterate
	weights []float64
}

func (w *weightedIterate) Step(i int, eta, slope, learn float64) {
	w.Iterate.Step(i, eta, slope*w.weights[i], learn)
}

// A countedIterate tells a tally of each row along which it is read or written.
type countedIterate struct {
	iterate.Iterate
	tally *tally.Steps
}

func (c *countedIterate) Margin(i int) float64 {
	c.tally.Touch(i, tally.ReadX)
	return c.Iterate.Margin(i)
}

func (c *countedIterate) Step(i int, eta, slope, learn float64) {
	c.tally.Touch(i, tally.WriteX)
	c.Iterate.Step(i, eta, slope, learn)
}

func (c *countedIterate) Learn(i int, weight float64) {
	c.tally.Touch(i, tally.WriteX)
	c.Iterate.Learn(i, weight)
}

// touch counts a use of x that does not go through t.x.
func (t *Thread) touch(i int, use tally.Use) {
	if t.counted {
		t.core.Tally.Touch(i, use)
	}
}

// Index returns the thread's number, from 0, by which an algorithm can keep scratch space for each.
func (t *Thread) Index() int { return t.core.ID }

// Taken returns the number of steps that this thread has finished.
func (t *Thread) Taken() int64 { return t.core.Taken }

// Eta returns the present step size η.
func (t *Thread) Eta() float64 { return t.core.Eta }

// SetEta changes η for this thread alone.
func (t *Thread) SetEta(eta float64) { t.core.Eta = eta }

// Draw samples a further row for this step, in the way that the step's own was sampled.
func (t *Thread) Draw() int { return t.core.Samples.Next() }

// Row returns row i.
func (t *Thread) Row(i int) Row { return Row{t.core.P, i, &t.core.Tally} }

// Margin returns aᵢ·x.
func (t *Thread) Margin(i int) float64 { return t.x.Margin(i) }

// Slope returns the slope of row i's loss at the present x.
func (t *Thread) Slope(i int) float64 { return t.core.P.Slope(i, t.x.Margin(i)) }

// CountGradients books the gradients that a step evaluates beyond its first, such as at another point than x.
// Without it, each row that the step touches counts as one.
func (t *Thread) CountGradients(count int) { t.core.Declared += int64(count) }

// Stored returns row i's slope as of the last Refresh. It counts as a gradient
// evaluation, as in the papers, where SVRG keeps the snapshot and not its slopes.
func (t *Thread) Stored(i int) float64 {
	t.core.Recalled++
	return t.core.Table[i]
}

// Store replaces row i's stored slope and returns the old one. No two threads get the same old one.
func (t *Thread) Store(i int, slope float64) float64 {
	t.core.UsesTable = true
	return t.core.Swap(&t.core.Table[i], slope)
}

// swap is Store for a number in a table of the method's own.
func (t *Thread) swap(stored *float64, value float64) float64 { return t.core.Swap(stored, value) }

// Step sets x to x − η·(slope·aᵢ + ḡ + the regulariser's gradient), and then ḡ to ḡ + learn·aᵢ.
// For a method of DualSteps it sets x to x − η·slope·aᵢ.
// Under an L1 term, the whole regulariser is applied by its proximal map.
func (t *Thread) Step(i int, slope, learn float64) { t.x.Step(i, t.core.Eta, slope, learn) }

// Learn sets ḡ to ḡ + weight·aᵢ.
func (t *Thread) Learn(i int, weight float64) { t.x.Learn(i, weight) }

// Add sets a vector that the threads share to v + weight·aᵢ, so that no thread's change is lost.
// Unlike a [Vector], it is hidden from simulated threads.
func (t *Thread) Add(i int, v []float64, weight float64) {
	t.core.Tally.Touch(i, tally.RawWrite)
	if t.core.Access.AtomicMean {
		t.core.P.AddCAS(i, checkLength(v, t.core.P), weight)
	} else {
		t.core.P.Add(i, checkLength(v, t.core.P), weight)
	}
}

// X returns x itself, for a step that Step cannot express. Only the Dense update keeps x as a plain
// vector, and under any other this panics. No write policy but a lock guards what is done to it.
func (t *Thread) X() []float64 { return t.dense().X }

// Mean returns ḡ itself, on the same terms as X.
func (t *Thread) Mean() []float64 { return t.dense().Mean }

func (t *Thread) dense() *iterate.Dense {
	dense, ok := t.core.X.(*iterate.Dense)
	if !ok {
		panic("solvers: Thread.X and Thread.Mean need the dense update; declare it in Method.Updates")
	}
	t.core.Tally.Note(tally.RawWrite)
	return dense
}

// leverage is for a method of DualSteps. It returns how far row i's own margin falls in a Step with η·slope = 1.
func (t *Thread) leverage(i int) float64 {
	t.touch(i, tally.ReadX)
	return t.core.X.(iterate.Dual).Leverage(i)
}

// partial is for a method of CoordinateSteps. It returns the derivative of f in coordinate j.
func (t *Thread) partial(j int) float64 {
	t.touch(j, tally.ReadX)
	return t.core.X.(*iterate.Coordinates).Partial(j)
}

// move is for a method of CoordinateSteps. It adds delta to xⱼ, as far as the problem's box allows.
func (t *Thread) move(j int, delta float64) {
	t.touch(j, tally.WriteX)
	t.core.X.(*iterate.Coordinates).Move(j, delta)
}

// Row is one row aᵢ of the data, with its label. The vectors that it takes must have length d.
type Row struct {
	p     *objective.Problem
	i     int
	count tally.Counter
}

// Entries returns the row's values, which must not be changed, and their features. For a dense row those are nil.
func (r Row) Entries() (features []int32, values []float64) {
	r.count.Touch(r.i, tally.Entries)
	return r.p.Matrix.Row(r.i)
}

// Label returns bᵢ, which under a loss with two classes is +1 or −1.
func (r Row) Label() float64 { return r.p.Labels[r.i] }

// Dot returns aᵢ·v.
func (r Row) Dot(v []float64) float64 {
	r.count.Touch(r.i, tally.RawRead)
	return r.p.Dot(r.i, checkLength(v, r.p))
}

// AddTo sets v to v + weight·aᵢ.
func (r Row) AddTo(v []float64, weight float64) {
	r.count.Touch(r.i, tally.RawWrite)
	r.p.Add(r.i, checkLength(v, r.p), weight)
}

// Loss returns the row's loss at a margin.
func (r Row) Loss(margin float64) float64 { return r.p.Loss(r.i, margin) }

// Slope returns the derivative of the row's loss at a margin.
func (r Row) Slope(margin float64) float64 { return r.p.Slope(r.i, margin) }

// checkLength stands in for the bounds checks that the kernels leave out.
func checkLength(v []float64, p *objective.Problem) []float64 {
	if len(v) != p.Cols {
		panic("solvers: a vector's length is not the number of features")
	}
	return v
}

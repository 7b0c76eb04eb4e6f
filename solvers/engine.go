package solvers

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Engine runs an Algorithm's steps on real or simulated threads. It keeps x, a table of one stored
// slope for each row, and ḡ, which are all 0 at first. Its methods are for Method.New and Algorithm.Epoch,
// when no step is under way. Once the run has ended, Steps and Refresh do nothing.
type Engine struct {
	core    *steps.Run
	options Options
	loss    Loss
	lambda  float64
	rand    *rand.Rand
	stored  int  // The gradients that the method says it must keep.
	begun   bool // Method.New has returned.
}

// Rows returns n.
func (e *Engine) Rows() int { return e.core.P.N }

// Features returns d, the length of x.
func (e *Engine) Features() int { return e.core.P.Cols }

// Lambda returns λ. Vertex cover has one for each feature, and this is the least.
func (e *Engine) Lambda() float64 { return e.lambda }

// L1 returns the weight of the L1 term, which is 0 unless the method is Proximal.
func (e *Engine) L1() float64 { return e.core.P.Reg.L1() }

// Loss returns the problem's loss.
func (e *Engine) Loss() Loss { return e.loss }

// Row returns row i, for work between steps. Each turn from one row to another counts as a visit.
func (e *Engine) Row(i int) Row { return Row{e.core.P, i, &e.core.Loose} }

// Options returns the run's options, with the defaults and the step filled in.
func (e *Engine) Options() Options { return e.options }

// Scale works out, on the clock, what a step size depends on.
func (e *Engine) Scale() Scale { return newScale(e.core.P, e.options, e.core.Smoothness()) }

// Rand returns a generator for the algorithm's own choices, which follows from the run's seed.
func (e *Engine) Rand() *rand.Rand { return e.rand }

// EpochSteps returns the length of an epoch as Options.Epoch gives it.
func (e *Engine) EpochSteps() int { return e.options.epochSteps(e.Rows()) }

func (o Options) epochSteps(rows int) int { return max(1, int(math.Round(o.Epoch*float64(rows)))) }

// SetStep changes η for the steps to come.
func (e *Engine) SetStep(eta float64) { e.core.SetStep(eta) }

// SetStored declares how many gradients the method must store, as the papers count.
// If it declares none and its steps call Thread.Store, the count is n.
func (e *Engine) SetStored(gradients int) { e.stored = gradients }

// Steps takes count steps, shared among the threads, and returns when all are written.
func (e *Engine) Steps(count int) { e.core.Steps(count) }

// StepsOn has thread k take a step on each of rows[k] in turn, and returns when all are written. It needs a list for
// each thread, and is not for replicas or split writes. Only those steps count towards the passes.
// They are all taken or, if the budget has no room for them, none. So where a run ends does not depend on the lists.
func (e *Engine) StepsOn(rows [][]int) {
	lister, shares := e.core.Mode.(steps.Lister)
	switch {
	case !shares:
		panic("solvers: StepsOn cannot run on replicas or split")
	case len(rows) != e.options.Threads:
		panic("solvers: StepsOn needs one list for each thread")
	}
	for _, list := range rows {
		if slices.ContainsFunc(list, func(i int) bool { return i < 0 || i >= e.core.PassLength }) {
			panic("solvers: StepsOn has a row that the data lacks")
		}
	}
	e.core.StepsOn(lister, rows)
}

// Support returns the features of row i, which must not be changed. Under the dense update they may be nil, for all.
// It is for planning steps, and does not count as a visit.
func (e *Engine) Support(i int) []int32 {
	features, _ := e.core.P.Matrix.Row(i)
	return features
}

// Refresh is SVRG's snapshot: in parallel, it stores every row's slope at the present x,
// and changes ḡ to match. So ḡ remains the mean of the stored gradients if it was.
// After it, ∇f(x) is ḡ + λx.
func (e *Engine) Refresh() { e.core.Refresh(sample.FirstRows(e.Rows())) }

// Taken returns the number of steps so far, of all threads.
func (e *Engine) Taken() int64 { return e.core.Taken() }

// Ended reports whether the run is over.
func (e *Engine) Ended() bool { return e.core.Ended() }

// CopyX copies x into a vector of length d.
func (e *Engine) CopyX(x []float64) { e.core.Mode.CopyX(e.checked(x)) }

// SetX replaces x.
func (e *Engine) SetX(x []float64) { e.core.SetX(e.checked(x)) }

// CopyMean copies ḡ into a vector of length d.
func (e *Engine) CopyMean(mean []float64) { e.core.Mode.CopyMean(e.checked(mean)) }

// AddToMean adds a vector to ḡ. Under the lazy update it takes effect at the next Refresh.
func (e *Engine) AddToMean(change []float64) { e.core.Mode.AddToMean(e.checked(change)) }

func (e *Engine) checked(v []float64) []float64 { return checkLength(v, e.core.P) }

// Vector is a vector of length d that a method's threads share, besides x and ḡ. Steps read and write it along
// their rows, under the run's write policy. So simulated threads lose writes to it as to x.
// A method that has any must keep in them all that its steps change for other threads.
type Vector struct {
	e     *Engine
	words []float64
	array int // Its number in package tally.
}

// NewVector returns a shared vector of zeros. It is for Method.New, and not for replicas or split writes.
func (e *Engine) NewVector() *Vector {
	switch {
	case e.begun:
		panic("solvers: NewVector is for Method.New")
	case e.options.Threads > 1 && !e.options.Writes.sharesX():
		panic("solvers: a method with shared vectors cannot run on replicas or split")
	}
	v := &Vector{e: e, words: iterate.Vector(e.Features()), array: 1 + len(e.core.Vectors)}
	e.core.Vectors = append(e.core.Vectors, v.words)
	return v
}

// Shares works out pⱼ for each feature, which is the share of the rows that have it.
// A sparse step divides a dense term by pⱼ on its row's features, and so applies it in full on average.
func (e *Engine) Shares() []float64 {
	shares := make([]float64, e.Features())
	for j, count := range e.core.P.Matrix.ColumnCounts() {
		shares[j] = float64(count) / float64(e.Rows())
	}
	return shares
}

// CopyTo copies the vector out, between steps.
func (v *Vector) CopyTo(values []float64) { copy(v.e.checked(values), v.words) }

// Set replaces it, between steps.
func (v *Vector) Set(values []float64) { copy(v.words, v.e.checked(values)) }

// Load returns the vector's values at row i's entries, in their order. It reuses the room in buffer, and grows it.
func (v *Vector) Load(t *Thread, i int, buffer []float64) []float64 {
	t.core.Tally.Touch(i, tally.OnVector)
	features, entries := t.core.P.Matrix.Row(i)
	buffer = slices.Grow(buffer[:0], len(entries))[:len(entries)]
	kernel.Gather(buffer, v.words, features)
	return buffer
}

// Add adds weight·changes[k] to the vector at row i's kth entry, for all of those.
func (v *Vector) Add(t *Thread, i int, changes []float64, weight float64) {
	t.core.Tally.WriteVector(i, v.array)
	features, entries := t.core.P.Matrix.Row(i)
	switch dense, atomic := t.core.P.Dense, t.core.Access.AtomicX; {
	case len(changes) != len(entries):
		panic("solvers: Vector.Add needs one change for each of the row's entries")
	case dense && atomic:
		kernel.AxpyCAS(v.words, weight, changes)
	case dense:
		kernel.Combine(v.words, 1, changes, weight)
	case atomic:
		kernel.SparseAxpyCAS(v.words, features, changes, weight)
	default:
		kernel.SparseAxpy(v.words, features, changes, weight)
	}
}

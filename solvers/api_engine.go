package solvers

import (
	"math"
	"math/rand/v2"

	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/steps"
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

// NewTable returns a zero T for each row, for a method that keeps more of a row than one slope.
// If Method.New calls it, each row's T is fetched from memory ahead of its step.
func NewTable[T any](e *Engine) []T { return steps.NewTable[T](e.core) }

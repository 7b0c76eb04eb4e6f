package solvers

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine"
)

// Status is why a run ended.
type Status string

// The ends of a run, which are spelled "converged", "budget" and "diverged".
const (
	Converged = Status(engine.Converged) // It reached the target.
	Budget    = Status(engine.Budget)    // It ran out of passes or time.
	Diverged  = Status(engine.Diverged)  // Its objective rose far above the start, or overflowed.
)

// Clock is what a run's seconds are.
type Clock string

// The clocks. Without one, seconds are 0.
const (
	Measured Clock = "measured" // Wall time of threads or ranks that had a CPU each.
	Modelled Clock = "modelled" // A simulated cluster's, or a MachineModel's.
	NoClock  Clock = "none"     // Simulated threads, real ones that shared CPUs, or work that is Unseen.
)

// Overflow stands for an infinite or undefined value in a Point, so that it can be stored as JSON.
const Overflow = engine.Overflow

// Point is the state of a run at one evaluation.
type Point struct {
	Seconds float64 `json:"seconds"`
	Passes  float64 `json:"passes"` // Rows visited, over n.
	Steps   int64   `json:"steps"`

	// Gradients counts as the papers do: two for an SVRG step, although one is cached.
	Gradients int64 `json:"gradients"`

	Gap float64 `json:"gap"`

	// GradientNorm is ‖∇f(x)‖/‖∇f(0)‖, if the run has a GradientTarget.
	GradientNorm float64 `json:"gradient_norm,omitempty"`

	// These are of the problem's test rows, if it has any: the share whose class is predicted wrongly,
	// under a loss with two classes, and their mean loss without the regulariser.
	TestError float64 `json:"test_error,omitempty"`
	TestLoss  float64 `json:"test_loss,omitempty"`
}

// Result is the outcome of a run.
type Result struct {
	Status  Status  `json:"status"`
	Reason  string  `json:"reason"`
	Clock   Clock   `json:"clock"`
	Options Options `json:"options"` // As run, with the step and the optimum.

	// Picked says what the solver auto chose, and why. Options then has that method, unless another took over.
	Picked string `json:"picked,omitempty"`

	// Trace begins at x = 0 and ends at Weights.
	Trace   []Point   `json:"trace"`
	Weights []float64 `json:"-"`

	// TimedOut is set if Options.Timeout ended the run, which then does not repeat exactly.
	TimedOut bool `json:"timed_out,omitempty"`

	// CPUs has each real thread's CPU. It is nil if they were not pinned.
	CPUs []int `json:"cpus,omitempty"`

	// Latency is a cache line's trip between the first two threads, probed just before the run.
	Latency time.Duration `json:"latency_ns,omitempty"`

	// Disturbed is set if something else had a thread's CPU for over a tenth of the run.
	Disturbed bool `json:"disturbed,omitempty"`

	// Delay is nil unless threads were simulated or observed.
	Delay *Delay `json:"delay,omitempty"`

	// LostShare is the share of coordinate writes that simulated racy threads lost.
	LostShare float64 `json:"lost_share,omitempty"`

	// Unseen, if not empty, says what the method did that simulated threads cannot follow.
	// The run then has no modelled seconds, and no LostShare.
	Unseen string `json:"unseen,omitempty"`

	// RowsPerStep is the mean number of rows that a step on threads touched, if that is more than one.
	RowsPerStep float64 `json:"rows_per_step,omitempty"`

	// StoredGradients is how many the algorithm must keep, as the papers count.
	StoredGradients int `json:"stored_gradients,omitempty"`

	// Memory is the bytes that a run on real threads allocated before its first check.
	Memory uint64 `json:"memory,omitempty"`

	// Messages and Bytes count a cluster's traffic, in both directions.
	Messages int64 `json:"messages,omitempty"`
	Bytes    int64 `json:"bytes,omitempty"`
}

// Delay summarises how many other writes came between each step's read and its write.
type Delay struct {
	Mean float64 `json:"mean"`
	Max  int64   `json:"max"`
}

// Last returns the end of the trace.
func (r *Result) Last() Point { return r.Trace[len(r.Trace)-1] }

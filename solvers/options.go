package solvers

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/cluster"
	"github.com/vrbench/vrbench/internal/engine/steps"
)

// Update says which coordinates a step writes.
type Update = steps.Update

// The update rules, which are spelled "dense", "lazy" and "sparse".
const (
	Dense  = steps.Dense  // All of them, as in the textbook.
	Lazy   = steps.Lazy   // The row's, with the mean gradient applied through a step counter (Reddi et al.).
	Sparse = steps.Sparse // The row's, with the mean gradient reweighted onto them (Mania et al.).
)

// Writes says how threads share the iterate.
type Writes string

// The write policies.
const (
	CAS     Writes = "cas"     // Compare-and-swap per coordinate; unlocked reads.
	Racy    Writes = "racy"    // Plain loads and stores; an update may be overwritten.
	Lock    Writes = "lock"    // One lock around writes; unlocked reads.
	RWLock  Writes = "rwlock"  // Concurrent readers or one writer.
	Replica Writes = "replica" // Private copies, merged a few times an epoch.
	Split   Writes = "split"   // Each thread owns some features, and they exchange partial margins.
)

// sharesX reports whether threads write the same coordinates, so that their number sets the delay of a step.
func (w Writes) sharesX() bool { return w != Replica && w != Split }

// Sampling says how rows are drawn.
type Sampling string

// The sampling schemes.
const (
	Uniform     Sampling = "uniform"     // With replacement.
	Permutation Sampling = "permutation" // In a new random order on each pass.

	// Importance draws with replacement, in proportion to each row's smoothness Lᵢ, and divides the row's slope in
	// Thread.Step by n times that chance. A dual method draws by Lᵢ + λn, and needs no weights (Zhao and Zhang 2015).
	Importance Sampling = "importance"
)

// Transport is what a cluster runs on.
type Transport string

// The transports.
const (
	Sim Transport = "sim"
	MPI Transport = "mpi" // For a problem from NewMPIProblem.
)

// Options chooses a method and how to run it. The zero value of a field asks for
// its default, and an option that the method has no use for is refused.
type Options struct {
	Solver   string   `json:"solver,omitempty"`   // Default svrg.
	Update   Update   `json:"update,omitempty"`   // Default sparse for CSR rows, dense for dense ones.
	Writes   Writes   `json:"writes,omitempty"`   // Default racy on one thread, cas on more.
	Sampling Sampling `json:"sampling,omitempty"` // Default the method's fastest safe one.
	Seed     uint64   `json:"seed,omitempty"`

	Step  float64 `json:"step,omitempty"`  // η. By default the method picks one.
	Epoch float64 `json:"epoch,omitempty"` // An epoch's number of steps over the number of rows.

	// Parameters and Words have the values of the method's own parameters, by name. See [Parameter].
	Parameters map[string]float64 `json:"parameters,omitempty"`
	Words      map[string]string  `json:"words,omitempty"`

	// Frequencies is the value of the one parameter that is a list, HSAG's. It has a number for each row.
	Frequencies []int `json:"frequencies,omitempty"`

	Threads int `json:"threads,omitempty"` // Default 1.

	// Simulate interleaves the threads under a seeded schedule. The run has no clock.
	Simulate bool `json:"simulate,omitempty"`

	// MaxDelay bounds the writes between a simulated step's read and its own write. The
	// least possible is Threads − 1, at which threads take turns, and the default is twice that.
	MaxDelay int `json:"max_delay,omitempty"`

	// Overlap is the chance that two simulated racy writes to one coordinate, both
	// under way, overlap so that one is lost. Default 0.001.
	Overlap float64 `json:"overlap,omitempty"`

	// ObserveDelay makes real threads count delays, at the cost of a shared counter.
	ObserveDelay bool `json:"observe_delay,omitempty"`

	// StepCost pads each step with so many nanoseconds of private work for each nonzero of its row,
	// as a slower language would.
	StepCost float64 `json:"step_cost,omitempty"`

	Cluster Transport `json:"cluster,omitempty"` // Default sim.
	Workers int       `json:"workers,omitempty"` // Default 4, or all MPI ranks but the server.
	Model   *Model    `json:"model,omitempty"`   // Default DefaultModel.

	// Period is τ, a worker's steps between messages. It is another name for the parameter period.
	Period int `json:"-"`

	// Target is the gap to the optimum at which the run has converged. The default is 1e-10, or a
	// power of ten that suits the objective if that is very large or small. Result.Options has the one used.
	Target float64 `json:"target,omitempty"`

	// GradientTarget, in place of Target, is a value of ‖∇f(x)‖/‖∇f(0)‖.
	GradientTarget float64 `json:"gradient_target,omitempty"`

	// MaxPasses is 1000 by default, except that auto goes on for as long as it makes progress.
	MaxPasses float64 `json:"max_passes,omitempty"`

	// MaxSeconds limits the modelled clock of a simulated cluster.
	MaxSeconds float64 `json:"max_seconds,omitempty"`

	// Timeout limits the solver's real time, evaluation apart.
	Timeout time.Duration `json:"timeout,omitempty"`

	// Checks is how many times in a pass the objective is evaluated, and more often
	// early in the first. By default it is evaluated at the end of each epoch only.
	Checks float64 `json:"checks,omitempty"`

	// Stretch, if not nil, times a sample of the run in place of all of it. The result has seconds, phases and
	// counts, but no gaps or weights.
	Stretch *Stretch `json:"-"`

	// Optimum spares Solve from certifying one.
	Optimum *Optimum `json:"optimum,omitempty"`

	// ownTarget is set if Target is the default, and so may be scaled.
	ownTarget bool

	// whileGaining is set if progress ends the run, in place of a budget of passes.
	whileGaining bool

	// owner assigns rows to simulated workers. Tests set it to make shards uneven.
	owner func(row, workers int) int
}

// A Stretch is a run's set-up, and then so many Steps From a point in its middle,
// with the full gradients that the method takes on the way.
type Stretch = engine.Stretch

// Model is the clock of a simulated cluster. docs/clusters.md explains its constants.
type Model = cluster.Model

// DefaultModel returns a cluster of equal workers on 10 Gbit/s Ethernet.
func DefaultModel() Model {
	return Model{PerRow: 20e-9, PerNonzero: 0.5e-9, Latency: 20e-6, PerMessage: 1e-6, Bandwidth: 1.25e9, Spread: 1}
}

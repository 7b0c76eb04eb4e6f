package solvers

import (
	"time"

	"github.com/vrbench/vrbench/internal/engine/steps"
)

// Update says which coordinates a step writes.
type Update string

// The update rules, which are spelled "dense", "lazy" and "sparse".
const (
	Dense  = Update(steps.Dense)  // All of them, as in the textbook.
	Lazy   = Update(steps.Lazy)   // The row's, with the mean gradient applied through a step counter (Reddi et al.).
	Sparse = Update(steps.Sparse) // The row's, with the mean gradient reweighted onto them (Mania et al.).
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
)

// Decay is a schedule of step sizes.
type Decay string

// The schedules.
const (
	Constant   Decay = "constant"
	SqrtDecay  Decay = "sqrt"  // η·√(σ/(t+σ)) at step t, with σ = DecayScale passes.
	EpochDecay Decay = "epoch" // η times DecayFactor after each epoch.
)

// Snapshot says where an epoch of SVRG or HSAG ends.
type Snapshot string

// The choices of snapshot.
const (
	LastIterate   Snapshot = "last"
	RandomIterate Snapshot = "random" // One of the epoch's iterates, as the theorems assume.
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

	Step        float64 `json:"step,omitempty"` // η. By default the method picks one.
	Decay       Decay   `json:"decay,omitempty"`
	DecayScale  float64 `json:"decay_scale,omitempty"`  // Default 1.
	DecayFactor float64 `json:"decay_factor,omitempty"` // Default 0.9.

	// Epoch is an epoch's number of steps over the number of rows.
	Epoch    float64  `json:"epoch,omitempty"`
	Snapshot Snapshot `json:"snapshot,omitempty"`

	// SnapshotDecay is κ over the number of rows, if a random snapshot is to favour late
	// iterates by weights (1 − 1/κ)^(m−i). By default all are equally likely.
	SnapshotDecay float64 `json:"snapshot_decay,omitempty"`

	// SAGAShare is the share of HSAG's rows, evenly spaced, that are in its set S. Default a half.
	SAGAShare *float64 `json:"saga_share,omitempty"`

	// Frequencies, in place of SAGAShare, has for each row the number of steps between
	// refreshes of its stored gradient, or 0 if the row is in S.
	Frequencies []int `json:"frequencies,omitempty"`

	// Parameters and Words have the values of the method's own parameters, by name. See [Parameter].
	Parameters map[string]float64 `json:"parameters,omitempty"`
	Words      map[string]string  `json:"words,omitempty"`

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

	// MachineModel gives simulated threads a clock, from which their delays and lost writes follow. See [HostModel].
	MachineModel *MachineModel `json:"machine_model,omitempty"`

	// StepCost pads each step with so many nanoseconds of private work for each nonzero of its row,
	// as a slower language would.
	StepCost float64 `json:"step_cost,omitempty"`

	Cluster  Transport `json:"cluster,omitempty"`  // Default sim.
	Workers  int       `json:"workers,omitempty"`  // Default 4, or all MPI ranks but the server.
	Period   int       `json:"period,omitempty"`   // τ, a worker's steps between messages.
	Momentum float64   `json:"momentum,omitempty"` // EASGD's δ.
	Model    *Model    `json:"model,omitempty"`    // Default DefaultModel.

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

	// Optimum spares Solve from certifying one.
	Optimum *Optimum `json:"optimum,omitempty"`

	// ownTarget is set if Target is the default, and so may be scaled.
	ownTarget bool

	// whileGaining is set if progress ends the run, in place of a budget of passes.
	whileGaining bool

	// owner assigns rows to simulated workers. Tests set it to make shards uneven.
	owner func(row, workers int) int
}

// Model is the clock of a simulated cluster. Times are in seconds.
type Model struct {
	PerRow     float64 `json:"per_row"`     // A row visit's fixed cost.
	PerNonzero float64 `json:"per_nonzero"` // And its cost for each entry.
	Latency    float64 `json:"latency"`     // A message's, one way.
	PerMessage float64 `json:"per_message"` // For which a message keeps its receiver busy, besides its bytes.
	Bandwidth  float64 `json:"bandwidth"`   // Bytes a second.

	// Spread is the slowest worker's time for a job over the fastest's. The others lie between, evenly on a log scale.
	Spread float64 `json:"spread"`

	// SVRGGradients is how many visits to its row an SVRG step is charged. The default is 1,
	// because the slope at the snapshot is cached. The papers count 2.
	SVRGGradients int `json:"svrg_gradients,omitempty"`
}

// DefaultModel returns a cluster of equal workers on 10 Gbit/s Ethernet.
func DefaultModel() Model {
	return Model{PerRow: 20e-9, PerNonzero: 0.5e-9, Latency: 20e-6, PerMessage: 1e-6, Bandwidth: 1.25e9, Spread: 1}
}

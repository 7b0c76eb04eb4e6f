package store

import (
	"time"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

// The JSON of this file's structs is hashed into record keys and benchmark names. So no field may move, go or change
// its key, and a new one must be omitted when it is zero. Their words and weights are spelled as in a spec.

// Settings is all that a spec says about a cell's work, and nothing of its names or place.
type Settings struct {
	Problem Problem   `json:"problem"`
	Options Options   `json:"options"` // With the root seed, and without a step.
	Step    spec.Step `json:"step,omitzero"`
	Choices []Choice  `json:"choices,omitempty"`

	TuneFromOverL float64 `json:"tune_from,omitempty"`
	// TunedAt is the number of threads or workers at which the choices were made, and with TuneOnce the step.
	TunedAt  int  `json:"tuned_at,omitempty"`
	TuneOnce bool `json:"tune_once,omitempty"`
	// PerWorker is set if the data grows with the workers, so that TunedAt means a smaller data set too.
	PerWorker bool `json:"per_worker,omitempty"`

	// The repetitions take so many draws of the data, and so many tunings, in turn. Both are 0 in place of 1.
	Draws   int `json:"draws,omitempty"`
	Tunings int `json:"tunings,omitempty"`

	// Generator and CostModel are the revisions of the data's generator and of the simulation that runs the cell.
	// They change what the other settings mean, so they must change the benchmark's name.
	Generator int `json:"generator,omitempty"`
	CostModel int `json:"cost_model,omitempty"`

	// Solver and Split are the revisions of the method, and of split writes if several threads have those.
	Solver int `json:"solver_revision,omitempty"`
	Split  int `json:"split_revision,omitempty"`

	// HostModel is set, in format 1 only, if the threads were modelled with constants from probes of the machine.
	HostModel bool `json:"host_model,omitempty"`

	// Analysed names the theorem whose algorithm runs in place of the solver.
	Analysed string `json:"analysed,omitempty"`

	// Command is the outside solver that runs in place of a registered one, and times itself.
	Command *Command `json:"command,omitempty"`
}

// Problem is the stored form of [workload.Recipe]. It has no test file, which changes no work.
type Problem struct {
	Source      Source          `json:"source"`
	Loss        solvers.Loss    `json:"loss"`
	Lambda      workload.Lambda `json:"lambda"`
	Normalize   bool            `json:"normalize,omitempty"`
	Standardize bool            `json:"standardize,omitempty"`
	L1          workload.L1     `json:"l1,omitzero"`
	Holdout     float64         `json:"holdout,omitempty"`
	Bias        float64         `json:"bias,omitempty"`
}

// Source is the stored form of [workload.Source].
type Source struct {
	Name        string   `json:"name"` // Empty for a user's file: the digest stands for it, wherever it lies.
	Rows        int      `json:"rows,omitempty"`
	Features    int      `json:"features,omitempty"`
	Nonzeros    float64  `json:"nonzeros,omitempty"`
	Skew        *float64 `json:"skew,omitempty"`
	MaxFeatures int      `json:"max_features,omitempty"`
	Seed        uint64   `json:"seed,omitempty"`
	Read        Reading  `json:"read,omitzero"`
}

// Reading is the stored form of those [datasets.ReadOptions] that a spec can give.
type Reading struct {
	Format        datasets.Format
	Base          datasets.Base
	Features      int
	LabelColumn   string
	IgnoreColumns []string        `json:",omitempty"`
	KeepColumns   []string        `json:",omitempty"`
	Header        datasets.Header `json:",omitempty"`
	SkipBadRows   bool
	Positive      []string `json:",omitempty"`
}

// Options is the stored form of [solvers.Options]. Some parameters have fields of their own.
type Options struct {
	Solver   string           `json:"solver,omitempty"`
	Update   solvers.Update   `json:"update,omitempty"`
	Writes   solvers.Writes   `json:"writes,omitempty"`
	Sampling solvers.Sampling `json:"sampling,omitempty"`
	Seed     uint64           `json:"seed,omitempty"`

	Step          float64  `json:"step,omitempty"` // η.
	Decay         string   `json:"decay,omitempty"`
	DecayScale    float64  `json:"decay_scale,omitempty"`
	DecayFactor   float64  `json:"decay_factor,omitempty"`
	Epoch         float64  `json:"epoch,omitempty"`
	Snapshot      string   `json:"snapshot,omitempty"`
	SnapshotDecay float64  `json:"snapshot_decay,omitempty"`
	SAGAShare     *float64 `json:"saga_share,omitempty"`
	Frequencies   []int    `json:"frequencies,omitempty"`

	Parameters map[string]float64 `json:"parameters,omitempty"`
	Words      map[string]string  `json:"words,omitempty"`

	Threads      int           `json:"threads,omitempty"`
	Simulate     bool          `json:"simulate,omitempty"`
	MaxDelay     int           `json:"max_delay,omitempty"`
	Overlap      float64       `json:"overlap,omitempty"`
	ObserveDelay bool          `json:"observe_delay,omitempty"`
	MachineModel *MachineModel `json:"machine_model,omitempty"`
	StepCost     float64       `json:"step_cost,omitempty"`

	Cluster  solvers.Transport `json:"cluster,omitempty"`
	Workers  int               `json:"workers,omitempty"`
	Period   float64           `json:"period,omitempty"`
	Momentum float64           `json:"momentum,omitempty"`
	Model    *ClusterModel     `json:"model,omitempty"`

	Target         float64       `json:"target,omitempty"`
	GradientTarget float64       `json:"gradient_target,omitempty"`
	MaxPasses      float64       `json:"max_passes,omitempty"`
	MaxSeconds     float64       `json:"max_seconds,omitempty"`
	Timeout        time.Duration `json:"timeout,omitempty"`
	Checks         float64       `json:"checks,omitempty"`
}

// Choice is the stored form of [spec.Choice].
type Choice struct {
	Decay       string             `json:"decay,omitempty"`
	DecayScale  float64            `json:"decay_scale,omitempty"`
	DecayFactor float64            `json:"decay_factor,omitempty"`
	Period      float64            `json:"period,omitempty"`
	Momentum    float64            `json:"momentum,omitempty"`
	Parameters  map[string]float64 `json:"parameters,omitempty"`
	Words       map[string]string  `json:"words,omitempty"`
}

// ClusterModel is the stored form of [solvers.Model].
type ClusterModel struct {
	PerRow        float64 `json:"per_row"`
	PerNonzero    float64 `json:"per_nonzero"`
	Latency       float64 `json:"latency"`
	PerMessage    float64 `json:"per_message"`
	Bandwidth     float64 `json:"bandwidth"`
	Spread        float64 `json:"spread"`
	SVRGGradients int     `json:"svrg_gradients,omitempty"`
}

// Command is the stored form of [outside.Command].
type Command struct {
	Args             []string        `json:"args"`
	Files            []string        `json:"files,omitempty"`
	Budgets          outside.Budgets `json:"budgets,omitempty"`
	DefaultStepOverL float64         `json:"default_step,omitempty"`
	Digest           string          `json:"digest,omitempty"`
}

// MachineModel has the costs, in seconds, by which threads were modelled. Only records of format 1 have one.
type MachineModel struct {
	Name            string  `json:"name,omitempty"`
	Disturbed       bool    `json:"disturbed,omitempty"`
	PerRow          float64 `json:"per_row"`
	PerNonzero      float64 `json:"per_nonzero"`
	PerCoordinate   float64 `json:"per_coordinate"`
	PerAtomic       float64 `json:"per_atomic"`
	GradientNonzero float64 `json:"gradient_nonzero"`
	PerFeature      float64 `json:"per_feature"`
	Slowdown        float64 `json:"slowdown"`
	Latency         float64 `json:"latency"`
	ReadLine        float64 `json:"read_line"`
	WriteLine       float64 `json:"write_line"`
	AtomicLine      float64 `json:"atomic_line"`
	SweepLine       float64 `json:"sweep_line"`
	ContestedLine   float64 `json:"contested_line"`
	ContestedAtomic float64 `json:"contested_atomic"`
}

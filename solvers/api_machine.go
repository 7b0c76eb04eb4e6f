package solvers

import (
	"cmp"
	"context"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/model"
)

// MachineModel is the clock of modelled threads: a machine's costs, in seconds. docs/machines.md describes the model.
type MachineModel struct {
	Name string `json:"name,omitempty"`

	// Disturbed is set if something else used the CPUs while the constants were measured.
	// Runs on the model inherit it.
	Disturbed bool `json:"disturbed,omitempty"`

	// These are the costs of a thread that shares nothing.
	PerRow          float64 `json:"per_row"`          // A step's fixed cost.
	PerNonzero      float64 `json:"per_nonzero"`      // To read and to write one entry of a sparse row.
	PerCoordinate   float64 `json:"per_coordinate"`   // To read or to write one entry of a dense vector.
	PerAtomic       float64 `json:"per_atomic"`       // What compare-and-swap adds to a write.
	GradientNonzero float64 `json:"gradient_nonzero"` // An entry's part in a full gradient.
	PerFeature      float64 `json:"per_feature"`      // To set a run up.

	// Slowdown is the factor on those costs once several cores are at work. 0 means 1.
	Slowdown float64 `json:"slowdown"`

	// Latency is from one core's store until another core has loaded it.
	Latency float64 `json:"latency"`

	// These are what each cache line adds that another core holds, when many are moved at once.
	ReadLine   float64 `json:"read_line"`   // To scattered loads.
	WriteLine  float64 `json:"write_line"`  // To scattered plain stores, after the loads.
	AtomicLine float64 `json:"atomic_line"` // The same for compare-and-swap.
	SweepLine  float64 `json:"sweep_line"`  // To a sweep that loads and stores a whole vector.

	// These take the place of WriteLine and AtomicLine if another core has used the line since the step read it.
	ContestedLine   float64 `json:"contested_line"`
	ContestedAtomic float64 `json:"contested_atomic"`
}

// HostModel measures this machine, for runs with the given options on any number of modelled threads.
// The costs of sharing come from small probes, and the others from a short run on one thread.
// It needs two CPUs, and nothing else should be running.
func HostModel(ctx context.Context, problem *Problem, o Options) (*MachineModel, error) {
	o.MachineModel = &MachineModel{PerRow: 1}
	o, m, err := o.resolve(problem)
	if err != nil {
		return nil, err
	}
	if m.choose != nil {
		if o, m, err = m.choose(problem.p, o.Threads)[0].resolve(problem, o); err != nil {
			return nil, err
		}
	}
	const enoughPasses = 6
	o.MachineModel, o.Simulate = nil, false
	o.Threads, o.StepCost, o.Checks = 1, 0, 0
	o.MaxPasses = enoughPasses

	const mostTries = 3
	for try := 1; ; try++ {
		host, err := m.measureHost(ctx, problem, &o)
		if err != nil || !host.Disturbed || try == mostTries {
			return host, err
		}
	}
}

// measureHost is one try of HostModel, with the options of its one-thread run.
func (m *Method) measureHost(ctx context.Context, problem *Problem, o *Options) (*MachineModel, error) {
	probed, err := model.Probe()
	if err != nil {
		return nil, err
	}

	// The first run pays for cold caches and fresh pages, which a long run would hardly feel.
	var run *threadRun
	var report engine.Report
	for range 2 {
		monitor, err := m.prepare(ctx, problem, o)
		if err != nil {
			return nil, err
		}
		run = m.onThreads(problem, *o)
		run.config.StepTime = model.FitTime
		report = run.run(ctx, monitor, &Result{})
	}
	fitted := MachineModel(model.Fit(probed, run.core, run.steps, report.Profile))
	fitted.Disturbed = probed.Disturbed || report.Disturbed
	return &fitted, ctx.Err()
}

// Validate returns an *OptionError unless every cost is from 0 to a second, and steps take some time.
func (m MachineModel) Validate() error {
	if m.PerRow == 0 {
		return refuse("per_row", "a machine's per_row must be positive")
	}
	return cmp.Or(
		within("per_row", m.PerRow, 1),
		within("per_nonzero", m.PerNonzero, 1),
		within("per_coordinate", m.PerCoordinate, 1),
		within("per_atomic", m.PerAtomic, 1),
		within("gradient_nonzero", m.GradientNonzero, 1),
		within("per_feature", m.PerFeature, 1),
		within("latency", m.Latency, 1),
		within("read_line", m.ReadLine, 1),
		within("write_line", m.WriteLine, 1),
		within("atomic_line", m.AtomicLine, 1),
		within("sweep_line", m.SweepLine, 1),
		within("contested_line", m.ContestedLine, 1),
		within("contested_atomic", m.ContestedAtomic, 1),
		within("slowdown", m.Slowdown, 100),
	)
}

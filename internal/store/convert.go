package store

import (
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

// This file has every conversion between the stored structs and those of the other packages.

// NewOptions returns the stored form of o. An optimum is left out, since a record has its own.
func NewOptions(o solvers.Options) Options {
	return Options{
		Solver: o.Solver, Update: o.Update, Writes: o.Writes, Sampling: o.Sampling, Seed: o.Seed,
		Step: o.Step, Epoch: o.Epoch, Frequencies: o.Frequencies,
		Threads: o.Threads, Simulate: o.Simulate, MaxDelay: o.MaxDelay, Overlap: o.Overlap,
		ObserveDelay: o.ObserveDelay, StepCost: o.StepCost,
		Cluster: o.Cluster, Workers: o.Workers, Model: (*ClusterModel)(o.Model),
		Target: o.Target, GradientTarget: o.GradientTarget, MaxPasses: o.MaxPasses, MaxSeconds: o.MaxSeconds,
		Timeout: o.Timeout, Checks: o.Checks,

		Parameters: o.Parameters, Words: o.Words,
		Decay: string(o.Decay), DecayScale: o.DecayScale, DecayFactor: o.DecayFactor,
		Snapshot: string(o.Snapshot), SnapshotDecay: o.SnapshotDecay, SAGAShare: o.SAGAShare,
		Period: o.Period, Momentum: o.Momentum,
	}
}

// Runnable returns the options as the solvers take them.
func (o Options) Runnable() solvers.Options {
	return solvers.Options{
		Solver: o.Solver, Update: o.Update, Writes: o.Writes, Sampling: o.Sampling, Seed: o.Seed,
		Step: o.Step, Epoch: o.Epoch, Frequencies: o.Frequencies,
		Threads: o.Threads, Simulate: o.Simulate, MaxDelay: o.MaxDelay, Overlap: o.Overlap,
		ObserveDelay: o.ObserveDelay, StepCost: o.StepCost,
		Cluster: o.Cluster, Workers: o.Workers, Model: (*solvers.Model)(o.Model),
		Target: o.Target, GradientTarget: o.GradientTarget, MaxPasses: o.MaxPasses, MaxSeconds: o.MaxSeconds,
		Timeout: o.Timeout, Checks: o.Checks,

		Parameters: o.Parameters, Words: o.Words,
		Decay: solvers.Decay(o.Decay), DecayScale: o.DecayScale, DecayFactor: o.DecayFactor,
		Snapshot: solvers.Snapshot(o.Snapshot), SnapshotDecay: o.SnapshotDecay, SAGAShare: o.SAGAShare,
		Period: o.Period, Momentum: o.Momentum,
	}
}

// NewChoices returns the stored form of a tune list.
func NewChoices(list []spec.Choice) []Choice {
	var all []Choice
	for _, c := range list {
		o := NewOptions(c.Apply(solvers.Options{}))
		all = append(all, Choice{o.Decay, o.DecayScale, o.DecayFactor, o.Period, o.Momentum, o.Parameters, o.Words})
	}
	return all
}

// Spec returns the choice as a spec has it.
func (c Choice) Spec() spec.Choice {
	o := Options{
		Decay: c.Decay, DecayScale: c.DecayScale, DecayFactor: c.DecayFactor, Period: c.Period, Momentum: c.Momentum,
		Parameters: c.Parameters, Words: c.Words,
	}.Runnable()
	return spec.Choice{
		Decay: o.Decay, DecayScale: o.DecayScale, DecayFactor: o.DecayFactor, Period: o.Period, Momentum: o.Momentum,
		Parameters: o.Parameters, Words: o.Words,
	}
}

// Apply returns o with the settings that c has.
func (c Choice) Apply(o solvers.Options) solvers.Options { return c.Spec().Apply(o) }

// TuneList returns the choices as a spec has them.
func (s *Settings) TuneList() []spec.Choice {
	var list []spec.Choice
	for _, c := range s.Choices {
		list = append(list, c.Spec())
	}
	return list
}

// NewProblem returns the stored form of p.
func NewProblem(p workload.Problem) Problem {
	s, r := p.Source, p.Source.Read
	return Problem{
		Source: Source{
			Name: s.Name, Rows: s.Rows, Features: s.Features, Nonzeros: s.Nonzeros, Skew: s.Skew,
			MaxFeatures: s.MaxFeatures, Seed: s.Seed,
			Read: Reading{
				Format: r.Format, Base: r.Base, Features: r.Features, Header: r.Header, SkipBadRows: r.SkipBadRows,
				LabelColumn: r.LabelColumn, IgnoreColumns: r.IgnoreColumns, KeepColumns: r.KeepColumns,
			},
		},
		Loss: p.Loss, Lambda: p.Lambda, Normalize: p.Normalize, Standardize: p.Standardize,
		L1: p.L1, Holdout: p.Holdout,
	}
}

// NewSample keeps what a record needs of a result.
func NewSample(r *solvers.Result, invocation time.Time) Sample {
	return Sample{
		Seed: r.Options.Seed, Invocation: invocation, Picked: r.Picked,
		Status: r.Status, Reason: r.Reason, TimedOut: r.TimedOut, Clock: r.Clock,
		CPUs: r.CPUs, Latency: r.Latency, Disturbed: r.Disturbed,
		Delay: r.Delay, LostShare: r.LostShare, StoredGradients: r.StoredGradients,
		Unseen: r.Unseen, RowsPerStep: r.RowsPerStep,
		Memory: r.Memory, Messages: r.Messages, Bytes: r.Bytes, Trace: r.Trace,
	}
}

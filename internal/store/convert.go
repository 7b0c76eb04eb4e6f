package store

import (
	"maps"
	"slices"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

// This file has every conversion between the stored structs and those of the other packages.

// NewOptions returns the stored form of o. An optimum is left out, since a record has its own.
func NewOptions(o solvers.Options) Options {
	stored := Options{
		Solver: o.Solver, Update: o.Update, Writes: o.Writes, Sampling: o.Sampling, Seed: o.Seed,
		Step: o.Step, Epoch: o.Epoch, Frequencies: o.Frequencies,
		Threads: o.Threads, Simulate: o.Simulate, MaxDelay: o.MaxDelay, Overlap: o.Overlap,
		ObserveDelay: o.ObserveDelay, StepCost: o.StepCost,
		Cluster: o.Cluster, Workers: o.Workers, Model: (*ClusterModel)(o.Model),
		Target: o.Target, GradientTarget: o.GradientTarget, MaxPasses: o.MaxPasses, MaxSeconds: o.MaxSeconds,
		Timeout: o.Timeout, Checks: o.Checks,
		Parameters: maps.Clone(o.Parameters), Words: maps.Clone(o.Words),
	}
	methods := solvers.Methods()
	if k := slices.IndexFunc(methods, func(m solvers.Method) bool { return m.Name == o.Solver }); k >= 0 {
		for _, p := range methods[k].Parameters { // A command has none, so all of its stay in the maps.
			stored.moveToField(p)
		}
	}
	return stored
}

// numberFields and wordFields have the parameters that the format keeps apart from the maps.
func (o *Options) numberFields() map[string]*float64 {
	return map[string]*float64{
		"decay_scale": &o.DecayScale, "decay_factor": &o.DecayFactor, "snapshot_decay": &o.SnapshotDecay,
		"period": &o.Period, "momentum": &o.Momentum,
	}
}

func (o *Options) wordFields() map[string]*string {
	return map[string]*string{"decay": &o.Decay, "snapshot": &o.Snapshot}
}

func (o *Options) moveToField(p solvers.Parameter) {
	number, isNumber := o.Parameters[p.Name]
	if field := o.numberFields()[p.Name]; field != nil && (number != 0 || p.Default == 0) { // There 0 is the default.
		*field = number
		delete(o.Parameters, p.Name)
	}
	if isNumber && p.Name == "saga_share" {
		o.SAGAShare = &number
		delete(o.Parameters, p.Name)
	}
	if field := o.wordFields()[p.Name]; field != nil {
		*field = o.Words[p.Name]
		delete(o.Words, p.Name)
	}
}

// choice returns all the parameters, wherever they are kept.
func (o Options) choice() spec.Choice {
	c := spec.Choice{Parameters: map[string]float64{}, Words: map[string]string{}}
	maps.Copy(c.Parameters, o.Parameters)
	maps.Copy(c.Words, o.Words)
	for name, field := range o.numberFields() {
		if *field != 0 {
			c.Parameters[name] = *field
		}
	}
	if o.SAGAShare != nil {
		c.Parameters["saga_share"] = *o.SAGAShare
	}
	for name, field := range o.wordFields() {
		if *field != "" {
			c.Words[name] = *field
		}
	}
	return c
}

// Runnable returns the options as the solvers take them.
func (o Options) Runnable() solvers.Options {
	return o.choice().Apply(solvers.Options{
		Solver: o.Solver, Update: o.Update, Writes: o.Writes, Sampling: o.Sampling, Seed: o.Seed,
		Step: o.Step, Epoch: o.Epoch, Frequencies: o.Frequencies,
		Threads: o.Threads, Simulate: o.Simulate, MaxDelay: o.MaxDelay, Overlap: o.Overlap,
		ObserveDelay: o.ObserveDelay, StepCost: o.StepCost,
		Cluster: o.Cluster, Workers: o.Workers, Model: (*solvers.Model)(o.Model),
		Target: o.Target, GradientTarget: o.GradientTarget, MaxPasses: o.MaxPasses, MaxSeconds: o.MaxSeconds,
		Timeout: o.Timeout, Checks: o.Checks,
	})
}

// NewChoices returns the stored form of a solver's tune list.
func NewChoices(solver string, list []spec.Choice) []Choice {
	var all []Choice
	for _, c := range list {
		o := NewOptions(c.Apply(solvers.Options{Solver: solver}))
		stored := Choice{Decay: o.Decay, DecayScale: o.DecayScale, DecayFactor: o.DecayFactor}
		stored.Period, stored.Momentum = o.Period, o.Momentum
		o.Decay, o.DecayScale, o.DecayFactor, o.Period, o.Momentum = "", 0, 0, 0, 0
		rest := o.choice()
		stored.Parameters, stored.Words = rest.Parameters, rest.Words
		all = append(all, stored)
	}
	return all
}

// Spec returns the choice as a spec has it.
func (c Choice) Spec() spec.Choice {
	return Options{
		Decay: c.Decay, DecayScale: c.DecayScale, DecayFactor: c.DecayFactor, Period: c.Period, Momentum: c.Momentum,
		Parameters: c.Parameters, Words: c.Words,
	}.choice()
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
func NewProblem(p workload.Recipe) Problem {
	s, r := p.Source, p.Source.Read
	return Problem{
		Source: Source{
			Name: s.Name, Rows: s.Rows, Features: s.Features, Nonzeros: s.Nonzeros, Skew: s.Skew,
			MaxFeatures: s.MaxFeatures, Seed: s.Seed,
			Read: Reading{
				Format: r.Format, Base: r.Base, Features: r.Features, Header: r.Header, SkipBadRows: r.SkipBadRows,
				LabelColumn: r.LabelColumn, IgnoreColumns: r.IgnoreColumns, KeepColumns: r.KeepColumns,
				Positive: r.Positive,
			},
		},
		Loss: p.Loss, Lambda: p.Lambda, Normalize: p.Normalize, Standardize: p.Standardize,
		L1: p.L1, Holdout: p.Holdout, Bias: p.Bias,
	}
}

// NewSample keeps what a record needs of a result.
func NewSample(r *solvers.Result, invocation time.Time) Sample {
	var probes []Probe
	for _, probe := range r.Probes {
		probes = append(probes, Probe(probe))
	}
	return Sample{
		Phases: Phases(r.Phases), SerialSeconds: r.SerialSeconds, Probes: probes,
		Seed: r.Options.Seed, Invocation: invocation, Picked: r.Picked,
		Status: r.Status, Reason: r.Reason, TimedOut: r.TimedOut, Clock: r.Clock,
		CPUs: r.CPUs, Latency: r.Latency, Disturbed: r.Disturbed,
		Delay: r.Delay, LostShare: r.LostShare, StoredGradients: r.StoredGradients,
		Unseen: r.Unseen, RowsPerStep: r.RowsPerStep,
		Memory: r.Memory, Messages: r.Messages, Bytes: r.Bytes, Trace: r.Trace,
	}
}

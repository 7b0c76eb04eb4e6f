// Package store keeps a results folder: one record for each cell, and one manifest for each
// experiment, which says which records make it up. docs/method.md describes the format.
package store

import (
	"encoding/json"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/solvers"
)

// Settings is all that a spec says about a cell's work, and nothing of its names or place.
// Its JSON is hashed into benchmark names, so a new field must be omitted when it is zero.
type Settings struct {
	Problem workload.Problem `json:"problem"`
	Options solvers.Options  `json:"options"` // With the root seed.
	Step    spec.Step        `json:"step,omitzero"`
	Choices []spec.Choice    `json:"choices,omitempty"`

	TuneFrom float64 `json:"tune_from,omitempty"`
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

	// HostModel is set if the threads are modelled with constants that are measured for each sample.
	HostModel bool `json:"host_model,omitempty"`

	// Analysed names the theorem whose algorithm runs in place of the solver.
	Analysed string `json:"analysed,omitempty"`

	// Command is the outside solver that runs in place of a registered one, and times itself.
	Command *outside.Command `json:"command,omitempty"`
}

// Build identifies the code that took the measurements. In a record, Code covers no other solver than its own.
type Build struct {
	Version string `json:"version"` // For people; it is not part of a record's key.
	Code    string `json:"code"`    // A hash of the sources that run on the clock or make the data.
	Go      string `json:"go"`
	Flags   string `json:"flags,omitempty"`
	Vector  string `json:"vector"`
}

func (b Build) String() string {
	return fmt.Sprintf("vrbench %s, solver code %s, %s, %s kernels", b.Version, b.Code, b.Go, b.Vector)
}

// Same reports whether two builds run the same code, whatever they are called.
func (b Build) Same(other Build) bool {
	b.Version = other.Version
	return b == other
}

// Record is everything measured for one cell. Its data, optimum, tuning and options are those of the first sample.
type Record struct {
	Settings   Settings        `json:"settings"`
	Data       workload.Facts  `json:"data"`
	Build      Build           `json:"build"`
	Machine    machine.Info    `json:"machine"`
	Lambda     float64         `json:"lambda"`
	Smoothness float64         `json:"smoothness"` // L, by which a step η·L is divided.
	Optimum    solvers.Optimum `json:"optimum"`
	Tuning     *Tuning         `json:"tuning,omitempty"`

	// Options is as run, with the step, apart from each sample's seed.
	Options solvers.Options `json:"options"`
	Samples []Sample        `json:"samples"`
}

// Key names the record after its settings, data, build and machine. If any of them changes, the cell has
// another record and is measured afresh.
func (r *Record) Key() string {
	build := r.Build
	build.Version = ""
	return Hash(struct {
		Settings Settings
		Digest   string
		Kind     workload.Kind
		Build    Build
		Machine  machine.Info
		Test     string `json:",omitempty"`
	}{r.Settings, r.Data.Digest, r.Data.Kind, build, r.Machine, r.Data.Test.Digest})
}

// DrawOf returns the data on which one of the record's samples was taken.
func (r *Record) DrawOf(s *Sample) Draw {
	if s.Draw != nil {
		return *s.Draw
	}
	return Draw{Digest: r.Data.Digest, Smoothness: r.Smoothness, Optimum: r.Optimum}
}

// TuningOf returns the search that gave repetition rep its step, or nil if there was none or it is still to come.
func (r *Record) TuningOf(rep int) *Tuning {
	first := rep % max(r.Settings.Tunings, 1) // The first repetition with the same tuning, which stores it.
	switch {
	case first == 0:
		return r.Tuning
	case first < len(r.Samples):
		return r.Samples[first].Tuning
	default:
		return nil
	}
}

// OptionsOf returns the options of repetition rep. For the first they are as run. For a later one, whatever was left
// to the solver's default is left so, since on another draw or with another choice it may have come out otherwise.
func (r *Record) OptionsOf(rep int) solvers.Options {
	sample, o := &r.Samples[rep], r.Options
	if sample.Draw != nil || r.TuningOf(rep) != r.Tuning {
		o = r.Settings.OptionsFor(r.TuningOf(rep), r.DrawOf(sample).Smoothness)
	}
	o.Seed = sample.Seed
	if sample.MachineModel != nil {
		o.MachineModel = sample.MachineModel
	}
	return o
}

// OptionsFor returns the options with their step, and with a tuning's choice if there is one. The seed is
// still the root.
func (s *Settings) OptionsFor(tuning *Tuning, smoothness float64) solvers.Options {
	o := s.Options
	o.Step = s.Step.OverL / smoothness
	if tuning != nil {
		o = tuning.Winner.Choice.Apply(o)
		o.Step = tuning.Winner.Step / smoothness
	}
	return o
}

// Draw identifies one draw of a cell's data, with the constants that differ from draw to draw.
type Draw struct {
	Digest     string          `json:"digest"`
	Smoothness float64         `json:"smoothness"`
	Optimum    solvers.Optimum `json:"optimum"`
}

// Hash returns 16 hex digits that depend on v's JSON. It panics if there is none.
func Hash[T any](v T) string {
	text, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return hash(text)
}

// hash is not cryptographic. It names content and detects accidents.
func hash(text []byte) string { return fmt.Sprintf("%016x", xxh3.Hash(text)) }

// Tuning is the search for a cell's step.
type Tuning struct {
	Seed   uint64  `json:"seed"`
	Trials []Trial `json:"trials"`
	Winner Trial   `json:"winner"`

	// AtEdge is set if the grid could be widened no further, such as at the lazy update's limit.
	AtEdge bool `json:"at_edge,omitempty"`
}

// Trial is one point of the grid. One that was abandoned for costing more than the best has status budget.
type Trial struct {
	Choice spec.Choice    `json:"choice,omitzero"`
	Step   float64        `json:"step"` // η·L.
	Status solvers.Status `json:"status"`
	Cost   float64        `json:"cost"`  // Passes, or the seconds of a cluster or of a command that counts none.
	Error  float64        `json:"error"` // The last gap, or gradient norm if that is the target.
}

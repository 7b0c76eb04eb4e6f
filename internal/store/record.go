package store

import (
	"encoding/json"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

// Build identifies the code that took the measurements.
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
	// ID tells the record from others with its key. It is empty until the record is stored.
	ID string `json:"id,omitempty"`
	// Generation counts how often the cell has been measured afresh, in spite of its stored samples.
	Generation int `json:"generation,omitempty"`

	Settings   Settings        `json:"settings"`
	Data       workload.Facts  `json:"data"`
	Build      Build           `json:"build"`
	Machine    machine.Info    `json:"machine"`
	Lambda     float64         `json:"lambda"`
	Smoothness float64         `json:"smoothness"` // L, by which a step η·L is divided.
	Optimum    solvers.Optimum `json:"optimum"`
	Tuning     *Tuning         `json:"tuning,omitempty"`

	// Options is as run, with the step, apart from each sample's seed.
	Options Options  `json:"options"`
	Samples []Sample `json:"samples,omitempty"`
}

// Key is a hash of the settings, data, build and machine. If any of them changes, the cell is measured afresh.
func (r *Record) Key() string {
	build := r.Build
	build.Version = ""
	type topology struct {
		Sockets     int `json:"sockets"`
		Nodes       int `json:"nodes"`
		Caches      int `json:"caches"`
		SocketCores int `json:"socket_cores"`
		LikeCores   int `json:"like_cores"`
		Cores       int `json:"cores"`
	}
	type host struct {
		CPU       string   `json:"cpu"`
		CPUs      int      `json:"cpus"`
		OS        string   `json:"os"`
		Arch      string   `json:"arch"`
		MemoryGiB int      `json:"memory_gib"`
		Topology  topology `json:"topology,omitzero"`
		Hosts     int      `json:"hosts,omitempty"`
	}
	m := r.Machine
	on := host{m.CPU, m.CPUs, m.OS, m.Arch, m.MemoryGiB, topology(m.Shape), m.Hosts}
	return Hash(struct {
		Settings Settings
		Digest   string
		Kind     workload.Kind
		Build    Build
		Machine  host
		Test     string `json:",omitempty"`
	}{r.Settings, r.Data.Digest, r.Data.Kind, build, on, r.Data.Test.Digest})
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
	sample, o := &r.Samples[rep], r.Options.Runnable()
	if sample.Draw != nil || r.TuningOf(rep) != r.Tuning {
		o = r.Settings.OptionsFor(r.TuningOf(rep), r.DrawOf(sample).Smoothness)
	}
	o.Seed = sample.Seed
	return o
}

// OptionsFor returns the options with their step, and with a tuning's choice if there is one. The seed is
// still the root.
func (s *Settings) OptionsFor(tuning *Tuning, smoothness float64) solvers.Options {
	o := s.Options.Runnable()
	o.Step = s.Step.OverL / smoothness
	if tuning != nil {
		o = tuning.Winner.Choice.Apply(o)
		o.Step = tuning.Winner.StepOverL / smoothness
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
	Choice    Choice         `json:"choice,omitzero"`
	StepOverL float64        `json:"step"`
	Status    solvers.Status `json:"status"`
	Cost      float64        `json:"cost"`  // Passes, or the seconds of a cluster or of a command that counts none.
	Error     float64        `json:"error"` // The last gap, or gradient norm if that is the target.
}

// Package store keeps a results folder: one record for each cell, and one manifest for each
// experiment, which says which records make it up. docs/method.md describes the format.
package store

import (
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/workload"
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
}

// Build identifies the code that took the measurements.
type Build struct {
	Version string `json:"version"` // For people; it is not part of a record's key.
	Code    string `json:"code"`    // A hash of the sources that run on the clock or make the data.
	Go      string `json:"go"`
	Flags   string `json:"flags,omitempty"`
	Vector  string `json:"vector"`
}

// Record is everything measured for one cell.
type Record struct {
	Settings   Settings        `json:"settings"`
	Data       workload.Facts  `json:"data"`
	Build      Build           `json:"build"`
	Machine    machine.Info    `json:"machine"`
	Lambda     float64         `json:"lambda"`
	Smoothness float64         `json:"smoothness"`
	Optimum    solvers.Optimum `json:"optimum"`
	Tuning     *Tuning         `json:"tuning,omitempty"`

	// Options is as run, with the step, apart from each sample's seed.
	Options solvers.Options `json:"options"`
	Samples []Sample        `json:"samples"`
}

// Key names the record after its settings, data, build and machine.
func (r *Record) Key() string {
	build := r.Build
	build.Version = ""
	return Hash(struct {
		Settings Settings
		Digest   string
		Kind     workload.Kind
		Build    Build
		Machine  machine.Info
	}{r.Settings, r.Data.Digest, r.Data.Kind, build, r.Machine})
}

// Hash returns 16 hex digits that depend on v's JSON. It panics if there is none.
func Hash[T any](v T) string {
	text, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return hash(text)
}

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
	Cost   float64        `json:"cost"` // Passes, or a cluster's seconds.
	Error  float64        `json:"error"`
}

// Sample is one repetition. Its fields are those of solvers.Result.
type Sample struct {
	Seed    uint64    `json:"seed"`
	Sitting time.Time `json:"sitting"` // When the command that took it began.

	Status   solvers.Status `json:"status"`
	Reason   string         `json:"reason"`
	TimedOut bool           `json:"timed_out,omitempty"`
	Clock    solvers.Clock  `json:"clock"`

	CPUs            []int          `json:"cpus,omitempty"`
	Latency         time.Duration  `json:"latency_ns,omitempty"`
	Delay           *solvers.Delay `json:"delay,omitempty"`
	LostShare       float64        `json:"lost_share,omitempty"`
	StoredGradients int            `json:"stored_gradients,omitempty"`
	Memory          uint64         `json:"memory,omitempty"`
	Messages        int64          `json:"messages,omitempty"`
	Bytes           int64          `json:"bytes,omitempty"`

	Trace Trace `json:"trace"`
}

// NewSample keeps what a record needs of a result.
func NewSample(r *solvers.Result, sitting time.Time) Sample {
	return Sample{
		Seed: r.Options.Seed, Sitting: sitting, Status: r.Status, Reason: r.Reason, TimedOut: r.TimedOut, Clock: r.Clock,
		CPUs: r.CPUs, Latency: r.Latency, Delay: r.Delay, LostShare: r.LostShare, StoredGradients: r.StoredGradients,
		Memory: r.Memory, Messages: r.Messages, Bytes: r.Bytes, Trace: r.Trace,
	}
}

// Last returns the end of the trace.
func (s *Sample) Last() solvers.Point { return s.Trace[len(s.Trace)-1] }

// Trace is stored as rows of seconds, passes, steps, gradients, gap and gradient norm. Counts are exact and the rest has six digits.
type Trace []solvers.Point

// MarshalJSON implements json.Marshaler.
func (t Trace) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for k, p := range t {
		if k > 0 {
			text = append(text, ',')
		}
		text = fmt.Appendf(text, "[%.6g,%.6g,%d,%d,%.6g", p.Seconds, p.Passes, p.Steps, p.Gradients, p.Gap)
		text = append(strconv.AppendFloat(append(text, ','), p.GradientNorm, 'g', 6, 64), ']')
	}
	return append(text, ']'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Trace) UnmarshalJSON(text []byte) error {
	var rows [][6]float64
	if err := json.Unmarshal(text, &rows); err != nil {
		return err
	}
	*t = make(Trace, len(rows))
	for k, row := range rows {
		(*t)[k] = solvers.Point{Seconds: row[0], Passes: row[1], Steps: int64(row[2]), Gradients: int64(row[3]), Gap: row[4], GradientNorm: row[5]}
	}
	return nil
}

// Manifest is an experiment as it was last run under one profile.
type Manifest struct {
	Name    string       `json:"name"`
	Profile string       `json:"profile"`
	MPI     bool         `json:"mpi,omitempty"`
	Spec    string       `json:"spec"` // Its YAML.
	Written time.Time    `json:"written"`
	Machine machine.Info `json:"machine"`
	Build   Build        `json:"build"`
	Data    []DataUsed   `json:"data"`
	Cells   []CellUsed   `json:"cells"`
}

// DataUsed is what a spec's data turned out to be. If it grows with the workers, it is the largest.
type DataUsed struct {
	Name    string            `json:"name"`
	Facts   workload.Facts    `json:"facts"`
	Overlap *workload.Overlap `json:"overlap,omitempty"`
	Skipped string            `json:"skipped,omitempty"`
}

// CellUsed points at the first Reps samples of a record, or says why the cell was skipped.
type CellUsed struct {
	spec.Cell
	Record  string `json:"record,omitempty"`
	Reps    int    `json:"reps,omitempty"`
	Skipped string `json:"skipped,omitempty"`
}

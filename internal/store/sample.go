package store

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/vrbench/vrbench/solvers"
)

// Sample is one repetition. Most of its fields are those of solvers.Result.
type Sample struct {
	Seed       uint64    `json:"seed"`
	Invocation time.Time `json:"sitting"` // When the command that took it began.
	Taken      time.Time `json:"taken,omitzero"`

	// Runs is set if the sample is the median of several short runs with one seed.
	Runs int `json:"runs,omitempty"`
	// Draw is set if the data was another draw than the record's.
	Draw *Draw `json:"draw,omitempty"`
	// Tuning is set on the first sample to use a tuning other than the record's.
	Tuning *Tuning `json:"tuning,omitempty"`
	// Factors has, for an analysed algorithm, each epoch's factor on what the theorem bounds.
	Factors []float64 `json:"factors,omitempty"`
	// MachineModel has the constants that were probed for the sample, if its settings have HostModel.
	MachineModel *MachineModel `json:"machine_model,omitempty"`
	// About is what a command said of itself, and Budget the one that it was timed with, if it takes any.
	About  string  `json:"about,omitempty"`
	Budget float64 `json:"budget,omitempty"`

	// Picked is what the solver auto chose.
	Picked string `json:"picked,omitempty"`

	Status   solvers.Status `json:"status"`
	Reason   string         `json:"reason"`
	TimedOut bool           `json:"timed_out,omitempty"`
	Clock    solvers.Clock  `json:"clock"`

	CPUs            []int          `json:"cpus,omitempty"`
	Latency         time.Duration  `json:"latency_ns,omitempty"`
	Disturbed       bool           `json:"disturbed,omitempty"`
	Delay           *solvers.Delay `json:"delay,omitempty"`
	LostShare       float64        `json:"lost_share,omitempty"`
	Unseen          string         `json:"unseen,omitempty"`
	RowsPerStep     float64        `json:"rows_per_step,omitempty"`
	StoredGradients int            `json:"stored_gradients,omitempty"`
	Memory          uint64         `json:"memory,omitempty"`
	Messages        int64          `json:"messages,omitempty"`
	Bytes           int64          `json:"bytes,omitempty"`

	// Samples of format 1 lack these, and their Latency is that before the run. A command's have only Probes.
	Phases        Phases  `json:"phases,omitzero"`
	SerialSeconds float64 `json:"serial_seconds,omitempty"`
	Probes        []Probe `json:"probes,omitempty"` // Probe k is between CPUs 0 and k+1 of the list.

	Trace Trace `json:"trace"`
}

// Phases is the stored form of [solvers.Phases].
type Phases struct {
	Setup     float64 `json:"setup"`
	Gradients float64 `json:"gradients"`
	Steps     float64 `json:"steps"`
}

// A Probe is the range of the latencies between two threads, over a run.
type Probe struct {
	Least time.Duration `json:"least_ns"`
	Most  time.Duration `json:"most_ns"`
}

// incomplete reports whether the trace lacks its start or its end.
func (s Sample) incomplete() bool { return len(s.Trace) < 2 }

// Last returns the end of the trace. A record that the store returns has no empty one.
func (s *Sample) Last() solvers.Point { return s.Trace[len(s.Trace)-1] }

// Trace is stored as rows of seconds, passes, steps, gradients, gap and gradient norm, and then, if there are
// test rows, their error and loss. Counts are exact and the rest has six digits.
type Trace []solvers.Point

// MarshalJSON implements json.Marshaler.
func (t Trace) MarshalJSON() ([]byte, error) {
	tested := slices.ContainsFunc(t, func(p solvers.Point) bool { return p.TestError != 0 || p.TestLoss != 0 })
	text := []byte{'['}
	for k, p := range t {
		if k > 0 {
			text = append(text, ',')
		}
		text = fmt.Appendf(text, "[%.6g,%.6g,%d,%d,%.6g,%.6g",
			p.Seconds, p.Passes, p.Steps, p.Gradients, p.Gap, p.GradientNorm)
		if tested {
			text = fmt.Appendf(text, ",%.6g,%.6g", p.TestError, p.TestLoss)
		}
		text = append(text, ']')
	}
	return append(text, ']'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Trace) UnmarshalJSON(text []byte) error {
	var rows [][8]float64 // A shorter row leaves zeros.
	if err := json.Unmarshal(text, &rows); err != nil {
		return err
	}
	*t = make(Trace, len(rows))
	for k, row := range rows {
		(*t)[k] = solvers.Point{
			Seconds: row[0], Passes: row[1], Steps: int64(row[2]), Gradients: int64(row[3]),
			Gap: row[4], GradientNorm: row[5], TestError: row[6], TestLoss: row[7],
		}
	}
	return nil
}

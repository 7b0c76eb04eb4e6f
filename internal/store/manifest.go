package store

import (
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/spec"
)

// Manifest is an experiment as one invocation ran it under one profile, or several of those joined.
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

	Part Part `json:"part,omitzero"` // What the invocation was asked to run.
	// Unfinished is set on the manifest that follows a first round, from which an interrupted run can be drawn.
	Unfinished bool `json:"unfinished,omitempty"`

	Format1 bool `json:"-"` // It was read from that format.
}

// DataUsed is what a spec's data turned out to be. If it grows with the workers, it is the largest.
type DataUsed struct {
	Name    string            `json:"name"`
	Facts   workload.Facts    `json:"facts"`
	Overlap *workload.Overlap `json:"overlap,omitempty"`
	Skipped string            `json:"skipped,omitempty"`
	Grows   bool              `json:"grows,omitempty"` // With the workers.
}

// CellUsed points at the first Reps samples of a record, or says why the cell was skipped.
type CellUsed struct {
	spec.Cell
	Record  string `json:"record,omitempty"` // Its ID.
	Reps    int    `json:"reps,omitempty"`
	Rounds  int    `json:"rounds,omitempty"` // Of blocks, of which it uses the earlier ones. It is 0 if it has none.
	Skipped string `json:"skipped,omitempty"`
	Failed  bool   `json:"failed,omitempty"` // Skipped is a fault of the cell's command.

	// Machine is that of the part which had the cell. It is set on reading.
	Machine machine.Info `json:"-"`
}

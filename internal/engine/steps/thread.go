package steps

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/threads"
)

// Thread is one real or simulated thread's state. The padding keeps it off its neighbours' cache lines.
type Thread struct {
	_  threads.Pad
	ID int
	P  *objective.Problem

	X      iterate.Iterate
	Access iterate.Access
	Table  []float64 // Each row's stored slope.
	Eta    float64

	// Samples is what the thread draws its rows from.
	// Simulated threads that share x have none, since the simulator draws.
	Samples *sample.Sampler

	Taken          int64 // Its steps so far.
	ExtraGradients int64 // Those beyond one for each visit to a row.
	UsesTable      bool  // Its steps have written the table.

	Shard   sample.Shard // Its rows under permutation sampling, and on replicas.
	Padding Padding
	_       threads.Pad
}

// Swap replaces a word of a table and returns what it held. If other threads may write at the
// same time it is atomic, so that no two get the same old value.
func (t *Thread) Swap(word *float64, value float64) float64 {
	if t.Access.AtomicMean {
		return kernel.Swap(word, value)
	}
	old := *word
	*word = value
	return old
}

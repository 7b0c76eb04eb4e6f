package steps

import (
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/objective"
	"github.com/vrbench/vrbench/internal/engine/sample"
	"github.com/vrbench/vrbench/internal/engine/tally"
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

	// Samples is what the thread draws its rows from. Simulated threads that share x all have the same.
	Samples *sample.Sampler

	Taken     int64 // Its steps so far.
	Listed    int64 // Those of them on rows that the algorithm chose.
	Tally     tally.Steps
	UsesTable bool // Its steps have written the table.

	// These count gradients beyond one for each step: those that came from the table, and those that it has declared.
	Recalled, Declared int64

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

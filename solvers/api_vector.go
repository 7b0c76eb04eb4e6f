package solvers

import (
	"fmt"
	"slices"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/iterate"
	"github.com/vrbench/vrbench/internal/engine/kernel"
	"github.com/vrbench/vrbench/internal/engine/tally"
)

// Vector is a vector of length d that a method's threads share, besides x and ḡ. Steps read and write it along
// their rows, under the run's write policy. So simulated threads lose writes to it as to x, and modelled ones pay
// for its cache lines. A method that has any must keep in them all that its steps change for other threads.
type Vector struct {
	e           *Engine
	words       []float64
	read, write tally.Use
}

// NewVector returns a shared vector of zeros. It is for Method.New, and not for replicas or split writes.
func (e *Engine) NewVector() *Vector {
	array := 1 + len(e.core.Vectors)
	switch {
	case e.begun:
		panic("solvers: NewVector is for Method.New")
	case e.options.Threads > 1 && !e.options.Writes.sharesX():
		panic("solvers: a method with shared vectors cannot run on replicas or split")
	case array == tally.MaxArrays:
		panic(fmt.Sprintf("solvers: a method can have %d shared vectors at most", array-1))
	}
	v := &Vector{e: e, words: iterate.Vector(e.Features()), read: tally.Read(array), write: tally.Write(array)}
	e.core.Vectors = append(e.core.Vectors, v.words)
	return v
}

// Shares works out pⱼ for each feature, which is the share of the rows that have it.
// A sparse step divides a dense term by pⱼ on its row's features, and so applies it in full on average.
func (e *Engine) Shares() []float64 {
	shares := make([]float64, e.Features())
	for j, count := range e.core.P.Matrix.ColumnCounts() {
		shares[j] = float64(count) / float64(e.Rows())
	}
	return shares
}

// CopyTo copies the vector out, between steps.
func (v *Vector) CopyTo(values []float64) { v.copy(v.e.checked(values), v.words) }

// Set replaces it, between steps.
func (v *Vector) Set(values []float64) { v.copy(v.words, v.e.checked(values)) }

func (v *Vector) copy(to, from []float64) {
	copy(to, from)
	v.e.core.Meter.Share(engine.Job{Words: float64(len(to))})
}

// Load returns the vector's values at row i's entries, in their order. It reuses the room in buffer, and grows it.
func (v *Vector) Load(t *Thread, i int, buffer []float64) []float64 {
	t.core.Tally.Touch(i, v.read)
	features, entries := t.core.P.Matrix.Row(i)
	buffer = slices.Grow(buffer[:0], len(entries))[:len(entries)]
	kernel.Gather(buffer, v.words, features)
	return buffer
}

// Add adds weight·changes[k] to the vector at row i's kth entry, for all of those.
func (v *Vector) Add(t *Thread, i int, changes []float64, weight float64) {
	t.core.Tally.Touch(i, v.write)
	features, entries := t.core.P.Matrix.Row(i)
	switch dense, atomic := t.core.P.Dense, t.core.Access.AtomicX; {
	case len(changes) != len(entries):
		panic("solvers: Vector.Add needs one change for each of the row's entries")
	case dense && atomic:
		kernel.AxpyCAS(v.words, weight, changes)
	case dense:
		kernel.Combine(v.words, 1, changes, weight)
	case atomic:
		kernel.SparseAxpyCAS(v.words, features, changes, weight)
	default:
		kernel.SparseAxpy(v.words, features, changes, weight)
	}
}

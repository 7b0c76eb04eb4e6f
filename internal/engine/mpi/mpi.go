// Package mpi is a thin layer over the few MPI calls that the solvers need. It works
// with Open MPI and MPICH, and is compiled in by the build tag mpi. A failed call
// aborts the whole job, which is MPI's default.
package mpi

// World is all the ranks of the job. One goroutine uses it at a time, and any may: the calls
// all run on the thread that initialised MPI.
type World struct {
	Rank, Size int

	// Crowded reports whether some ranks must share a CPU, by their affinity masks or their quota.
	Crowded bool
}

// AnySource makes Receive take a message from any rank.
const AnySource = -1

// Barrier returns when every rank has called it.
func (w *World) Barrier() { w.Max([]float64{0}) }

// Least returns the least of the numbers that the ranks pass.
func (w *World) Least(number int) int {
	negated := []float64{-float64(number)}
	w.Max(negated)
	return int(-negated[0])
}

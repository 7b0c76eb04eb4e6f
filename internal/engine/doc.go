// Package engine runs methods: on pinned threads, on simulated ones, or on a cluster.
// It knows no particular method. Package solvers is its public face, and holds the algorithms.
//
// # A run on threads
//
// [Run] starts an [Engine], which has the threads, the budget and the clock, and calls a [Solver] for one
// epoch after another. From time to time it stops the clock and shows x to a [Monitor]. The monitor keeps
// the trace, and decides when the run has converged, diverged or used its budget.
//
// A method that works in whole passes, such as Newton's, needs no more than that; see [PassMethod].
// Package ascent is one, which auto picks.
//
// A method that takes steps on single rows works through package steps. Its step is split into a read and
// a write, and that is what lets one algorithm run in every mode. A mode owns x, and decides which thread
// takes which step, and when. Each is a package that nothing else in the engine needs:
//
//   - steps/shared: pinned threads step on one x as fast as they can, under a lock if asked.
//   - steps/simulated: one CPU interleaves the halves of many threads under a seeded schedule.
//   - steps/replica: each thread steps on a copy of x, and the copies are merged.
//   - steps/split: each thread owns some of the features, and they pass margins and moves around.
//
// # A run on a cluster
//
// Package cluster calls one function with a server and another with each worker. They exchange vectors
// over MPI, or in a simulation with a modelled clock, and show x to a Monitor too.
//
// # The packages below
//
// From the bottom up: kernel has the hot loops; objective defines the problem and certifies its optimum;
// iterate stores x for each update rule; sample deals and draws rows; tally counts those that a method
// touches; threads pins goroutines and has their locks; and mpi wraps the C library.
package engine

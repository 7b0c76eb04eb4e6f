// Package engine runs a method's steps: on pinned threads, on simulated ones, or on a cluster.
// It knows no particular method. Package solvers is its public face, and holds the algorithms.
//
// # A run on threads
//
// [RunOnThreads] sets up an [Engine] and calls the [Algorithm] for one epoch after another. An epoch
// asks for steps with [Engine.Steps], and for full gradients with [Engine.Refresh].
//
// A step is split into a read and a write, and that is what lets one algorithm run in every way.
// A scheduler decides who calls the two halves, and when:
//
//   - direct.go: each pinned thread steps as fast as it can, with a lock around the halves if asked.
//   - simulator.go: one CPU interleaves the halves of many threads under a seeded schedule.
//   - modelled.go: the same, but in the order of a modelled clock. costs.go and traffic.go price the halves.
//   - replica.go: each thread steps on a copy of x, and the copies are merged as mergeplan.go says.
//   - split.go: each thread owns the features that division.go gives it, and lane.go passes margins and steps around.
//
// A method that takes no steps on rows, such as Newton's, works through passes.go.
//
// What a step reads and writes is an iterate. A [Layout] says which kind a method needs, and the
// engine asks the layout wherever the kinds differ.
//
// # A run on a cluster
//
// [RunOnCluster] calls one function with a [Server] and another with each [Worker]. They exchange
// vectors over a transport, which is MPI or a simulation with a modelled clock.
//
// # The clock
//
// Both kinds of run stop their clock and show x to a [Monitor] from time to time. The monitor keeps
// the trace, and decides when the run has converged, diverged or used its budget.
//
// # The packages below
//
// From the bottom up: kernel has the hot loops; objective defines the problem and certifies its
// optimum; iterate stores x for each update rule; threads pins goroutines and has their locks;
// model prices cache lines and locks; mpi wraps the C library;
// and cluster has the two transports.
package engine

// Package model puts a price in seconds on what threads do to shared memory, so that simulated threads get a clock.
//
// [Constants] describe a machine. [Probe] measures them on this one, and a file can give them for another.
//
// [Memory] follows each cache line. A thread reads a line that it holds for nothing, and writes for nothing a
// line that it alone holds. Otherwise the line must move. Moves of different lines overlap, up to a throughput.
// Moves of one line go one after another, so a line that every step writes becomes a queue.
//
// [Lock] is a queue too, and its word is a cache line like any other.
//
// [Clock] prices the rest of a run's work by formula, and [Threads] is the mode whose steps it orders.
// Nothing else in the engine knows of the model.
//
// The model has one latency for all pairs of cores, and caches that never fill. It knows nothing of
// sockets, of cores that run two threads, or of a limit on the bandwidth to memory.
// It takes each step to use the arrays that the thread's earlier steps have used, along its own row.
package model

package cluster

// Signal is the part of a reply that steers the worker.
type Signal int

// The replies that an algorithm can give, and Stop, which ends the worker.
const (
	Continue Signal = iota
	EndEpoch
	Stop
)

// WorkerLink is a worker's end of a transport.
type WorkerLink interface {
	// Sum replaces values with their sum over the server and all workers.
	Sum(values []float64)

	// Exchange sends values to the server and replaces them with its reply.
	Exchange(values []float64) Signal

	// Check meets the server's Check, and reports whether the run goes on.
	Check() bool

	// Compute declares work for the modelled clock.
	Compute(rows, entries int)
}

// ServerLink is the server's end of a transport.
type ServerLink interface {
	// Sum meets every worker's Sum.
	Sum(values []float64)

	// Receive returns the next message from any worker. Reply sends the same slice back.
	Receive() (worker int, values []float64)
	Reply(worker int, signal Signal)

	// Check calls inspect off the clock, while all workers wait in their Check. If it returns false, they stop.
	Check(inspect func() bool) bool

	// Interrupt is Check for workers that are exchanging messages. Over MPI it must wait for each one's next message.
	Interrupt(inspect func() bool) bool

	// Seconds returns the time on the clock.
	Seconds() float64
}

// Owner returns the worker that holds a row. Each run of as many rows as there are
// workers is dealt out from a scrambled start, so that shards are balanced and alike
// even if the rows are sorted or their labels alternate. It needs no row count,
// so a worker can pick its rows in one pass over a file.
func Owner(row, workers int) int {
	// The multipliers are those of SplitMix64.
	start := (uint64(row/workers) + 1) * 0x9e3779b97f4a7c15
	start = (start ^ start>>29) * 0xbf58476d1ce4e5b9
	return (row + int(start>>33)) % workers
}

// Package cluster runs a distributed method. [Run] calls one function with a [Server] and another with each [Worker].
// They exchange vectors over a link, which is MPI or a discrete-event simulation with a modelled clock.
package cluster

import (
	"context"

	"github.com/vrbench/vrbench/internal/engine"
	"github.com/vrbench/vrbench/internal/engine/sample"

	"github.com/vrbench/vrbench/internal/engine/mpi"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

// Config describes a run on a cluster. It has been validated.
type Config struct {
	Workers int
	Vectors int  // In a message.
	NoMean  bool // ḡ stays 0.
	Permute bool // Workers draw their rows in permutations, and not independently.
	Seed    uint64

	// World is the MPI job, or nil for a simulated cluster, which the rest describes.
	World *mpi.World

	Model Model
	// Owner deals the rows out. If it is nil, the function Owner does.
	Owner func(row, workers int) int
}

// A Program is the two halves of a distributed method, written once for both transports.
type Program interface {
	// Prepare is called first, on every rank, and counts towards the deadline.
	Prepare()
	Serve(s *Server)
	Work(w *Worker)
}

// Report is what a run observed besides its trace. solvers.Result explains its fields.
type Report struct {
	StoredGradients int
	Messages, Bytes int64
}

// Every message ends with the sender's counts since its last one, so that the
// server can keep the trace without messages of its own. They are not counted as traffic.
const (
	countedRows = iota
	countedSteps
	countedGradients

	// Counters is how many there are.
	Counters
)

// Run runs a program until the monitor ends it, or ctx does. Under MPI every rank must call it,
// and only rank 0's report and monitor mean anything.
func Run(
	ctx context.Context, p *objective.Problem, c Config, program Program, monitor *engine.Monitor,
) (Report, error) {
	if monitor.Status != "" { // On all ranks alike, x = 0 has met the target.
		monitor.Observe(engine.Point{})
		return Report{}, nil
	}
	s := newServer(ctx, p, c, monitor)
	program.Prepare()
	serve := func(link ServerLink) {
		s.link = link
		program.Serve(s)
	}

	// A simulated cluster runs both halves in this process.
	if c.World == nil {
		shards := c.deal(p.N)
		table := make([]float64, p.Count) // The shards do not overlap, so one table serves all.
		Simulate(c.Model, c.Workers, c.Seed, serve, func(index int, link WorkerLink) {
			program.Work(newWorker(p, c, link, index, shards[index], table))
		})
		return s.finish()
	}

	// The whole run moves to MPI's thread, so that no message has to.
	release := engine.HoldCollector()
	defer release()
	c.World.Do(func() {
		c.World.Barrier() // The clock starts when all ranks are here.
		if c.World.Rank == 0 {
			serve(NewMPIServer(c.World, len(s.message)))
			return
		}
		// Rank k+1 is worker k, whose problem holds only its own rows.
		link := MPIWorker{World: c.World, Assist: func() bool { return assist(c.World, monitor) }}
		program.Work(newWorker(p, c, link, c.World.Rank-1, sample.FirstRows(p.Count), make([]float64, p.Count)))
	})
	if c.World.Rank > 0 {
		return Report{}, nil
	}
	return s.finish()
}

// deal divides n rows among the simulated workers.
func (c *Config) deal(n int) []sample.Shard {
	owner := c.Owner
	if owner == nil {
		owner = Owner
	}
	shards := make([]sample.Shard, c.Workers)
	for i := range n {
		k := owner(i, c.Workers)
		shards[k] = shards[k].With(i, i+1)
	}
	return shards
}

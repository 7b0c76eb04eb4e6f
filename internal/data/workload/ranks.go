package workload

import (
	"context"
	"errors"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/internal/data/verbatim"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

// Under MPI only rank 0 runs the program. Before each step that needs all ranks it broadcasts a command,
// and the others, which wait in Serve, make the same call. Their collective operations then match one for one.

// command is what rank 0 is about to do, and the others must join in. The empty command ends the job.
type command struct {
	Load        *Recipe          `json:",omitempty"`
	Certify     bool             `json:",omitempty"`
	DefaultStep *solvers.Options `json:",omitempty"`
	Solve       *solvers.Options `json:",omitempty"`
}

// tell sends a command from rank 0 to the ranks in Serve. Anywhere else it does nothing,
// so that all ranks can run the same code.
func (l *Loader) tell(c command) error {
	if l.World == nil || l.World.Rank != 0 {
		return nil
	}
	message, err := verbatim.Marshal(c)
	if err != nil {
		return err
	}
	l.World.BroadcastBytes(message, 0)
	return nil
}

// Dismiss ends the other ranks' Serve.
func (l *Loader) Dismiss() error { return l.tell(command{}) }

// Serve is the life of a rank above 0. A failure to load reaches all ranks, and rank 0
// reports it. Any other is returned, and the caller must abort the job, or the rest would wait for ever.
func (l *Loader) Serve(ctx context.Context) error {
	var w *Workload // The last one loaded, to which the other commands apply.
	for {
		var c command
		message := l.World.BroadcastBytes(nil, 0)
		if err := verbatim.Unmarshal(message, &c); err != nil {
			return fmt.Errorf("rank %d: %w", l.World.Rank, err)
		}

		// Results are dropped, since rank 0 has them too.
		var err error
		switch {
		case c.Load != nil:
			w, _ = l.Load(*c.Load)
		case c.Certify:
			_, err = w.Problem.Optimum(ctx)
		case c.DefaultStep != nil:
			_, err = solvers.DefaultStep(w.Problem, *c.DefaultStep)
		case c.Solve != nil:
			_, err = solvers.Solve(ctx, w.Problem, *c.Solve)
		default:
			return nil
		}
		if err != nil {
			return fmt.Errorf("rank %d: %w", l.World.Rank, err)
		}
	}
}

// agree returns, on every rank, the error of the lowest rank that has one.
// All ranks must call it, with or without an error, or the others wait for ever.
func (l *Loader) agree(err error) error {
	world := l.World
	if world == nil {
		return err
	}

	// First find the lowest rank that failed, and then let it broadcast its reason.
	rank := world.Size // None.
	if err != nil {
		rank = world.Rank
	}
	rank = world.Least(rank)
	if rank == world.Size {
		return nil
	}

	var message []byte
	if rank == world.Rank {
		message = encodeFault(err)
	}
	message = world.BroadcastBytes(message, rank)
	// Rank 0's own error needs no prefix, and keeps its type.
	if rank == 0 && world.Rank == 0 {
		return err
	}
	return decodeFault(message, rank)
}

// encodeFault keeps a *machine.MemoryError, which callers look for. Any other error goes as one without sizes.
func encodeFault(err error) []byte {
	f, tooLarge := errors.AsType[*machine.MemoryError](err)
	if !tooLarge {
		f = &machine.MemoryError{What: err.Error()}
	}
	message, _ := verbatim.Marshal(f) // Without a message, decodeFault says so.
	return message
}

// decodeFault rebuilds what encodeFault sent, and names the rank that it came from.
func decodeFault(message []byte, rank int) error {
	var f machine.MemoryError
	if err := verbatim.Unmarshal(message, &f); err != nil {
		return fmt.Errorf("rank %d failed, and its reason was lost: %w", rank, err)
	}
	f.What = fmt.Sprintf("rank %d: %s", rank, f.What)
	if f.Need > 0 {
		return &f
	}
	return errors.New(f.What)
}

// total turns a shard's facts into the whole data's. The digest then depends on the number of ranks too.
func (l *Loader) total(f *Facts) {
	// One sum carries the three counts, and then a slot for each rank's digest that the others leave at 0.
	// A digest is cut to 52 bits, which a float64 holds exactly.
	sums := make([]float64, 3+l.World.Size)
	sums[0] = float64(f.Rows)
	sums[1] = float64(f.Nonzeros)
	sums[2] = float64(f.Bytes)
	sums[3+l.World.Rank] = float64(xxh3.HashString(f.Digest) >> 12)
	l.World.Sum(sums)

	f.Rows = int(sums[0])
	f.Nonzeros = int(sums[1])
	f.Bytes = int(sums[2])
	f.Digest = fmt.Sprintf("%x", xxh3.HashString128(fmt.Sprint(sums)).Bytes())
}

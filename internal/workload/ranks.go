package workload

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/solvers"
)

// command is what rank 0 is about to do, and the others must join in. The empty command ends the job.
type command struct {
	Load        *Problem         `json:",omitempty"`
	Certify     bool             `json:",omitempty"`
	DefaultStep *solvers.Options `json:",omitempty"`
	Solve       *solvers.Options `json:",omitempty"`
}

func (l *Loader) tell(c command) error {
	if l.World == nil || l.World.Rank != 0 {
		return nil
	}
	message, err := json.Marshal(c)
	if err == nil {
		l.World.BroadcastBytes(message)
	}
	return err
}

// Dismiss ends the other ranks' Serve.
func (l *Loader) Dismiss() error { return l.tell(command{}) }

// Serve is the life of a rank above 0. A failure to load reaches all ranks, and rank 0
// reports it. Any other is returned, and the caller must abort the job, or the rest would wait for ever.
func (l *Loader) Serve(ctx context.Context) error {
	var w *Workload
	for {
		var c command
		err := json.Unmarshal(l.World.BroadcastBytes(nil), &c)
		switch {
		case err != nil:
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
func (l *Loader) agree(err error) error {
	world := l.World
	if world == nil {
		return err
	}
	const longest = 1000
	first := []float64{-float64(world.Size)}
	if err != nil {
		first[0] = -float64(world.Rank)
	}
	if world.Max(first); first[0] == -float64(world.Size) {
		return nil
	}
	rank, message := int(-first[0]), make([]float64, 2+longest)
	if rank == world.Rank {
		text := err.Error()
		if tooLarge, ok := errors.AsType[*machine.MemoryError](err); ok {
			text, message[0], message[1] = tooLarge.What, tooLarge.Need, tooLarge.Have
		}
		for k := range min(len(text), longest) {
			message[2+k] = float64(text[k])
		}
	}
	world.Sum(message)
	if rank == 0 && world.Rank == 0 {
		return err
	}
	text := fmt.Appendf(nil, "rank %d: ", rank)
	for _, code := range message[2:] {
		if code != 0 {
			text = append(text, byte(code))
		}
	}
	if message[0] > 0 {
		return &machine.MemoryError{What: string(text), Need: message[0], Have: message[1]}
	}
	return errors.New(string(text))
}

// total turns a shard's facts into the whole data's. The digest then depends on the number of ranks too.
func (l *Loader) total(f *Facts) {
	sums := make([]float64, 3+l.World.Size)
	sums[0], sums[1], sums[2] = float64(f.Rows), float64(f.Nonzeros), float64(f.Bytes)
	sums[3+l.World.Rank] = float64(xxh3.HashString(f.Digest) >> 12)
	l.World.Sum(sums)
	f.Rows, f.Nonzeros, f.Bytes = int(sums[0]), int(sums[1]), int(sums[2])
	f.Digest = fmt.Sprintf("%x", xxh3.HashString128(fmt.Sprint(sums)).Bytes())
}

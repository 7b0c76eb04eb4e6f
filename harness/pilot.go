package harness

import (
	"context"
	"sync"
	"time"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/store"
	"github.com/vrbench/vrbench/solvers"
)

// A pilot is a smaller problem on which a search runs first, so that it can start near its end on the real one.
// It chooses only where the search starts.
type pilot struct {
	*workload.Workload
	workers int // For a cluster, which shrinks with the rows.
}

// pilotShare is the ratio of a problem's rows to its pilot's.
const pilotShare = 16

// pilotEntries is how many numbers a pass must touch for a pilot to be worth its set-up.
// It is a variable so that tests can use small problems.
var pilotEntries = 2e7

// wantsPilot reports whether trials with these options are long.
func (c *cell) wantsPilot(w *workload.Workload, o solvers.Options) bool {
	const denseDiscount, shortDeadline = 25, 20 * time.Second
	entries := float64(w.Facts.Nonzeros)
	if o.Update == solvers.Dense {
		entries = max(entries, float64(w.Facts.Rows)*float64(w.Facts.Features)/denseDiscount)
	}
	cutShort := o.Timeout > 0 && o.Timeout <= shortDeadline
	fewWorkers := o.Workers > 0 && o.Workers < 2*pilotShare
	inProcess := c.program == nil && o.Cluster != solvers.MPI
	holdsOut := c.settings.Problem.Holdout > 0 // A pilot would draw its rows from the held-out ones too.
	return inProcess && c.hasStep && !holdsOut && entries > pilotEntries && !cutShort && !fewWorkers
}

// pilotFor returns the pilot of a loaded problem, or nil if there is none to be had.
//
// On threads it has the same n·λ and n/d, on which the best step depends.
// On a cluster it has fewer workers, each with the same problem as before.
func (t *tuner) pilotFor(
	ctx context.Context, c *cell, whole workload.Recipe, w *workload.Workload, workers int,
) *pilot {
	shape := c.group.origin.Shape
	shape.Rows = w.Facts.Rows
	problem := c.group.shrunk(whole, shape, shape.Rows/pilotShare)
	if workers > 0 {
		problem.Source.Features, problem.Lambda = whole.Source.Features, workload.Weight(w.Lambda)
	}

	load, _ := t.pilots.LoadOrStore(store.Hash(problem), sync.OnceValue(func() *workload.Workload {
		small, err := t.loader.LoadCertified(ctx, problem)
		if err != nil { // Such as if the few rows have one class.
			return nil
		}
		return small
	}))
	if small := load.(func() *workload.Workload)(); small != nil {
		return &pilot{small, workers / pilotShare}
	}
	return nil
}

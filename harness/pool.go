package harness

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// A pool is the CPUs that untimed work may use. Many searches and jobs go on at once, and each takes a CPU only
// for one run at a time. So none is idle while a long search has runs to offer, or a job waits for a search.
type pool chan struct{}

func newPool(size int) pool { return make(pool, size) }

// use calls run once a CPU is free.
func (p pool) use(ctx context.Context, run func() error) error {
	select {
	case p <- struct{}{}:
		defer func() { <-p }()
		return run()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// each calls work for 0 to n-1: all at once, or in order if the pool has one CPU. The first error cancels the rest.
func (p pool) each(ctx context.Context, n int, work func(ctx context.Context, k int) error) error {
	workers, ctx := errgroup.WithContext(ctx)
	if cap(p) == 1 {
		workers.SetLimit(1)
	}
	for k := range n {
		workers.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return work(ctx, k)
		})
	}
	return workers.Wait()
}

// Package pool runs independent pieces of work on a bounded number of cores.
package pool

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Size returns workers, or the number of usable cores when it is not positive.
func Size(workers int) int {
	if workers > 0 {
		return workers
	}
	return runtime.GOMAXPROCS(0)
}

// Each calls work for i = 0 … n-1 on at most Size(workers) goroutines, and
// stops at the first error. For results that do not depend on the worker
// count, let piece i write only slot i and seed its own random source.
func Each(ctx context.Context, workers, n int, work func(ctx context.Context, i int) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(Size(workers))
	for i := 0; i < n && running.Err() == nil; i++ {
		group.Go(func() error { return work(running, i) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

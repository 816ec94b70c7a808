// Package loop fits the parallel loop of package work to items whose costs differ widely, such as the nodes of a graph.
// A worker is one of the loop's goroutines, and its state is the scratch space that it reuses from item to item.
package loop

import (
	"context"
	"sync"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// Each calls body for every i below n, in parallel, and reports that as the named stage of progress. Unlike
// [work.ForWith] it can be cancelled after any one item, and it shares the items out even when there are few.
func Each[S any](ctx context.Context, name string, n int, newState func() S, body func(state S, i uint32) error) error {
	stage := work.Begin(ctx, name, int64(n))
	defer stage.End()
	grain := min(1+n/1024, csr.ScanGrain)
	return work.ForWith(ctx, n, grain, newState, func(state S, lo, hi int) error {
		for i := uint32(lo); i < uint32(hi); i++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := body(state, i); err != nil {
				return err
			}
		}
		stage.Add(hi - lo)
		return nil
	})
}

// ReservePerWorker asks the memory budget for the given number of bytes for each worker.
func ReservePerWorker(ctx context.Context, bytes int, what string) error {
	return work.Reserve(ctx, int64(bytes)*int64(work.Threads(ctx)), what)
}

// AddUp is [Each] for items that add to a vector of the given length. Each worker adds to a vector of its own, and the
// result is their sum. The last bits of a float depend on which worker took which item.
func AddUp[S any, T int64 | float64](
	ctx context.Context, name string, n, length int, newState func() S, body func(state S, i uint32, sums []T) error,
) ([]T, error) {
	type worker struct {
		state S
		sums  []T
	}
	var mu sync.Mutex
	var parts [][]T
	newWorker := func() worker {
		w := worker{state: newState(), sums: make([]T, length)}
		mu.Lock()
		defer mu.Unlock()
		parts = append(parts, w.sums)
		return w
	}
	err := Each(ctx, name, n, newWorker, func(w worker, i uint32) error { return body(w.state, i, w.sums) })
	if err != nil {
		return nil, err
	}
	for _, part := range parts[1:] {
		for i, x := range part {
			parts[0][i] += x
		}
	}
	return parts[0], nil
}

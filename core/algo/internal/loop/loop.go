// Package loop fits the parallel loop of package work to items whose costs differ widely, such as the nodes of a graph.
// A worker is one of the loop's goroutines, and its state is the scratch space that it reuses from item to item.
package loop

import (
	"context"
	"sync"

	"graphgen/core/algo/internal/vector"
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

// AddUp is [Each] for items that add to a vector of integers, of the given length. Each worker adds to a vector of its own,
// and the result is their sum.
func AddUp[S any](
	ctx context.Context, name string, n, length int, newState func() S, body func(state S, i uint32, sums []int64) error,
) ([]int64, error) {
	type worker struct {
		state S
		sums  []int64
	}
	var mu sync.Mutex
	var parts [][]int64
	newWorker := func() worker {
		w := worker{state: newState(), sums: make([]int64, length)}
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

// AddUpInOrder is [AddUp] for floats, whose rounding depends on the order in which they are added. The items are taken in
// at most 1024 batches, whatever the number of workers. A worker adds up a batch by itself, and adds that to the result once
// all the earlier batches are in. So the result is the same to the last bit on any number of threads.
func AddUpInOrder[S any](
	ctx context.Context, name string, n, length int, newState func() S, body func(state S, i uint32, sums []float64) error,
) ([]float64, error) {
	total, err := work.Make[float64](ctx, length, name)
	if err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, name, int64(n))
	defer stage.End()
	grain := 1 + n/1024
	turns := make([]chan struct{}, work.Ranges(n, grain)+1) // per batch, closed when the earlier ones have ended
	for i := range turns {
		turns[i] = make(chan struct{})
	}
	close(turns[0])
	type worker struct {
		state S
		sums  []float64
	}
	newWorker := func() worker { return worker{state: newState(), sums: make([]float64, length)} }
	return total, work.ForWith(ctx, n, grain, newWorker, func(w worker, lo, hi int) error {
		batch := lo / grain
		defer func() { // also after an error or a panic, since the later batches are waiting
			<-turns[batch]
			vector.AddScaled(total, 1, w.sums)
			clear(w.sums)
			close(turns[batch+1])
		}()
		for i := uint32(lo); i < uint32(hi); i++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := body(w.state, i, w.sums); err != nil {
				return err
			}
			stage.Add(1)
		}
		return nil
	})
}

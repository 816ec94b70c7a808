// Package work holds what every long operation shares: the parallel loop, the progress reporter and the memory budget.
// A caller sets each of them up in the [context.Context] that it passes to the operation. Each has a default, so any
// context will do.
//
//   - [For] divides a range of numbers among workers, which are goroutines. Its grain is how many numbers a worker takes
//     at a time. [WithThreads] sets the number of workers, which by default is GOMAXPROCS.
//   - [Begin] starts a stage, which is a named part of an operation. [WithMonitor] lets another goroutine see how far the
//     current stage has come. By default nothing is reported.
//   - [Reserve] asks the budget before a large allocation, so that work that does not fit ends in an error, and not in
//     the end of the process. [WithBudget] sets the limit, which by default is a share of the free memory.
//     Operations that run at the same moment share their limit if each has a [Budget] that it enters.
//
// # Compatibility
//
// Later releases will keep all of this package, except [Budget], [NewBudget], [Hold] and [Stall]. Those are exported only for
// GraphGen's own packages, and may change or go in any release.
package work

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"graphgen/core/fault"
)

type threadsKey struct{}

// WithThreads returns a context whose parallel loops use n goroutines.
func WithThreads(ctx context.Context, n int) context.Context {
	return context.WithValue(ctx, threadsKey{}, max(n, 1))
}

// Threads returns how many goroutines a parallel loop uses: GOMAXPROCS, unless [WithThreads] says otherwise.
func Threads(ctx context.Context) int {
	if n, ok := ctx.Value(threadsKey{}).(int); ok {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// For calls body on the ranges [0, grain), [grain, 2*grain), ... that make up [0, n), in parallel. Idle workers take
// the next range, so uneven work balances itself. The loop stops between ranges at the first error, panic or
// cancellation: pick a grain that takes milliseconds.
func For(ctx context.Context, n, grain int, body func(lo, hi int) error) error {
	return ForWith(ctx, n, grain, func() struct{} { return struct{}{} }, func(_ struct{}, lo, hi int) error {
		return body(lo, hi)
	})
}

// ForWith is [For] with scratch space: each worker calls newState once, concurrently with the others.
func ForWith[S any](ctx context.Context, n, grain int, newState func() S, body func(state S, lo, hi int) error) error {
	var next atomic.Int64
	worker := func(ctx context.Context) error {
		state := newState()
		for ctx.Err() == nil {
			lo := int(next.Add(int64(grain))) - grain
			if lo >= n {
				return nil
			}
			if err := body(state, lo, min(lo+grain, n)); err != nil {
				return err
			}
		}
		return ctx.Err()
	}
	workers := min(Threads(ctx), Ranges(n, grain))
	if workers <= 1 {
		return Guard(func() error { return worker(ctx) })
	}
	group, groupCtx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return Guard(func() error { return worker(groupCtx) }) })
	}
	return group.Wait()
}

// Ranges returns how many ranges [For] makes. The one that starts at lo is number lo/grain.
func Ranges(n, grain int) int { return (n + grain - 1) / grain }

// Total adds up what body returns for each range of [For], in the order of the ranges, so that the result does not
// depend on the number of threads.
func Total[T int64 | float64](ctx context.Context, n, grain int, body func(lo, hi int) T) (T, error) {
	parts := make([]T, Ranges(n, grain))
	err := For(ctx, n, grain, func(lo, hi int) error {
		parts[lo/grain] = body(lo, hi)
		return nil
	})
	var total T
	for _, part := range parts {
		total += part
	}
	return total, err
}

// Guard runs f and turns a panic into an error. Every goroutine starts with it, because a panic that escapes ends the
// host process.
func Guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.New(fault.Other, "internal error, which is a bug in GraphGen: %v\n%s", cause, debug.Stack())
		}
	}()
	return f()
}

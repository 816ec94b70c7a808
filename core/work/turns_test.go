package work_test

import (
	"context"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"graphgen/core/fault"
	"graphgen/core/work"
)

const mb = 1_000_000

// run runs an operation as the bridge does: within a budget that it has entered, and again if it had to give way.
func run(ctx context.Context, limit int64, operation func(context.Context) error) error {
	budget := work.NewBudget(limit)
	ctx, stop := context.WithCancelCause(budget.Context(ctx))
	defer stop(nil)
	budget.Enter(stop)
	defer budget.Leave()
	for {
		err := operation(ctx)
		if !budget.Retry(ctx, err) {
			return err
		}
	}
}

func TestOperationsThatFitOnlyAloneTakeTurns(t *testing.T) {
	const operations, limit, piece = 4, 100 * mb, 20 * mb
	runtime.GC()
	var held atomic.Int64
	var allHaveBegun sync.WaitGroup
	allHaveBegun.Add(operations)
	var group errgroup.Group
	for range operations {
		begin := sync.OnceFunc(allHaveBegun.Done)
		group.Go(func() error {
			return run(t.Context(), limit, func(ctx context.Context) error {
				var pieces [][]byte
				defer func() { held.Add(-piece * int64(len(pieces))) }()
				for range 4 {
					next, err := work.Make[byte](ctx, piece, "a piece")
					if err != nil {
						return err
					}
					pieces = append(pieces, next)
					if total := held.Add(piece); total > limit {
						t.Errorf("together they hold %d bytes", total)
					}
					begin()
					allHaveBegun.Wait()
				}
				return nil
			})
		})
	}
	if err := group.Wait(); err != nil {
		t.Error(err)
	}
}

func TestOnlyPeersWaitForEachOther(t *testing.T) {
	hold := func(ctx context.Context) error {
		_, err := work.Hold(ctx, 60*mb, "a copy")
		return err
	}
	err := run(t.Context(), 100*mb, func(ctx context.Context) error {
		if err := hold(ctx); err != nil {
			return err
		}
		impatient, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if err := run(impatient, 100*mb, hold); err == nil || fault.Is(err, fault.MemoryLimit) {
			t.Errorf("a peer did not wait until it was cancelled: %v", err)
		}
		small := func(ctx context.Context) error { return work.Reserve(ctx, 30*mb, "what fits") }
		if err := run(t.Context(), 100*mb, small); err != nil {
			return err
		}
		return run(t.Context(), 70*mb, hold)
	})
	if err != nil {
		t.Error(err)
	}
}

func TestNobodyWaitsForAStalledOperation(t *testing.T) {
	err := run(t.Context(), 100*mb, func(ctx context.Context) error {
		if _, err := work.Hold(ctx, 60*mb, "a copy"); err != nil {
			return err
		}
		defer work.Stall(ctx, 0)()
		return run(t.Context(), 100*mb, func(ctx context.Context) error { return work.Reserve(ctx, 60*mb, "another") })
	})
	if !fault.Is(err, fault.MemoryLimit) || !strings.Contains(err.Error(), "at the same moment") {
		t.Errorf("got %v", err)
	}
}

func TestAStallThatHasEndedDoesNotHastenAnother(t *testing.T) {
	err := run(t.Context(), 100*mb, func(ctx context.Context) error {
		if _, err := work.Hold(ctx, 60*mb, "a copy"); err != nil {
			return err
		}
		defer work.Stall(ctx, time.Hour)()
		work.Stall(ctx, 0)()
		impatient, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		return run(impatient, 100*mb, func(ctx context.Context) error { return work.Reserve(ctx, 60*mb, "another") })
	})
	if err == nil || fault.Is(err, fault.MemoryLimit) {
		t.Errorf("the peer did not wait until it was cancelled: %v", err)
	}
}

func TestHeldMemoryCountsUntilItIsReleased(t *testing.T) {
	ctx := work.WithBudget(t.Context(), 100*mb)
	release, err := work.Hold(ctx, 60*mb, "a mapping")
	if err != nil || !fault.Is(work.Reserve(ctx, 60*mb, "an array"), fault.MemoryLimit) {
		t.Fatalf("the mapping was not counted (%v)", err)
	}
	release()
	release()
	if work.Reserve(ctx, 60*mb, "an array") != nil || work.Reserve(ctx, 101*mb, "too much") == nil {
		t.Error("the mapping was not released exactly once")
	}
}

func TestGrowthThatAsksNobodyIsStopped(t *testing.T) {
	runtime.GC()
	err := run(t.Context(), 10*mb, func(ctx context.Context) error {
		var pieces [][]byte
		for len(pieces) < 1000 && ctx.Err() == nil {
			pieces = append(pieces, make([]byte, mb))
			time.Sleep(time.Millisecond)
		}
		runtime.KeepAlive(pieces)
		return context.Cause(ctx)
	})
	if !fault.Is(err, fault.MemoryLimit) {
		t.Errorf("got %v", err)
	}
}

package weight

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// collectGrain is how many nodes a worker lists at a time. It is small, because one node can have millions of paths.
const collectGrain = 32

// rowLister adds the arcs of one node, in any order.
type rowLister[T any] func(u uint32, arcs *csr.Triples[T])

// collect lists the arcs of n nodes in parallel. Each worker calls newLister once. With mirror, the listers give each pair in one
// direction, and the other is added.
func collect[T any](ctx context.Context, n int, mirror bool, newLister func() rowLister[T]) (csr.Valued[T], error) {
	stage := work.Begin(ctx, filtering, int64(n))
	defer stage.End()
	type worker struct {
		list rowLister[T]
		arcs csr.Triples[T]
	}
	pieces := make([]csr.Triples[T], work.Ranges(n, collectGrain))
	newWorker := func() *worker { return &worker{list: newLister()} }
	if err := work.ForWith(ctx, n, collectGrain, newWorker, func(w *worker, lo, hi int) error {
		arcs := &w.arcs
		arcs.From, arcs.To, arcs.Values = arcs.From[:0], arcs.To[:0], arcs.Values[:0]
		for u := lo; u < hi; u++ {
			w.list(uint32(u), arcs)
		}
		stage.Add(hi - lo)
		if err := work.Reserve(ctx, 2*work.Bytes(arcs.To)+work.Bytes(arcs.Values), filtering); err != nil {
			return err
		}
		piece := &pieces[lo/collectGrain]
		piece.From, piece.To, piece.Values = slices.Clone(arcs.From), slices.Clone(arcs.To), slices.Clone(arcs.Values)
		return nil
	}); err != nil {
		return csr.Valued[T]{}, err
	}
	if mirror {
		for _, piece := range pieces {
			pieces = append(pieces, piece.Reversed())
		}
	}
	either := func(values []T) (T, error) { return values[0], nil } // a loop is its own reverse
	return csr.NewValued(ctx, n, either, pieces...)
}

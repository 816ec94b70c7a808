package weight

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// collectGrain is how many nodes a worker lists at a time. It is small, because one node can have millions of paths.
const collectGrain = 32

// entries is some targets, each with a number.
type entries[T uint32 | float64] struct {
	targets []uint32
	numbers []T
}

func (e *entries[T]) add(target uint32, number T) {
	e.targets, e.numbers = append(e.targets, target), append(e.numbers, number)
}

// rowLister adds the arcs of one node to row, in any order.
type rowLister[T uint32 | float64] func(u uint32, row *entries[T])

// numbered is a relation with a number for each entry. Its rows are in order only once it has been transposed.
type numbered[T uint32 | float64] struct {
	csr.Relation
	numbers []T
}

// collect lists the arcs of n nodes in parallel, and returns them with each row in order. Each worker calls newLister once.
// With mirror, the listers give each pair in one direction, and the other is added.
func collect[T uint32 | float64](ctx context.Context, n int, mirror bool, newLister func() rowLister[T]) (numbered[T], error) {
	listed, err := listRows(ctx, n, newLister)
	if err != nil || listed.Len() == 0 {
		return numbered[T]{}, err
	}
	reversed, err := transposed(ctx, n, listed, numbered[T]{})
	if err != nil {
		return numbered[T]{}, err
	}
	if !mirror {
		listed = numbered[T]{}
	}
	return transposed(ctx, n, reversed, listed)
}

func listRows[T uint32 | float64](ctx context.Context, n int, newLister func() rowLister[T]) (m numbered[T], err error) {
	stage := work.Begin(ctx, filtering, int64(n))
	defer stage.End()
	if m.Offsets, err = work.Make[int64](ctx, n+1, filtering); err != nil {
		return m, err
	}
	type worker struct {
		entries[T]
		list rowLister[T]
	}
	targets, numbers := make([][]uint32, work.Ranges(n, collectGrain)), make([][]T, work.Ranges(n, collectGrain))
	newWorker := func() *worker { return &worker{list: newLister()} }
	if err := work.ForWith(ctx, n, collectGrain, newWorker, func(w *worker, lo, hi int) error {
		w.targets, w.numbers = w.targets[:0], w.numbers[:0]
		for u := lo; u < hi; u++ {
			before := len(w.targets)
			w.list(uint32(u), &w.entries)
			m.Offsets[u+1] = int64(len(w.targets) - before)
		}
		stage.Add(hi - lo)
		if len(w.targets) == 0 {
			return nil
		}
		if err := work.Reserve(ctx, work.Bytes(w.targets)+work.Bytes(w.numbers), filtering); err != nil {
			return err
		}
		targets[lo/collectGrain], numbers[lo/collectGrain] = slices.Clone(w.targets), slices.Clone(w.numbers)
		return nil
	}); err != nil {
		return m, err
	}
	for u := range n {
		m.Offsets[u+1] += m.Offsets[u]
	}
	if m.Targets, err = work.Concat(ctx, targets, filtering); err != nil {
		return m, err
	}
	m.numbers, err = work.Concat(ctx, numbers, filtering)
	return m, err
}

// transposed returns the transpose of the union of two relations among n nodes. They must have no entry in common except from
// a node to itself, and those of the second are left out. The rows of the result are in order, because it is filled one source
// after another.
func transposed[T uint32 | float64](ctx context.Context, n int, first, second numbered[T]) (t numbered[T], err error) {
	next, err := work.Make[int64](ctx, n+2, filtering) // where row v goes on is at v+1, and in the end that is where it ends
	if err != nil {
		return t, err
	}
	for _, v := range first.Targets {
		next[int(v)+2]++
	}
	for u := range uint32(second.Rows()) {
		for _, v := range second.Row(u) {
			if v != u {
				next[int(v)+2]++
			}
		}
	}
	for i := range n + 1 {
		next[i+1] += next[i]
	}
	if t.Targets, err = work.Make[uint32](ctx, int(next[n+1]), filtering); err != nil {
		return t, err
	}
	if t.numbers, err = work.Make[T](ctx, t.Len(), filtering); err != nil {
		return t, err
	}
	place := func(m *numbered[T], u, except uint32) {
		for i, v := range m.Row(u) {
			if v != except {
				at := next[int(v)+1]
				t.Targets[at], t.numbers[at] = u, m.numbers[m.Offsets[u]+int64(i)]
				next[int(v)+1]++
			}
		}
	}
	for u := range uint32(n) {
		if u%csr.ScanGrain == 0 && ctx.Err() != nil {
			return t, ctx.Err()
		}
		place(&first, u, csr.None)
		place(&second, u, u)
	}
	t.Offsets = next[:n+1]
	return t, nil
}

package csr

import (
	"context"

	"graphgen/core/work"
)

const storingEdges = "storing the graph's edges"

// RowFunc appends row i to buffer, which is empty, and returns it ascending and without repeats.
// It may also return a slice of its own.
type RowFunc func(i uint32, buffer []uint32) []uint32

// Build computes rows in parallel. Each worker calls newRow once, so the function that it returns may keep scratch
// space. At its peak it holds the result twice.
func Build(ctx context.Context, rows int, newRow func() RowFunc) (Relation, error) {
	offsets, err := work.Make[int64](ctx, rows+1, storingEdges)
	if err != nil {
		return Relation{}, err
	}
	type worker struct {
		row           RowFunc
		buffer, piece []uint32
	}
	pieces := make([][]uint32, work.Ranges(rows, ScanGrain))
	newWorker := func() *worker { return &worker{row: newRow()} }
	err = work.ForWith(ctx, rows, ScanGrain, newWorker, func(w *worker, lo, hi int) (err error) {
		w.piece = w.piece[:0]
		for i := lo; i < hi; i++ {
			row := w.row(uint32(i), w.buffer)
			if len(row) > cap(w.buffer) {
				w.buffer = make([]uint32, 0, 2*len(row))
			}
			if w.piece, err = work.Grow(ctx, w.piece, len(row), storingEdges); err != nil {
				return err
			}
			w.piece = append(w.piece, row...)
			offsets[i+1] = int64(len(row))
		}
		pieces[lo/ScanGrain], err = work.Make[uint32](ctx, len(w.piece), storingEdges)
		copy(pieces[lo/ScanGrain], w.piece)
		return err
	})
	if err != nil || accumulate(offsets) == 0 {
		return Relation{}, err
	}
	targets, err := work.Concat(ctx, pieces, storingEdges)
	return Relation{Offsets: offsets, Targets: targets}, err
}

// Map is [Build] for a row function that needs no scratch space.
func Map(ctx context.Context, rows int, row RowFunc) (Relation, error) {
	return Build(ctx, rows, func() RowFunc { return row })
}

// accumulate replaces counts with their running totals, and returns the last.
func accumulate(counts []int64) (total int64) {
	for i, count := range counts {
		total += count
		counts[i] = total
	}
	return total
}

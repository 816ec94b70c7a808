package graph

import (
	"context"
	"slices"

	"graphgen/core/work"
)

// CSR is a relation in compressed sparse rows. Each row is ascending and has no repeats.
// The zero value stands for any number of empty rows.
type CSR struct {
	Offsets []int64 // row i is Targets[Offsets[i]:Offsets[i+1]]
	Targets []uint32
}

// rowGrain is how many rows a worker takes at a time when a row costs about its own length.
const rowGrain = 2048

// ScanGrain is how many nodes a worker takes at a time when a node costs about its number of neighbours.
const ScanGrain = 128

const storingEdges = "storing the graph's edges"

// Row returns row i, which the caller must not change.
func (m CSR) Row(i uint32) []uint32 {
	if m.Offsets == nil {
		return nil
	}
	return m.Targets[m.Offsets[i]:m.Offsets[i+1]:m.Offsets[i+1]]
}

// Rows returns the number of rows, which is 0 for the zero value.
func (m CSR) Rows() int { return max(len(m.Offsets)-1, 0) }

// Len returns the number of entries.
func (m CSR) Len() int { return len(m.Targets) }

// Bytes returns the memory that the relation takes.
func (m CSR) Bytes() int64 { return work.Bytes(m.Offsets) + work.Bytes(m.Targets) }

// Find returns the position in Targets of entry j of row i.
func (m CSR) Find(i, j uint32) (int64, bool) {
	if at, ok := slices.BinarySearch(m.Row(i), j); ok {
		return m.Offsets[i] + int64(at), true
	}
	return 0, false
}

// Has reports whether row i holds j.
func (m CSR) Has(i, j uint32) bool {
	_, ok := slices.BinarySearch(m.Row(i), j)
	return ok
}

// Equal reports whether two relations with the same number of rows hold the same entries.
func (m CSR) Equal(other CSR) bool {
	return slices.Equal(m.Targets, other.Targets) && (m.Len() == 0 || slices.Equal(m.Offsets, other.Offsets))
}

// Span returns the entries of the rows from lo up to hi, or up to the last row.
func (m CSR) Span(lo, hi uint32) []uint32 {
	if m.Offsets == nil {
		return nil
	}
	return m.Targets[m.Offsets[lo]:m.Offsets[min(int(hi), m.Rows())]]
}

// Prefetch brings the starts of a few hundred scattered rows into the cache. Its loops have no branches, so their
// misses overlap, where a loop that reads the rows would wait out each in turn. The result means nothing: it only keeps
// the compiler from dropping the loads.
//
//go:noinline
func (m CSR) Prefetch(rows []uint32) (ignored int64) {
	if m.Len() == 0 {
		return 0
	}
	for _, i := range rows {
		ignored += m.Offsets[i]
	}
	last := int64(m.Len() - 1)
	for _, i := range rows {
		ignored += int64(m.Targets[min(m.Offsets[i], last)])
	}
	return ignored
}

// accumulate replaces counts with their running totals, and returns the last.
func accumulate(counts []int64) (total int64) {
	for i, count := range counts {
		total += count
		counts[i] = total
	}
	return total
}

// RowFunc appends row i to buffer, which is empty, and returns it ascending and without repeats.
// It may also return a slice of its own.
type RowFunc func(i uint32, buffer []uint32) []uint32

// BuildCSR computes rows in parallel. Each worker calls newRow once, so the function that it returns may keep scratch
// space. At its peak it holds the result twice.
func BuildCSR(ctx context.Context, rows int, newRow func() RowFunc) (CSR, error) {
	offsets, err := work.Make[int64](ctx, rows+1, storingEdges)
	if err != nil {
		return CSR{}, err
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
			w.piece, offsets[i+1] = append(w.piece, row...), int64(len(row))
		}
		pieces[lo/ScanGrain], err = work.Make[uint32](ctx, len(w.piece), storingEdges)
		copy(pieces[lo/ScanGrain], w.piece)
		return err
	})
	if err != nil || accumulate(offsets) == 0 {
		return CSR{}, err
	}
	targets, err := work.Concat(ctx, pieces, storingEdges)
	return CSR{Offsets: offsets, Targets: targets}, err
}

// MapCSR is [BuildCSR] for a row function that needs no scratch space.
func MapCSR(ctx context.Context, rows int, row RowFunc) (CSR, error) {
	return BuildCSR(ctx, rows, func() RowFunc { return row })
}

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

// Pairs is a batch of entries: To[k] belongs in row From[k].
type Pairs struct{ From, To []uint32 }

// Add appends one entry.
func (p *Pairs) Add(from, to uint32) { p.From, p.To = append(p.From, from), append(p.To, to) }

// NewCSR sorts batches of pairs into rows, and drops repeats and pairs whose From is [None].
func NewCSR(ctx context.Context, rows int, batches ...Pairs) (CSR, error) {
	// Row i is counted two slots up and filled one slot up, which leaves its start in slot i.
	offsets, err := work.Make[int64](ctx, rows+2, storingEdges)
	if err != nil {
		return CSR{}, err
	}
	for _, batch := range batches {
		for _, i := range batch.From {
			if i != None {
				offsets[i+2]++
			}
		}
	}
	targets, err := work.Make[uint32](ctx, int(accumulate(offsets)), storingEdges)
	if err != nil {
		return CSR{}, err
	}
	for _, batch := range batches {
		if err := ctx.Err(); err != nil {
			return CSR{}, err
		}
		for k, i := range batch.From {
			if i != None {
				targets[offsets[i+1]] = batch.To[k]
				offsets[i+1]++
			}
		}
	}
	return CSR{Offsets: offsets[:rows+1], Targets: targets}.sortRows(ctx)
}

// sortRows establishes the order within rows, in place.
func (m CSR) sortRows(ctx context.Context) (CSR, error) {
	repeats, err := work.Total(ctx, m.Rows(), rowGrain/8, func(lo, hi int) (repeats int64) {
		for i := lo; i < hi; i++ {
			row := m.Row(uint32(i))
			for k := len(SortedSet(row)); k < len(row); k++ {
				row[k] = None
				repeats++
			}
		}
		return repeats
	})
	if err != nil || repeats == 0 {
		return m, err
	}
	var start, kept int64
	for i := range m.Rows() {
		for _, j := range m.Targets[start:m.Offsets[i+1]] {
			if j != None {
				m.Targets[kept] = j
				kept++
			}
		}
		start, m.Offsets[i+1] = m.Offsets[i+1], kept
	}
	m.Targets = m.Targets[:kept]
	if repeats > kept/4 {
		m.Targets = slices.Clone(m.Targets)
	}
	return m, nil
}

// SortedSet sorts s and drops repeats, in place.
func SortedSet(s []uint32) []uint32 {
	slices.Sort(s)
	return slices.Compact(s)
}

// accumulate replaces counts with their running totals, and returns the last.
func accumulate(counts []int64) (total int64) {
	for i, count := range counts {
		total += count
		counts[i] = total
	}
	return total
}

// Transpose returns the inverse relation, which has the given number of rows.
func (m CSR) Transpose(ctx context.Context, rows int) (CSR, error) {
	if m.Len() == 0 {
		return CSR{}, nil
	}
	if err := work.Reserve(ctx, int64(rows)*8+work.Bytes(m.Targets), "reversing the graph's edges"); err != nil {
		return CSR{}, err
	}
	offsets, targets := make([]int64, rows+2), make([]uint32, m.Len())
	for _, j := range m.Targets {
		offsets[j+2]++
	}
	accumulate(offsets)
	for i := range uint32(m.Rows()) {
		if i%rowGrain == 0 && ctx.Err() != nil {
			return CSR{}, ctx.Err()
		}
		for _, j := range m.Row(i) {
			targets[offsets[j+1]] = i
			offsets[j+1]++
		}
	}
	return CSR{Offsets: offsets[:rows+1], Targets: targets}, nil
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
	targets, err := work.Make[uint32](ctx, int(offsets[rows]), storingEdges)
	if err != nil {
		return CSR{}, err
	}
	err = work.For(ctx, len(pieces), 64, func(lo, hi int) error {
		for k := lo; k < hi; k++ {
			copy(targets[offsets[k*ScanGrain]:], pieces[k])
		}
		return nil
	})
	return CSR{Offsets: offsets, Targets: targets}, err
}

// MapCSR is [BuildCSR] for a row function that needs no scratch space.
func MapCSR(ctx context.Context, rows int, row RowFunc) (CSR, error) {
	return BuildCSR(ctx, rows, func() RowFunc { return row })
}

package csr

import (
	"context"
	"math/bits"

	"graphgen/core/work"
)

// grid has a bit for each row and column of a relation. Where a good share of them are set, setting the bits and reading
// them off in order is several times faster than sorting.
type grid struct {
	words []uint64
	width int // the words of a row
}

// maxGridColumns returns how many columns a relation may have for a grid to suit it.
func maxGridColumns(rows, entries int) int {
	const (
		maxBitsPerEntry = 16
		maxBits         = 1 << 25 // a larger grid leaves the cache, and would keep all but one thread waiting
	)
	return min(maxBitsPerEntry*entries, maxBits) / max(rows, 1) &^ 63
}

func newGrid(ctx context.Context, rows, columns int) (g grid, err error) {
	g.width = work.Ranges(columns, 64)
	g.words, err = work.Make[uint64](ctx, rows*g.width, storingEdges)
	return g, err
}

// gridColumns returns one more than the highest entry of the pairs, and whether a grid suits them.
func gridColumns(rows int, batches []Pairs) (columns int, suits bool) {
	entries := 0
	for _, batch := range batches {
		entries += len(batch.From)
	}
	most := maxGridColumns(rows, entries)
	for _, batch := range batches {
		for k, to := range batch.To[:len(batch.From)] {
			if int(to) >= columns && batch.From[k] != None {
				columns = int(to) + 1
				if columns > most {
					return 0, false
				}
			}
		}
	}
	return columns, columns > 0
}

// newByGrid is [New] for entries below columns.
func newByGrid(ctx context.Context, rows, columns int, batches []Pairs) (Relation, error) {
	g, err := newGrid(ctx, rows, columns)
	if err != nil {
		return Relation{}, err
	}
	for _, batch := range batches {
		to := batch.To[:len(batch.From)]
		for k, from := range batch.From {
			if from != None {
				g.set(from, to[k])
			}
		}
	}
	return g.relation(ctx, rows)
}

// transposeByGrid is [Relation.Transpose].
func (m Relation) transposeByGrid(ctx context.Context, rows int) (Relation, error) {
	g, err := newGrid(ctx, rows, m.Rows())
	if err != nil {
		return Relation{}, err
	}
	for i := range uint32(m.Rows()) {
		for _, j := range m.Row(i) {
			g.set(j, i)
		}
	}
	return g.relation(ctx, rows)
}

func (g grid) set(row, column uint32) { g.words[int(row)*g.width+int(column/64)] |= 1 << (column % 64) }

func (g grid) row(i int) []uint64 { return g.words[i*g.width:][:g.width] }

func (g grid) relation(ctx context.Context, rows int) (m Relation, err error) {
	if m.Offsets, err = work.Make[int64](ctx, rows+1, storingEdges); err != nil {
		return Relation{}, err
	}
	for i := range rows {
		for _, word := range g.row(i) {
			m.Offsets[i+1] += int64(bits.OnesCount64(word))
		}
	}
	if m.Targets, err = work.Make[uint32](ctx, int(accumulate(m.Offsets)), storingEdges); err != nil {
		return Relation{}, err
	}
	return m, work.For(ctx, rows, work.Ranges(1<<13, g.width), func(lo, hi int) error {
		targets := m.Targets[m.Offsets[lo]:m.Offsets[lo]]
		for i := lo; i < hi; i++ {
			for at, word := range g.row(i) {
				for ; word != 0; word &= word - 1 {
					targets = append(targets, uint32(64*at+bits.TrailingZeros64(word)))
				}
			}
		}
		return nil
	})
}

package csr

import (
	"context"

	"graphgen/core/internal/bitgrid"
)

// maxGridColumns returns how many columns a relation may have for a [bitgrid.Grid] to suit it.
func maxGridColumns(rows, entries int) int {
	const (
		maxBitsPerEntry = 16
		maxBits         = 1 << 25 // a larger grid leaves the cache, and would keep all but one thread waiting
	)
	return min(maxBitsPerEntry*entries, maxBits) / max(rows, 1) &^ 63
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
	g, err := bitgrid.New(ctx, rows, columns)
	if err != nil {
		return Relation{}, err
	}
	for _, batch := range batches {
		to := batch.To[:len(batch.From)]
		for k, from := range batch.From {
			if from != None {
				g.Set(from, to[k])
			}
		}
	}
	return fromGrid(ctx, g)
}

// transposeByGrid is [Relation.Transpose].
func (m Relation) transposeByGrid(ctx context.Context, rows int) (Relation, error) {
	g, err := bitgrid.New(ctx, rows, m.Rows())
	if err != nil {
		return Relation{}, err
	}
	for i := range uint32(m.Rows()) {
		for _, j := range m.Row(i) {
			g.Set(j, i)
		}
	}
	return fromGrid(ctx, g)
}

func fromGrid(ctx context.Context, g bitgrid.Grid) (m Relation, err error) {
	m.Offsets, m.Targets, err = g.Lists(ctx)
	return m, err
}

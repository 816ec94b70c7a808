package csr

import (
	"context"

	"graphgen/core/work"
)

// Block is a relation of Height rows, as part of a larger one in which its entries are higher by Shift.
type Block struct {
	Relation
	Height, Shift int
}

func (b Block) appendRow(buffer []uint32, i uint32) []uint32 {
	for _, j := range b.Row(i) {
		buffer = append(buffer, j+uint32(b.Shift))
	}
	return buffer
}

// Union returns the relation whose row i is the union of the blocks' rows i.
func Union(ctx context.Context, rows int, blocks []Block) (Relation, error) {
	var filled []Block
	for _, b := range blocks {
		if b.Len() > 0 {
			filled = append(filled, b)
		}
	}
	switch {
	case len(filled) == 0:
		return Relation{}, nil
	case len(filled) == 1 && filled[0].Shift == 0:
		return filled[0].Relation, nil
	}
	return Map(ctx, rows, func(i uint32, buffer []uint32) []uint32 {
		for _, b := range filled {
			buffer = b.appendRow(buffer, i)
		}
		return SortedSet(buffer)
	})
}

// Stack returns the relation that has the rows of one block after another.
func Stack(ctx context.Context, blocks []Block) (Relation, error) {
	var rows, entries int
	for _, b := range blocks {
		rows += b.Height
		entries += b.Len()
	}
	if entries == 0 {
		return Relation{}, nil
	}
	if err := work.Reserve(ctx, 8*int64(rows)+4*int64(entries), storingEdges); err != nil {
		return Relation{}, err
	}
	m := Relation{Offsets: make([]int64, 1, rows+1), Targets: make([]uint32, 0, entries)}
	for _, b := range blocks {
		for i := range uint32(b.Height) {
			m.Targets = b.appendRow(m.Targets, i)
			m.Offsets = append(m.Offsets, int64(m.Len()))
		}
	}
	return m, ctx.Err()
}

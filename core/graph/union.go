package graph

import (
	"context"

	"graphgen/core/fault"
	"graphgen/core/work"
)

// Union returns a graph with the paths of all the parts, which must have the same real nodes.
func Union(ctx context.Context, parts ...*Condensed) (*Condensed, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	c := &Condensed{Real: parts[0].Real, Mirrored: true}
	var direct, up, across, down []block
	for _, part := range parts {
		direct = append(direct, block{CSR: part.Direct})
		up = append(up, block{CSR: part.Up, shift: c.Virtual})
		across = append(across, block{CSR: part.Across, rows: part.Virtual, shift: c.Virtual})
		down = append(down, block{CSR: part.Down, rows: part.Virtual})
		c.Virtual += part.Virtual
		c.Mirrored = c.Mirrored && (part.Mirrored || part.Virtual == 0)
	}
	if int64(c.Virtual) >= None {
		return nil, fault.New(fault.MemoryLimit, "the graph has over 4 billion virtual nodes; narrow the query")
	}
	var err error
	if c.Direct, err = overlap(ctx, c.Real, direct); err != nil {
		return nil, err
	}
	if c.Up, err = overlap(ctx, c.Real, up); err != nil {
		return nil, err
	}
	if c.Across, err = stack(ctx, across); err != nil {
		return nil, err
	}
	c.Down, err = stack(ctx, down)
	return c, err
}

// block is a relation of so many rows, as part of a larger one in which its entries are higher by shift.
type block struct {
	CSR
	rows, shift int
}

func (b block) appendRow(buffer []uint32, i uint32) []uint32 {
	for _, j := range b.Row(i) {
		buffer = append(buffer, j+uint32(b.shift))
	}
	return buffer
}

// overlap returns the relation whose row i is the union of the blocks' rows i.
func overlap(ctx context.Context, rows int, blocks []block) (CSR, error) {
	var filled []block
	for _, b := range blocks {
		if b.Len() > 0 {
			filled = append(filled, b)
		}
	}
	switch {
	case len(filled) == 0:
		return CSR{}, nil
	case len(filled) == 1 && filled[0].shift == 0:
		return filled[0].CSR, nil
	}
	return MapCSR(ctx, rows, func(i uint32, buffer []uint32) []uint32 {
		for _, b := range filled {
			buffer = b.appendRow(buffer, i)
		}
		return SortedSet(buffer)
	})
}

// stack returns the relation that has the rows of one block after another.
func stack(ctx context.Context, blocks []block) (CSR, error) {
	var rows, entries int
	for _, b := range blocks {
		rows, entries = rows+b.rows, entries+b.Len()
	}
	if entries == 0 {
		return CSR{}, nil
	}
	if err := work.Reserve(ctx, 8*int64(rows)+4*int64(entries), storingEdges); err != nil {
		return CSR{}, err
	}
	m := CSR{Offsets: make([]int64, 1, rows+1), Targets: make([]uint32, 0, entries)}
	for _, b := range blocks {
		for i := range uint32(b.rows) {
			m.Targets = b.appendRow(m.Targets, i)
			m.Offsets = append(m.Offsets, int64(m.Len()))
		}
	}
	return m, ctx.Err()
}

package bitmatrix

import (
	"context"
	"slices"

	"graphgen/core/work"
)

// Matrix holds the arcs that start or end at a heavy node. It is immutable and safe for concurrent use.
type Matrix struct {
	heavy  []uint32 // for each position, its node
	byNode []uint64 // each heavy node in the high half and its position in the low half, ascending

	// out has the arcs from columns to rows, and in has those from rows to columns. They are the same if every arc has
	// its reverse.
	out, in *half
}

// half is the two panels of one direction.
type half struct {
	heavy *panel // its rows are positions
	light *panel // its rows are nodes
}

// newMatrix returns a matrix that still lacks its panels.
func newMatrix(heavy []uint32) *Matrix {
	m := &Matrix{heavy: heavy, byNode: make([]uint64, len(heavy))}
	for position, u := range heavy {
		m.byNode[position] = uint64(u)<<32 | uint64(position)
	}
	slices.Sort(m.byNode)
	return m
}

// Position returns the position of a node, and whether it is heavy.
func (m *Matrix) Position(u uint32) (position uint32, isHeavy bool) {
	at, _ := slices.BinarySearch(m.byNode, uint64(u)<<32)
	if at == len(m.byNode) || uint32(m.byNode[at]>>32) != u {
		return 0, false
	}
	return uint32(m.byNode[at]), true
}

// AddSum adds to out[u] the sum of x[v] over the matrix's arcs (u, v). The result does not depend on the number of threads.
func (m *Matrix) AddSum(ctx context.Context, x, out []float64) error {
	columns := stripsFor(len(m.heavy)) * StripColumns
	buffer, err := work.Make[float64](ctx, 2*columns, "summing over neighbours")
	if err != nil {
		return err
	}
	values, sums := buffer[:columns], buffer[columns:] // by position
	for position, u := range m.heavy {
		values[position] = x[u]
	}
	for _, step := range []func() error{
		func() error { return m.out.heavy.addToColumns(ctx, values, sums) },
		func() error { return m.out.light.addToColumns(ctx, x, sums) },
		func() error { return m.in.heavy.addToRows(ctx, values, sums) },
		func() error { return m.in.light.addToRows(ctx, values, out) },
	} {
		if err := step(); err != nil {
			return err
		}
	}
	for position, u := range m.heavy {
		out[u] += sums[position]
	}
	return nil
}

// AppendNeighbors appends the targets of the heavy node at a position, each once.
func (m *Matrix) AppendNeighbors(targets []uint32, position uint32) []uint32 {
	first := len(targets)
	targets = m.in.heavy.appendRow(targets, position)
	targets = m.out.heavy.appendColumn(targets, position)
	for i, other := range targets[first:] {
		targets[first+i] = m.heavy[other]
	}
	return m.out.light.appendColumn(targets, position)
}

// NeighborsCost returns about how many entries [Matrix.AppendNeighbors] reads for a position.
func (m *Matrix) NeighborsCost(position uint32) int {
	const readsPerSearch = 32 // a search of a strip for one row is slow beside reading it in order
	strip := int(position / StripColumns)
	return readsPerSearch*strip + m.out.heavy.strip(strip).entries() + m.out.light.strip(strip).entries()
}

// Size returns how many words and single bits the matrix stores, and the memory that it takes.
func (m *Matrix) Size() (entries, bytes int64) {
	bytes = work.Bytes(m.heavy) + work.Bytes(m.byNode)
	for _, h := range slices.Compact([]*half{m.out, m.in}) {
		for _, p := range []*panel{h.heavy, h.light} {
			entries += int64(p.all.entries())
			bytes += p.bytes()
		}
	}
	return entries, bytes
}

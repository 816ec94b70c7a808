// Package bitrows holds rows of a graph's adjacency matrix as bits, for the nodes whose paths are too many to follow
// again and again. A film that 30,000 people rated has millions of paths to at most 10,000 other films, and its row takes
// 1,250 bytes.
//
// A row is the union of a node's groups. It is computed a block at a time, and a block is 512 consecutive columns. With
// blocks of only three columns, and the groups P = {0, 1, 4}, Q = {1, 2, 4} and R = {3, 5}:
//
//	            columns 0 1 2    columns 3 4 5
//	P                   1 1 0            0 1 0
//	Q                   0 1 1            0 1 0
//	P or Q              1 1 1            0 1 0
//	row of 1            1 0 1            0 1 0      a node is not its own neighbour
//
// So a group costs a node one vector operation for each block, however many members it has. A node whose groups are too
// small for that to pay follows its paths instead.
//
// [Matrix] holds the rows of any chosen nodes. [Neighbors] chooses the nodes for which that pays, and lists the
// neighbours of every node in the cheaper way.
package bitrows

import (
	"context"
	"math/bits"

	"graphgen/core/adjacency"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const findingNeighbors = "finding neighbours"

const wordsPerBlock = len(simd.Block{})

// Matrix holds some rows of the adjacency matrix of a single-layer graph.
type Matrix struct {
	out, in *adjacency.Condensed
	width   int // the words in a row
	words   []uint64
	members []simd.Block // per group, its members in the current block; all zero between blocks, and nil until needed
}

// Width returns how many words a row of n columns takes. It is padded to whole blocks.
func Width(n int) int { return wordsPerBlock * work.Ranges(n, simd.BlockBits) }

// NewMatrix returns room for the given number of rows. In is the transpose of out.
func NewMatrix(ctx context.Context, out, in *adjacency.Condensed, height int) (_ *Matrix, err error) {
	m := &Matrix{out: out, in: in, width: Width(out.Real)}
	m.words, err = work.Make[uint64](ctx, height*m.width, findingNeighbors)
	return m, err
}

// Row returns row i, which the caller must not change.
func (m *Matrix) Row(i int) []uint64 { return m.words[i*m.width:][:m.width] }

// Fill makes row i the neighbours of nodes[i], for each i.
func (m *Matrix) Fill(ctx context.Context, nodes []uint32) error {
	byBlocks := make([]bool, len(nodes))
	err := work.For(ctx, len(nodes), 8, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			row, u := m.Row(i), nodes[i]
			clear(row)
			setBits(row, m.out.Direct.Row(u))
			byBlocks[i] = costByBlocks(m.out, u) < PathsFrom(m.out, u)
			if byBlocks[i] {
				continue
			}
			for _, g := range m.out.Up.Row(u) {
				setBits(row, m.out.Down.Row(g))
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	var rowsByBlocks []int
	for i := range nodes {
		if byBlocks[i] {
			rowsByBlocks = append(rowsByBlocks, i)
		}
	}
	if err := m.addGroupsByBlocks(ctx, nodes, rowsByBlocks); err != nil {
		return err
	}
	for i, u := range nodes {
		Remove(m.Row(i), u)
	}
	return nil
}

// PathsFrom returns how many paths leave a node of a single-layer graph, with those that lead back to it.
func PathsFrom(paths *adjacency.Condensed, u uint32) int {
	count := len(paths.Direct.Row(u))
	for _, g := range paths.Up.Row(u) {
		count += len(paths.Down.Row(g))
	}
	return count
}

// costByBlocks estimates the time to compute a row by blocks, in units of the time to follow one path.
func costByBlocks(paths *adjacency.Condensed, u uint32) int {
	const perGroup, perBlock = 2, 16
	return work.Ranges(paths.Real, simd.BlockBits) * (perBlock + perGroup*len(paths.Up.Row(u)))
}

// FillCost estimates the time to compute the row of u, in units of the time to follow one path.
func FillCost(paths *adjacency.Condensed, u uint32) int {
	return Width(paths.Real) + min(costByBlocks(paths, u), PathsFrom(paths, u))
}

// addGroupsByBlocks adds to each of the given rows the members of its node's groups.
func (m *Matrix) addGroupsByBlocks(ctx context.Context, nodes []uint32, rows []int) (err error) {
	if len(rows) == 0 {
		return nil
	}
	if m.members == nil {
		if m.members, err = work.Make[simd.Block](ctx, m.out.Virtual, findingNeighbors); err != nil {
			return err
		}
	}
	blocks := m.width / wordsPerBlock
	stage := work.Begin(ctx, findingNeighbors, int64(blocks))
	defer stage.End()
	for block := range blocks {
		first := uint32(block * simd.BlockBits)
		columns := min(simd.BlockBits, uint32(m.out.Real)-first)
		for column := range columns {
			for _, g := range m.in.Up.Row(first + column) {
				Add(m.members[g][:], column)
			}
		}
		err := work.For(ctx, len(rows), 64, func(lo, hi int) error {
			for _, i := range rows[lo:hi] {
				simd.OrBlocks((*simd.Block)(m.Row(i)[block*wordsPerBlock:]), m.members, m.out.Up.Row(nodes[i]))
			}
			return nil
		})
		if err != nil {
			return err
		}
		for _, g := range m.in.Up.Span(first, first+columns) {
			m.members[g] = simd.Block{}
		}
		stage.Add(1)
	}
	return nil
}

// Add sets the bit of v.
func Add(row []uint64, v uint32) { row[v/64] |= 1 << (v % 64) }

// Remove clears the bit of v.
func Remove(row []uint64, v uint32) { row[v/64] &^= 1 << (v % 64) }

func setBits(row []uint64, nodes []uint32) {
	for _, v := range nodes {
		Add(row, v)
	}
}

// AppendCommon appends to nodes, in ascending order, those whose bits are set in both rows.
func AppendCommon(nodes []uint32, a, b []uint64) []uint32 {
	b = b[:len(a)]
	for i, word := range a {
		for word &= b[i]; word != 0; word &= word - 1 {
			nodes = append(nodes, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return nodes
}

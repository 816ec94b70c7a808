// Package bitgrid holds a relation as one bit for each row and column. Where a good share of them are set, setting the bits
// and reading them off in order is several times faster than sorting.
package bitgrid

import (
	"context"
	"math/bits"

	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const storing = "storing edges"

// Grid is a matrix of bits. Different rows may be written at the same time.
type Grid struct {
	words []uint64
	rows  int
	width int // the words of a row
}

// New returns a grid in which no bit is set.
func New(ctx context.Context, rows, columns int) (g Grid, err error) {
	g.rows, g.width = rows, work.Ranges(columns, 64)
	g.words, err = work.Make[uint64](ctx, rows*g.width, storing)
	return g, err
}

// Set sets one bit.
func (g Grid) Set(row, column uint32) { g.words[int(row)*g.width+int(column/64)] |= 1 << (column % 64) }

// Clear clears one bit.
func (g Grid) Clear(row, column uint32) { g.Row(row)[column/64] &^= 1 << (column % 64) }

// SetAll sets the given columns of a row.
func (g Grid) SetAll(row uint32, columns []uint32) {
	words := g.Row(row)
	for _, column := range columns {
		words[column/64] |= 1 << (column % 64)
	}
}

// Row returns the words of a row.
func (g Grid) Row(row uint32) []uint64 { return g.words[int(row)*g.width:][:g.width] }

// Lists returns the set columns of each row, ascending. Those of row i are columns[offsets[i]:offsets[i+1]].
func (g Grid) Lists(ctx context.Context) (offsets []int64, columns []uint32, err error) {
	if offsets, err = work.Make[int64](ctx, g.rows+1, storing); err != nil {
		return nil, nil, err
	}
	for i := range g.rows {
		offsets[i+1] = offsets[i] + int64(simd.Count(g.Row(uint32(i))))
	}
	if columns, err = work.Make[uint32](ctx, int(offsets[g.rows]), storing); err != nil {
		return nil, nil, err
	}
	return offsets, columns, work.For(ctx, g.rows, work.Ranges(1<<11, max(g.width, 1)), func(lo, hi int) error {
		listed := columns[offsets[lo]:offsets[lo]]
		for i := lo; i < hi; i++ {
			for at, word := range g.Row(uint32(i)) {
				listed = AppendWord(listed, at, word)
			}
		}
		return nil
	})
}

// AppendWord appends the columns that are set in a word, given its place in its row.
func AppendWord(columns []uint32, at int, word uint64) []uint32 {
	for ; word != 0; word &= word - 1 {
		columns = append(columns, uint32(64*at+bits.TrailingZeros64(word)))
	}
	return columns
}

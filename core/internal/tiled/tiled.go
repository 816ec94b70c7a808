// Package tiled multiplies a vector by a sparse matrix of ones, whose rows are short and whose columns are scattered. The
// columns of each row go in, and a [Matrix] comes out. Its products add in a fixed order, so they do not depend on the
// number of threads.
//
// A loop over rows would miss the cache at each entry, and the mispredicted end of each row would stop those misses from
// overlapping. So the matrix is stored in another order:
//
//   - A band is a range of columns, few enough that their part of the vector stays in the cache.
//   - A block is a range of rows, which one worker takes.
//   - A tile is the entries that are in one block and one band.
//
// Each entry holds both its row within the block and its column within the band, in four bytes together. The loop over
// a tile therefore has neither cache misses nor branches.
package tiled

import (
	"context"

	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const (
	rowBits    = 13
	columnBits = simd.PairColumnBits

	// BlockRows is how many rows make a block.
	BlockRows   = 1 << rowBits
	bandColumns = 1 << columnBits

	// bandsPerPass is how many bands one pass over the blocks takes. Together they should fit the last level of the cache.
	bandsPerPass = 4
)

// Matrix is a sparse matrix of ones.
type Matrix struct {
	rows, columns int
	offsets       []int64 // how many entries come before each tile: the first block's, band by band, then the next block's

	// entries has the tiles of each block. An entry has the row within the block in its high bits, and the column within the
	// band in its low bits. The blocks are not joined, since the matrix would then be held twice while it is built.
	entries [][]uint32
}

func (m *Matrix) blocks() int { return work.Ranges(m.rows, BlockRows) }
func (m *Matrix) bands() int  { return work.Ranges(m.columns, bandColumns) }

// tileIndex returns the place of a tile in offsets.
func (m *Matrix) tileIndex(block, band int) int { return block*m.bands() + band }

func (m *Matrix) tile(block, band int) []uint32 {
	offsets := m.offsets[m.tileIndex(block, 0):]
	return m.entries[block][offsets[band]-offsets[0] : offsets[band+1]-offsets[0]]
}

// Len returns the number of ones.
func (m *Matrix) Len() int64 { return m.offsets[len(m.offsets)-1] }

// Bytes returns the memory that the matrix takes.
func (m *Matrix) Bytes() int64 { return work.Bytes(m.offsets) + 4*m.Len() }

// Product sets out[i] to the sum of x over the columns of row i. The order of the additions is fixed.
func (m *Matrix) Product(ctx context.Context, x, out []float64) error {
	if m.Len() == 0 {
		clear(out)
	}
	return m.multiply(ctx, x, out, true)
}

// AddProduct is like Product, but adds each sum to what out already holds.
func (m *Matrix) AddProduct(ctx context.Context, x, out []float64) error {
	return m.multiply(ctx, x, out, false)
}

// multiply clears each block of out just before it first adds to it, if it is told to, while that block is in the cache.
func (m *Matrix) multiply(ctx context.Context, x, out []float64, clears bool) error {
	for first := 0; first < m.bands() && m.Len() > 0; first += bandsPerPass {
		if err := work.For(ctx, m.rows, BlockRows, func(lo, hi int) error {
			if clears && first == 0 {
				clear(out[lo:hi])
			}
			for band := first; band < min(first+bandsPerPass, m.bands()); band++ {
				simd.AddPairs(out[lo:hi], x[band*bandColumns:], m.tile(lo/BlockRows, band))
			}
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
}

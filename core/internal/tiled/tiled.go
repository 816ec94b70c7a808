// Package tiled multiplies a vector by a sparse matrix of ones whose rows are short and whose columns are scattered.
//
// Row by row, that is one cache miss per entry, and the mispredicted end of each row stops the misses from overlapping.
// Here the columns are cut into bands that stay in cache, the rows into blocks, and each entry of a tile carries its
// own row, so the inner loop has neither misses nor branches. An entry still takes four bytes.
package tiled

import (
	"context"
	"slices"

	"graphgen/core/work"
)

const (
	rowBits    = 13
	columnBits = 18

	// BlockRows is how many rows make a block.
	BlockRows   = 1 << rowBits
	bandColumns = 1 << columnBits

	bandsPerPass = 4 // over the rows; together they should fit the last level of cache
)

// Matrix is a sparse matrix of ones.
type Matrix struct {
	Rows, Columns int
	Offsets       []int64  // where each tile starts in Entries: the first block's, band by band, then the next block's
	Entries       []uint32 // the row within the block, then the column within the band
}

func (m *Matrix) blocks() int { return work.Ranges(m.Rows, BlockRows) }
func (m *Matrix) bands() int  { return work.Ranges(m.Columns, bandColumns) }

func (m *Matrix) tile(block, band int) []uint32 {
	i := block*m.bands() + band
	return m.Entries[m.Offsets[i]:m.Offsets[i+1]]
}

// Bytes returns the memory that the matrix takes.
func (m *Matrix) Bytes() int64 { return work.Bytes(m.Offsets) + work.Bytes(m.Entries) }

// Valid reports whether every entry is inside the matrix. Stored data may be damaged.
func (m *Matrix) Valid() bool {
	tiles := m.blocks() * m.bands()
	if len(m.Offsets) != tiles+1 || m.Offsets[0] != 0 || m.Offsets[tiles] != int64(len(m.Entries)) || !slices.IsSorted(m.Offsets) {
		return false
	}
	for block := range m.blocks() {
		for band := range m.bands() {
			rows, columns := min(m.Rows-block*BlockRows, BlockRows), m.Columns-band*bandColumns
			for _, e := range m.tile(block, band) {
				if int(e>>columnBits) >= rows || int(e%bandColumns) >= columns {
					return false
				}
			}
		}
	}
	return true
}

// Product sets out[i] to the sum of x over the columns of row i. The order of the additions is fixed.
func (m *Matrix) Product(ctx context.Context, x, out []float64) error {
	if err := work.For(ctx, len(out), 8*BlockRows, func(lo, hi int) error {
		clear(out[lo:hi])
		return nil
	}); err != nil {
		return err
	}
	return m.AddProduct(ctx, x, out)
}

// AddProduct is Product, added to what out holds.
func (m *Matrix) AddProduct(ctx context.Context, x, out []float64) error {
	for first := 0; first < m.bands() && len(m.Entries) > 0; first += bandsPerPass {
		if err := work.For(ctx, m.blocks(), 1, func(block, _ int) error {
			for band := first; band < min(first+bandsPerPass, m.bands()); band++ {
				addTile(m.tile(block, band), x[band*bandColumns:], out[block*BlockRows:])
			}
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
}

// addTile runs through four quarters of the tile at once, so that additions to one row seldom wait for each other.
func addTile(entries []uint32, x, out []float64) {
	q := len(entries) / 4
	second, third, fourth := entries[q:][:q], entries[2*q:][:q], entries[3*q:][:q]
	for i, a := range entries[:q] {
		b, c, d := second[i], third[i], fourth[i]
		out[a>>columnBits] += x[a%bandColumns]
		out[b>>columnBits] += x[b%bandColumns]
		out[c>>columnBits] += x[c%bandColumns]
		out[d>>columnBits] += x[d%bandColumns]
	}
	for _, e := range entries[4*q:] {
		out[e>>columnBits] += x[e%bandColumns]
	}
}

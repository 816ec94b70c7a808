package tiled

import (
	"context"

	"graphgen/core/work"
)

const building = "preparing sums over neighbours"

// Block collects the entries of the rows from First up to End.
type Block struct {
	First, End uint32

	ctx   context.Context
	tiles [][]uint32 // one for each band
	err   error
}

// Add puts a one at each of the given columns of a row. It does nothing once [Block.Err] is set.
func (b *Block) Add(row uint32, columns ...uint32) {
	rowInBlock := (row - b.First) << columnBits
	for _, column := range columns {
		tile := &b.tiles[column/bandColumns]
		if len(*tile) == cap(*tile) && !b.grow(tile) {
			return
		}
		*tile = append(*tile, rowInBlock|column%bandColumns)
	}
}

// grow makes room in a tile, and reports whether the memory budget allowed it.
func (b *Block) grow(tile *[]uint32) bool {
	if b.err == nil {
		*tile, b.err = work.Grow(b.ctx, *tile, 256, building)
	}
	return b.err == nil
}

// Err returns why the block should be given up: it is too large, or the work was cancelled.
func (b *Block) Err() error {
	if b.err != nil {
		return b.err
	}
	return b.ctx.Err()
}

// Build fills the blocks of a matrix in parallel. Each worker calls newFill once, so the function that it returns may
// keep scratch space.
func Build(ctx context.Context, rows, columns int, newFill func() func(*Block)) (*Matrix, error) {
	m := &Matrix{rows: rows, columns: columns}
	var err error
	if m.offsets, err = work.Make[int64](ctx, m.blocks()*m.bands()+1, building); err != nil {
		return nil, err
	}
	type worker struct {
		Block
		fill func(*Block)
	}
	m.entries = make([][]uint32, m.blocks())
	newWorker := func() *worker { return &worker{Block{ctx: ctx, tiles: make([][]uint32, m.bands())}, newFill()} }
	if err := work.ForWith(ctx, rows, BlockRows, newWorker, func(w *worker, lo, hi int) (err error) {
		block := lo / BlockRows
		w.First, w.End = uint32(lo), uint32(hi)
		w.fill(&w.Block)
		if err := w.Err(); err != nil {
			return err
		}
		m.entries[block], err = work.Concat(ctx, w.tiles, building)
		for band, entries := range w.tiles {
			m.offsets[m.tileIndex(block, band)+1] = int64(len(entries)) // a length, until the loop below adds them up
			w.tiles[band] = entries[:0]
		}
		return err
	}); err != nil {
		return nil, err
	}
	for i := 1; i < len(m.offsets); i++ {
		m.offsets[i] += m.offsets[i-1]
	}
	return m, nil
}

// FromRows returns the matrix whose rows the given function lists.
func FromRows(ctx context.Context, rows, columns int, row func(i uint32) []uint32) (*Matrix, error) {
	return Build(ctx, rows, columns, func() func(*Block) {
		return func(b *Block) {
			for i := b.First; i < b.End; i++ {
				b.Add(i, row(i)...)
			}
		}
	})
}

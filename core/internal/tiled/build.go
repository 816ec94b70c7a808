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
	bands [][]uint32
	err   error
}

// Add puts a one at each of the given columns of a row. It does nothing once [Block.Err] is set.
func (b *Block) Add(row uint32, columns ...uint32) {
	high := (row - b.First) << columnBits
	for _, column := range columns {
		band := &b.bands[column/bandColumns]
		if len(*band) == cap(*band) && !b.grow(band) {
			return
		}
		*band = append(*band, high|column%bandColumns)
	}
}

func (b *Block) grow(band *[]uint32) bool {
	if b.err == nil {
		*band, b.err = work.Grow(b.ctx, *band, 256, building)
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
	m := &Matrix{Rows: rows, Columns: columns}
	var err error
	if m.Offsets, err = work.Make[int64](ctx, m.blocks()*m.bands()+1, building); err != nil {
		return nil, err
	}
	type worker struct {
		Block
		fill func(*Block)
	}
	pieces := make([][]uint32, m.blocks())
	newWorker := func() *worker { return &worker{Block{ctx: ctx, bands: make([][]uint32, m.bands())}, newFill()} }
	if err := work.ForWith(ctx, rows, BlockRows, newWorker, func(w *worker, lo, hi int) (err error) {
		w.First, w.End = uint32(lo), uint32(hi)
		if w.fill(&w.Block); w.Err() != nil {
			return w.Err()
		}
		pieces[lo/BlockRows], err = work.Concat(ctx, w.bands, building)
		for band, entries := range w.bands {
			m.Offsets[lo/BlockRows*m.bands()+band+1], w.bands[band] = int64(len(entries)), entries[:0]
		}
		return err
	}); err != nil {
		return nil, err
	}
	for i := 1; i < len(m.Offsets); i++ {
		m.Offsets[i] += m.Offsets[i-1]
	}
	m.Entries, err = work.Concat(ctx, pieces, building)
	return m, err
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

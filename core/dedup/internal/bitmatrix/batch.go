package bitmatrix

import (
	"bytes"
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

const (
	batchStrips = 8 // a row of a batch is then one line of the processor's cache

	// BatchColumns is how many consecutive columns are built together.
	BatchColumns = batchStrips * StripColumns

	// minWindowRows is how many rows of a batch are worked on at a time, at least. They take 1 MB.
	minWindowRows = 1 << 14
)

// batchRow has a bit for each column of a batch.
type batchRow = [batchStrips]uint64

// columnInput says which groups the columns lead to.
type columnInput struct {
	nodes    []uint32     // for each column
	groupsOf csr.Relation // for each node
	ofGroup  csr.Relation // for each group, the columns that lead to it
	groups   int
}

// panelInput says which rows of one panel the groups and the columns lead to, and receives its strips.
type panelInput struct {
	rows       int
	members    csr.Relation // for each group, its rows
	direct     csr.Relation // for each column, the rows that it has a direct edge to
	triangular bool         // the rows are the columns, and a column has only the rows after itself

	strips []strip
}

// buildStrips fills the strips of some panels that have the same columns. Each worker takes one batch of one panel at a time.
func buildStrips(ctx context.Context, columns columnInput, panels ...*panelInput) error {
	for _, p := range panels {
		p.strips = make([]strip, stripsFor(len(columns.nodes)))
	}
	tasks := work.Ranges(len(columns.nodes), BatchColumns) * len(panels)
	stage := work.Begin(ctx, building, int64(tasks))
	defer stage.End()
	newWorker := func() *batchBuilder { return &batchBuilder{columns: columns, groups: indexes.NewSet(columns.groups)} }
	return work.ForWith(ctx, tasks, 1, newWorker, func(b *batchBuilder, task, _ int) error {
		defer stage.Add(1)
		first := task / len(panels) * BatchColumns
		return b.build(ctx, panels[task%len(panels)], uint32(first), uint32(min(first+BatchColumns, len(columns.nodes))))
	})
}

// batchBuilder is one worker's scratch space.
type batchBuilder struct {
	columns columnInput
	groups  *indexes.Set // those that the batch leads to
	blocks  []block
	window  []batchRow // all zero between windows
	written []uint8    // for each row of the window, 1 if it is not zero
	strips  [batchStrips]strip
}

// block is a set of columns that all lead to the same rows: through one group, or as one column's direct edges.
type block struct {
	mask batchRow
	rows []uint32 // those that the mask has not been ORed into yet, ascending
}

// build works out the strips of the columns from first up to end.
func (b *batchBuilder) build(ctx context.Context, p *panelInput, first, end uint32) error {
	if p.members.Len()+p.direct.Len() == 0 {
		return nil
	}
	firstRow := uint32(0)
	if p.triangular {
		firstRow = first
	}
	if err := b.findBlocks(ctx, p, first, end, firstRow); err != nil || len(b.blocks) == 0 {
		return err
	}
	height, err := b.sizeWindow(ctx, p.rows-int(firstRow))
	if err != nil {
		return err
	}
	for lo := int(firstRow); lo < p.rows; lo += height {
		if err := b.fillWindow(ctx, uint32(lo), uint32(min(lo+height, p.rows))); err != nil {
			return err
		}
		if p.triangular && lo == int(first) {
			b.clearDiagonalAndAbove(end - first)
		}
		if err := b.emptyWindow(ctx, uint32(lo), height); err != nil {
			return err
		}
	}
	return b.handOver(ctx, p.strips[first/StripColumns:stripsFor(int(end))])
}

// findBlocks lists the blocks of the columns from first up to end, without their rows before firstRow.
func (b *batchBuilder) findBlocks(ctx context.Context, p *panelInput, first, end, firstRow uint32) (err error) {
	b.groups.Clear()
	for _, u := range b.columns.nodes[first:end] {
		b.groups.Add(b.columns.groupsOf.Row(u)...)
	}
	if b.blocks, err = work.Grow(ctx, b.blocks[:0], b.groups.Len()+BatchColumns, building); err != nil {
		return err
	}
	for _, g := range b.groups.Sorted() {
		if rows := from(p.members.Row(g), firstRow); len(rows) > 0 {
			b.blocks = append(b.blocks, block{rows: rows})
			setBits(&b.blocks[len(b.blocks)-1].mask, from(b.columns.ofGroup.Row(g), first), end)
		}
	}
	for column := first; column < end; column++ {
		if rows := p.direct.Row(column); len(rows) > 0 {
			b.blocks = append(b.blocks, block{rows: rows})
			setBits(&b.blocks[len(b.blocks)-1].mask, []uint32{column}, end)
		}
	}
	return nil
}

// from returns the part of an ascending list that is not below first.
func from(list []uint32, first uint32) []uint32 {
	at, _ := slices.BinarySearch(list, first)
	return list[at:]
}

// setBits sets the bits of those ascending columns that are below end. They must all be in one batch.
func setBits(mask *batchRow, columns []uint32, end uint32) {
	for _, column := range columns {
		if column >= end {
			return
		}
		mask[column%BatchColumns/StripColumns] |= 1 << (column % StripColumns)
	}
}

// sizeWindow makes room for the rows that are worked on at a time, and returns their number. A low window stays in the
// cache. But every window looks at every block, so it must be high enough to hold a few rows of most blocks.
func (b *batchBuilder) sizeWindow(ctx context.Context, rows int) (height int, err error) {
	const rowsPerBlock = 4
	entries := 0
	for i := range b.blocks {
		entries += len(b.blocks[i].rows)
	}
	windows := max(entries/(rowsPerBlock*len(b.blocks)), 1)
	height = min(max(work.Ranges(rows, windows), minWindowRows), rows)
	if height > len(b.window) {
		b.written = make([]uint8, height)
		b.window, err = work.Make[batchRow](ctx, height, building)
	}
	return height, err
}

// fillWindow ORs each block's mask into those of its rows that are below hi. The window starts at row lo.
func (b *batchBuilder) fillWindow(ctx context.Context, lo, hi uint32) error {
	for i := range b.blocks {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		block := &b.blocks[i]
		block.rows = block.rows[orIntoRows(b.window[:hi-lo], b.written, &block.mask, block.rows, lo):]
	}
	return nil
}

// orIntoRows ORs a mask into window[row-first] for the ascending rows, until one is beyond the window. It returns how many
// rows it has done.
func orIntoRows(window []batchRow, written []uint8, mask *batchRow, rows []uint32, first uint32) int {
	m0, m1, m2, m3, m4, m5, m6, m7 := mask[0], mask[1], mask[2], mask[3], mask[4], mask[5], mask[6], mask[7]
	written = written[:len(window)]
	for done, row := range rows {
		at := int(row - first)
		if at >= len(window) {
			return done
		}
		w := &window[at]
		w[0] |= m0
		w[1] |= m1
		w[2] |= m2
		w[3] |= m3
		w[4] |= m4
		w[5] |= m5
		w[6] |= m6
		w[7] |= m7
		written[at] = 1
	}
	return len(rows)
}

// clearDiagonalAndAbove leaves each of the window's first rows, which are the batch's own columns, only the bits of the
// columns before itself.
func (b *batchBuilder) clearDiagonalAndAbove(columns uint32) {
	for at := range columns {
		row := &b.window[at]
		row[at/StripColumns] &= 1<<(at%StripColumns) - 1
		clear(row[at/StripColumns+1:])
	}
}

// emptyWindow moves the window's rows into the strips. The window starts at row lo.
func (b *batchBuilder) emptyWindow(ctx context.Context, lo uint32, height int) error {
	before := b.stripBytes()
	written := b.written[:height]
	for at := 0; ; at++ {
		skipped := bytes.IndexByte(written[at:], 1)
		if skipped < 0 {
			break
		}
		at += skipped
		for i, word := range &b.window[at] {
			if word != 0 {
				b.strips[i].add(lo+uint32(at), word)
			}
		}
		b.window[at], written[at] = batchRow{}, 0
	}
	return work.Reserve(ctx, b.stripBytes()-before, building)
}

// stripBytes returns the memory that the strips under construction hold.
func (b *batchBuilder) stripBytes() (total int64) {
	for _, s := range b.strips {
		total += int64(4*cap(s.wordRows) + 8*cap(s.words) + 4*cap(s.singleRows) + cap(s.singleColumns))
	}
	return total
}

// handOver copies the finished strips at their exact size, and keeps their memory for the next batch.
func (b *batchBuilder) handOver(ctx context.Context, strips []strip) error {
	for i := range strips {
		s := &b.strips[i]
		if err := work.Reserve(ctx, int64(12*len(s.words)+5*len(s.singleRows)), building); err != nil {
			return err
		}
		strips[i] = strip{
			wordRows: slices.Clone(s.wordRows), words: slices.Clone(s.words),
			singleRows: slices.Clone(s.singleRows), singleColumns: slices.Clone(s.singleColumns),
		}
		*s = s.slice(0, 0, 0, 0)
	}
	return nil
}

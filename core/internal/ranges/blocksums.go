package ranges

import (
	"context"
	"math/bits"

	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// blockSums does for sixteen vectors what [totals] does for one. It holds the sum of each block of 1, 2, 4 or more positions
// that starts at a multiple of its size, so a run of k positions is at most 2 log k rows. That takes two rows for each
// position, where totals would take four.
type blockSums struct {
	order        []uint32
	rows         []lanes.Row // the blocks of one position, then those of two, and so on
	firstOfLevel []uint32
}

func newBlockSums(ctx context.Context, r *Runs) (b *blockSums, err error) {
	b = &blockSums{order: r.order}
	var count int64
	for level := range max(bits.Len(uint(len(r.order))), 1) {
		b.firstOfLevel = append(b.firstOfLevel, uint32(count))
		count += int64(len(r.order) >> level)
	}
	if err := checkPositions(count); err != nil {
		return nil, err
	}
	b.rows, err = lanes.Make(ctx, int(count))
	return b, err
}

// fill adds up the blocks, for the values of x at the nodes of the order.
func (b *blockSums) fill(ctx context.Context, x []lanes.Row) error {
	if err := lanes.Pick(ctx, b.rows[:len(b.order)], x, b.order); err != nil {
		return err
	}
	halves := simd.Lists{Offsets: []int64{0}}
	for i := range uint32(min(lanes.RowGrain, len(b.order)/2)) {
		halves.Indexes = append(halves.Indexes, 2*i, 2*i+1)
		halves.Offsets = append(halves.Offsets, int64(len(halves.Indexes)))
	}
	for level := 1; level < len(b.firstOfLevel); level++ {
		below, blocks := b.rows[b.firstOfLevel[level-1]:], b.rows[b.firstOfLevel[level]:]
		if err := work.For(ctx, len(b.order)>>level, lanes.RowGrain, func(lo, hi int) error {
			simd.SumLists(blocks[lo:hi], below[2*lo:], halves)
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
}

// appendRun appends the rows that add up to a run, which may be empty.
func (b *blockSums) appendRun(list []uint32, r run) []uint32 {
	eachBlock(r, func(level int, block uint32) { list = append(list, b.firstOfLevel[level]+block) })
	return list
}

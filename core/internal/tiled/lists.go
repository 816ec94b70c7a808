package tiled

import (
	"context"

	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// Lists returns the columns of each row. That form suits sums of many vectors at once, for which no band would fit in
// the cache.
func (m *Matrix) Lists(ctx context.Context) (lists simd.Lists, err error) {
	if m.Len() == 0 {
		return lists, nil
	}
	if lists.Offsets, err = work.Make[int64](ctx, m.rows+1, building); err != nil {
		return lists, err
	}
	if lists.Indexes, err = work.Make[uint32](ctx, int(m.Len()), building); err != nil {
		return lists, err
	}
	return lists, work.For(ctx, m.rows, BlockRows, func(lo, hi int) error {
		block := lo / BlockRows

		// Each row's entry is first its length, then where its next column goes, and so in the end where it ends.
		next := lists.Offsets[lo+1 : hi+1]
		for _, entry := range m.entries[block] {
			next[entry>>columnBits]++
		}
		start := m.offsets[m.tileIndex(block, 0)]
		for row, length := range next {
			next[row] = start
			start += length
		}
		for band := range m.bands() {
			for _, entry := range m.tile(block, band) {
				place := &next[entry>>columnBits]
				lists.Indexes[*place] = uint32(band*bandColumns) + entry%bandColumns
				*place++
			}
		}
		return nil
	})
}

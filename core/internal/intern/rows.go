package intern

import (
	"context"
	"math/bits"

	"graphgen/core/value"
	"graphgen/core/work"
)

const comparingRows = "looking for repeated rows"

// RowHashes shows that no two rows of a table are equal, in eight bytes a row. It keeps a hash of each row, in lists that
// are short enough to be searched in the cache. The zero value has no rows.
type RowHashes struct {
	lists [1 << listBits][]uint64 // by the first bits of the hash
	batch []uint64
}

const listBits = 8

// Add adds the rows of some columns.
func (r *RowHashes) Add(ctx context.Context, columns []*value.Column) (err error) {
	rows := columns[0].Len()
	if r.batch, err = work.Grow(ctx, r.batch[:0], rows, comparingRows); err != nil {
		return err
	}
	hashes := r.batch[:rows]
	clear(hashes)
	for _, column := range columns {
		mixIn(hashes, column)
	}
	for _, hash := range hashes {
		list := &r.lists[hash>>(64-listBits)]
		if len(*list) == cap(*list) {
			if *list, err = work.Grow(ctx, *list, 16, comparingRows); err != nil {
				return err
			}
		}
		*list = append(*list, hash)
	}
	return nil
}

func mixIn(hashes []uint64, column *value.Column) {
	if holdsOnly(column, value.Int) {
		for i, word := range column.Words() {
			hashes[i] = hashWord(int64(bits.RotateLeft64(hashes[i], 32) ^ hashWord(word)))
		}
		return
	}
	for i := range hashes {
		hashes[i] = hashWord(int64(bits.RotateLeft64(hashes[i], 32) ^ hashAt(column, i)))
	}
}

// AllDiffer reports whether the rows' hashes are all different. If so, the rows are too. If not, two rows are very likely
// to be equal, but need not be.
func (r *RowHashes) AllDiffer(ctx context.Context) (bool, error) {
	var repeats [len(r.lists)]bool
	newTable := func() *[]uint64 { return new([]uint64) }
	err := work.ForWith(ctx, len(r.lists), 1, newTable, func(table *[]uint64, i, _ int) (err error) {
		size := 2 << bits.Len(uint(len(r.lists[i])))
		if *table, err = work.Grow(ctx, (*table)[:0], size, comparingRows); err == nil {
			repeats[i] = hasRepeat(r.lists[i], (*table)[:size])
		}
		return err
	})
	return repeats == [len(r.lists)]bool{}, err
}

// hasRepeat puts the hashes of one list in an open-addressing table, whose size is a power of two.
func hasRepeat(hashes, table []uint64) bool {
	clear(table)
	mask := uint64(len(table) - 1)
	for _, hash := range hashes {
		entry := hash<<listBits | 1 // the list's own bits make way for one that tells the entry from an empty slot
		at := entry >> 32 & mask
		for ; table[at] != 0; at = (at + 1) & mask {
			if table[at] == entry {
				return true
			}
		}
		table[at] = entry
	}
	return false
}

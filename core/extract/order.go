package extract

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"graphgen/core/value"
	"graphgen/core/work"
)

const (
	sortingKeys = "sorting the ids and join keys"

	// denseSpread is how far apart integers may lie on average, to be sorted by putting each at its place in an array.
	denseSpread = 4

	// leastForRadix is how many values it takes for a radix sort to beat comparing them.
	leastForRadix = 1 << 8
)

// sortedRows returns the rows of a column of distinct values in the order of [value.Compare]. Numbering nodes by this
// order makes the graph independent of the order in which the database returns its rows.
func sortedRows(ctx context.Context, values *value.Column) ([]uint32, error) {
	order, err := work.Make[uint32](ctx, values.Len(), sortingKeys)
	if err != nil {
		return nil, err
	}
	for i := range order {
		order[i] = uint32(i)
	}
	switch kind := values.Kind(); {
	case len(order) < 2:
	case !values.Uniform() || kind == value.Float || kind == value.Decimal:
		slices.SortFunc(order, func(a, b uint32) int { return value.Compare(values.At(int(a)), values.At(int(b))) })
	case kind.HasBytes():
		err = sortByBytes(ctx, values, order)
	default:
		err = sortByWords(ctx, values.Words(), order)
	}
	return order, err
}

// sortByWords is a counting sort where the words are dense.
func sortByWords(ctx context.Context, words []int64, order []uint32) error {
	if slices.IsSorted(words) {
		return nil
	}
	least := slices.Min(words)
	span := uint64(slices.Max(words) - least)
	if span >= uint64(denseSpread*len(words)) {
		return sortByDistance(ctx, words, least, order)
	}
	rows, err := work.Make[uint32](ctx, int(span)+1, sortingKeys)
	if err != nil {
		return err
	}
	for i, word := range words {
		rows[word-least] = uint32(i) + 1
	}
	order = order[:0]
	for _, row := range rows {
		if row != 0 {
			order = append(order, row-1)
		}
	}
	return nil
}

// sortByDistance sorts sparse words by how far each is from the least.
func sortByDistance(ctx context.Context, words []int64, least int64, order []uint32) error {
	s, err := newRadixSort(ctx, order)
	if err != nil {
		return err
	}
	for i, word := range words {
		s.keys[i] = uint64(word - least)
	}
	return s.sort(ctx)
}

func sortByBytes(ctx context.Context, values *value.Column, order []uint32) error {
	s, err := newRadixSort(ctx, order)
	if err != nil {
		return err
	}
	return s.sortByBytes(ctx, values, 0)
}

// radixSort sorts rows by a key for each.
type radixSort struct {
	rows, spareRows []uint32
	keys, spareKeys []uint64
}

func newRadixSort(ctx context.Context, rows []uint32) (s radixSort, err error) {
	s.rows = rows
	if s.spareRows, err = work.Make[uint32](ctx, len(rows), sortingKeys); err != nil {
		return s, err
	}
	keys, err := work.Make[uint64](ctx, 2*len(rows), sortingKeys)
	s.keys, s.spareKeys = keys[:len(keys)/2], keys[len(keys)/2:]
	return s, err
}

func (s radixSort) part(lo, hi int) radixSort {
	return radixSort{rows: s.rows[lo:hi], spareRows: s.spareRows[lo:hi], keys: s.keys[lo:hi], spareKeys: s.spareKeys[lo:hi]}
}

// sort takes one pass for each byte in which the keys differ, from the lowest up.
func (s radixSort) sort(ctx context.Context) error {
	var differing uint64
	for _, key := range s.keys {
		differing |= key ^ s.keys[0]
	}
	sorted := s
	for shift := uint(0); shift < 64 && ctx.Err() == nil; shift += 8 {
		if uint8(differing>>shift) != 0 {
			sorted = sorted.byByte(shift)
		}
	}
	copy(s.rows, sorted.rows)
	copy(s.keys, sorted.keys)
	return ctx.Err()
}

// byByte is one pass. It writes into the spare slices, and returns the sort in which those are the main ones.
func (s radixSort) byByte(shift uint) radixSort {
	shift %= 64 // which spares the loops a test
	var next [256]int
	for _, key := range s.keys {
		next[uint8(key>>shift)]++
	}
	start := 0
	for digit, count := range next {
		next[digit] = start
		start += count
	}
	for i, key := range s.keys {
		at := &next[uint8(key>>shift)]
		s.spareKeys[*at], s.spareRows[*at] = key, s.rows[i]
		*at++
	}
	return radixSort{rows: s.spareRows, spareRows: s.rows, keys: s.spareKeys, spareKeys: s.keys}
}

// sortByBytes sorts values that agree in their first known bytes. The key is the eight bytes after all that they share, and
// each run of values with the same key is then sorted in the same way.
func (s radixSort) sortByBytes(ctx context.Context, values *value.Column, known int) error {
	const deepest = 1 << 10 // bytes; it bounds the recursion
	rest := func(row uint32) []byte {
		data := values.BytesAt(int(row))
		return data[min(known, len(data)):]
	}
	if len(s.rows) < leastForRadix || known > deepest {
		values.Prefetch(s.rows[:min(len(s.rows), leastForRadix)])
		slices.SortFunc(s.rows, func(a, b uint32) int { return bytes.Compare(values.BytesAt(int(a)), values.BytesAt(int(b))) })
		return nil
	}
	shared := rest(s.rows[0])
	for i := 1; i < len(s.rows) && len(shared) > 0; i++ {
		for data := rest(s.rows[i]); !bytes.HasPrefix(data, shared); {
			shared = shared[:len(shared)-1]
		}
	}
	known += len(shared)
	for i, row := range s.rows {
		var padded [8]byte
		copy(padded[:], rest(row))
		s.keys[i] = binary.BigEndian.Uint64(padded[:])
	}
	err := s.sort(ctx)
	for lo, hi := 0, 1; lo < len(s.rows) && err == nil; lo, hi = hi, hi+1 {
		for hi < len(s.rows) && s.keys[hi] == s.keys[lo] {
			hi++
		}
		if hi-lo > 1 {
			err = s.part(lo, hi).sortByBytes(ctx, values, known+8)
		}
	}
	return err
}

package bitmatrix

import (
	"math/bits"
	"slices"

	"graphgen/core/internal/indexes"
	"graphgen/core/internal/stored"
)

// Store adds the matrix's arrays to a, under names that start with name.
func (m *Matrix) Store(a stored.Arrays, name string) {
	a[name+".nodes"] = m.heavy
	m.out.store(a, name+".out")
	if m.in != m.out {
		m.in.store(a, name+".in")
	}
}

func (h *half) store(a stored.Arrays, name string) {
	for name, p := range map[string]*panel{name + ".heavy": h.heavy, name + ".light": h.light} {
		a[name+".words.offsets"], a[name+".singles.offsets"] = p.wordOffsets, p.singleOffsets
		a[name+".words.rows"], a[name+".singles.rows"] = p.all.wordRows, p.all.singleRows
		a[name+".words.bits"], a[name+".singles.columns"] = p.all.words, p.all.singleColumns
	}
}

// Restore is the inverse of [Matrix.Store], for a graph of n nodes. It returns nil if no matrix was stored.
func Restore(a stored.Arrays, name string, n int) (_ *Matrix, err error) {
	m := newMatrix(stored.Array[uint32](a, name+".nodes"))
	if m.heavy == nil {
		return nil, nil
	}
	if !indexes.Ascending(slices.Sorted(slices.Values(m.heavy)), n) {
		return nil, stored.Damaged(name)
	}
	if m.out, err = restoreHalf(a, name+".out", len(m.heavy), n); err != nil {
		return nil, err
	}
	m.in = m.out
	if stored.Array[int64](a, name+".in.heavy.words.offsets") != nil {
		m.in, err = restoreHalf(a, name+".in", len(m.heavy), n)
	}
	return m, err
}

func restoreHalf(a stored.Arrays, name string, heavy, n int) (_ *half, err error) {
	h := &half{}
	if h.heavy, err = restorePanel(a, name+".heavy", heavy, heavy); err != nil {
		return nil, err
	}
	h.light, err = restorePanel(a, name+".light", heavy, n)
	return h, err
}

func restorePanel(a stored.Arrays, name string, columns, rows int) (*panel, error) {
	p := &panel{
		wordOffsets: stored.Array[int64](a, name+".words.offsets"), singleOffsets: stored.Array[int64](a, name+".singles.offsets"),
		all: strip{
			wordRows: stored.Array[uint32](a, name+".words.rows"), singleRows: stored.Array[uint32](a, name+".singles.rows"),
			words: stored.Array[uint64](a, name+".words.bits"), singleColumns: stored.Array[uint8](a, name+".singles.columns"),
		},
	}
	strips, all := stripsFor(columns), p.all
	if len(all.words) != len(all.wordRows) || len(all.singleColumns) != len(all.singleRows) ||
		!stored.ValidOffsets(p.wordOffsets, strips, len(all.words)) || !stored.ValidOffsets(p.singleOffsets, strips, len(all.singleRows)) {
		return nil, stored.Damaged(name)
	}
	for i := range strips {
		if !p.strip(i).fits(min(columns-i*StripColumns, StripColumns), rows) {
			return nil, stored.Damaged(name)
		}
	}
	return p, nil
}

// fits reports whether the strip's rows are in order, and all its bits are within so many columns and rows.
func (s strip) fits(columns, rows int) bool {
	var used uint64
	for _, word := range s.words {
		used |= word
	}
	if bits.Len64(used) > columns || !indexes.Ascending(s.wordRows, rows) {
		return false
	}
	return len(s.singleRows) == 0 ||
		slices.IsSorted(s.singleRows) && int(slices.Max(s.singleRows)) < rows && int(slices.Max(s.singleColumns)) < columns
}

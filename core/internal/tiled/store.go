package tiled

import "graphgen/core/internal/stored"

// Store adds the matrix's arrays to a, under names that start with name.
func (m *Matrix) Store(a stored.Arrays, name string) {
	a[name+".tiles"] = m.offsets
	a[name+".entries"] = stored.Pieces(m.entries)
}

// Restore is the inverse of [Matrix.Store], for a matrix of the given size.
func Restore(a stored.Arrays, name string, rows, columns int) (*Matrix, error) {
	m := &Matrix{rows: rows, columns: columns, offsets: stored.Array[int64](a, name+".tiles")}
	entries := stored.Array[uint32](a, name+".entries")
	if !stored.ValidOffsets(m.offsets, m.blocks()*m.bands(), len(entries)) {
		return nil, stored.Damaged(name)
	}
	for block := 0; block < m.blocks() && columns > 0; block++ {
		m.entries = append(m.entries, entries[m.offsets[m.tileIndex(block, 0)]:m.offsets[m.tileIndex(block+1, 0)]])
		for band := range m.bands() {
			height, width := min(rows-block*BlockRows, BlockRows), columns-band*bandColumns
			for _, e := range m.tile(block, band) {
				if int(e>>columnBits) >= height || int(e%bandColumns) >= width {
					return nil, stored.Damaged(name)
				}
			}
		}
	}
	return m, nil
}

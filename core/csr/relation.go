// Package csr holds relations between indexes in compressed sparse rows, which is how every graph keeps its lists.
//
// An index is a node's number, counted from 0. A [Relation] has a row for each index on one side, and the entries of
// that row are indexes on the other side. All rows lie end to end in one slice:
//
//	row 0: 1 3    Offsets: 0 2 2 3
//	row 1:        Targets: 1 3 0
//	row 2: 0
//
// [New] sorts pairs into a relation, and [Build] computes one a row at a time. Both work in parallel and ask the memory
// budget first.
//
// # Compatibility
//
// Later releases will keep [Relation], [Pairs], [New], [SortedSet] and [None]. The rest is exported only for GraphGen's own
// packages, and may change or go in any release.
package csr

import (
	"math"
	"slices"

	"graphgen/core/work"
)

// None stands for no node, wherever an index is expected.
const None = math.MaxUint32

// Relation is a list of indexes for each row. Each row is ascending and has no repeats.
// The zero value stands for any number of empty rows.
type Relation struct {
	Offsets []int64 // row i is Targets[Offsets[i]:Offsets[i+1]]
	Targets []uint32
}

// RowGrain is how many rows a worker takes at a time when a row costs about its own length.
const RowGrain = 2048

// ScanGrain is how many nodes a worker takes at a time when a node costs about its number of neighbours.
const ScanGrain = 128

// Row returns row i, which the caller must not change.
func (m Relation) Row(i uint32) []uint32 {
	if m.Offsets == nil {
		return nil
	}
	return m.Targets[m.Offsets[i]:m.Offsets[i+1]:m.Offsets[i+1]]
}

// Rows returns the number of rows, which is 0 for the zero value.
func (m Relation) Rows() int { return max(len(m.Offsets)-1, 0) }

// Len returns the number of entries.
func (m Relation) Len() int { return len(m.Targets) }

// Bytes returns the memory that the relation takes.
func (m Relation) Bytes() int64 { return work.Bytes(m.Offsets) + work.Bytes(m.Targets) }

// Find returns the position in Targets of entry j of row i.
func (m Relation) Find(i, j uint32) (int64, bool) {
	if at, ok := slices.BinarySearch(m.Row(i), j); ok {
		return m.Offsets[i] + int64(at), true
	}
	return 0, false
}

// Has reports whether row i holds j.
func (m Relation) Has(i, j uint32) bool {
	_, ok := slices.BinarySearch(m.Row(i), j)
	return ok
}

// Equal reports whether two relations with the same number of rows hold the same entries.
func (m Relation) Equal(other Relation) bool {
	return slices.Equal(m.Targets, other.Targets) && (m.Len() == 0 || slices.Equal(m.Offsets, other.Offsets))
}

// Span returns the entries of the rows from lo up to hi, or up to the last row.
func (m Relation) Span(lo, hi uint32) []uint32 {
	if m.Offsets == nil {
		return nil
	}
	return m.Targets[m.Offsets[lo]:m.Offsets[min(int(hi), m.Rows())]]
}

// Prefetch brings the starts of a few hundred scattered rows into the cache. Its loops have no branches, so their
// misses overlap, where a loop that reads the rows would wait out each in turn. The result means nothing: it only keeps
// the compiler from dropping the loads.
//
// It waits for the rows, and works on every processor. [simd.PrefetchRows] is for a loop that has other work to do meanwhile: it
// does not wait, needs the offsets in the cache already, and does nothing outside amd64.
//
//go:noinline
func (m Relation) Prefetch(rows []uint32) (ignored int64) {
	if m.Len() == 0 {
		return 0
	}
	for _, i := range rows {
		ignored += m.Offsets[i]
	}
	last := int64(m.Len() - 1)
	for _, i := range rows {
		ignored += int64(m.Targets[min(m.Offsets[i], last)])
	}
	return ignored
}

// SortedSet sorts s and drops repeats, in place.
func SortedSet(s []uint32) []uint32 {
	slices.Sort(s)
	return slices.Compact(s)
}

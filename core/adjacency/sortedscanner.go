package adjacency

import (
	"slices"

	"graphgen/core/internal/indexes"
)

// SortedScanner lists neighbours in ascending order, for one goroutine.
type SortedScanner struct {
	scanner Scanner
	set     *indexes.Set
}

// NewSortedScanner wraps a scanner of n nodes.
func NewSortedScanner(s Scanner, n int) SortedScanner { return SortedScanner{s, indexes.NewSet(n)} }

// Edges returns the targets of u, valid until the next call. Unless directed, it leaves out those below u, so that each
// undirected edge comes once.
func (s SortedScanner) Edges(u uint32, directed bool) []uint32 {
	s.set.Clear()
	s.set.Add(s.scanner.Neighbors(u)...)
	targets := s.set.Sorted()
	if !directed {
		first, _ := slices.BinarySearch(targets, u)
		targets = targets[first:]
	}
	return targets
}

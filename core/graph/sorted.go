package graph

import (
	"math/bits"
	"slices"
)

// SortedScanner lists neighbours in ascending order, for one goroutine.
type SortedScanner struct {
	scanner Scanner
	set     *NodeSet
}

// NewSortedScanner wraps a scanner of n nodes.
func NewSortedScanner(s Scanner, n int) SortedScanner { return SortedScanner{s, NewNodeSet(n)} }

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

// Sorted puts the set's own list in ascending order and returns it. A set that is not sparse is read off its marks,
// which is many times faster than comparing.
func (s *NodeSet) Sorted() []uint32 {
	if 32*len(s.nodes) < len(s.marks) {
		slices.Sort(s.nodes)
		return s.nodes
	}
	s.nodes = s.nodes[:0]
	for i, word := range s.marks {
		s.nodes = appendMarked(s.nodes, i, word)
	}
	return s.nodes
}

// since returns the nodes from a position on. Many are put in ascending order, so that their rows are read in sequence.
// seen marks the nodes before that position, and gains the rest.
func (s *NodeSet) since(position int, seen []uint64) []uint32 {
	latest := s.nodes[position:]
	if len(latest) < len(s.marks) {
		for _, v := range latest {
			seen[v/64] |= 1 << (v % 64)
		}
		return latest
	}
	latest = latest[:0]
	for i, word := range s.marks {
		latest, seen[i] = appendMarked(latest, i, word&^seen[i]), word
	}
	return latest
}

func appendMarked(nodes []uint32, i int, word uint64) []uint32 {
	for ; word != 0; word &= word - 1 {
		nodes = append(nodes, uint32(64*i+bits.TrailingZeros64(word)))
	}
	return nodes
}

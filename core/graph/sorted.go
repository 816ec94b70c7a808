package graph

import (
	"math/bits"
	"slices"
)

// Sorted puts the set's own list in ascending order and returns it. A set that is not sparse is read off its marks,
// which is many times faster than comparing.
func (s *NodeSet) Sorted() []uint32 {
	if 32*len(s.nodes) < len(s.marks) {
		slices.Sort(s.nodes)
		return s.nodes
	}
	s.nodes = s.nodes[:0]
	for i, word := range s.marks {
		for ; word != 0; word &= word - 1 {
			s.nodes = append(s.nodes, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return s.nodes
}

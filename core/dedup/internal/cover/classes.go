package cover

import (
	"math/bits"
	"slices"

	"graphgen/core/csr"
)

// side is either the sources or the members of one group, sorted into classes.
type side struct {
	// load fills these.
	nodes     []uint32
	earlier   []uint32 // the ranks of each node's earlier groups, one node after another
	ends      []int    // for each node, where its ranks end in earlier
	positions []int64  // for each node, where this group is in the relation that was passed to load

	// classify fills these.
	classOf    []uint32   // for each node
	signatures [][]uint32 // for each class
	storage    []uint32   // the memory of the signatures
	hashTable  []uint32   // the classes by the hash of their signatures, with linear probing; 0 marks a free slot
}

// load finds the earlier groups of the nodes on one side of the group with the given rank. ranksOf has the ranks of each
// node's groups.
func (s *side) load(nodes []uint32, ranksOf csr.Relation, rank uint32) {
	s.nodes = nodes
	s.earlier, s.ends, s.positions = s.earlier[:0], s.ends[:0], s.positions[:0]

	// Finding a node's row misses the cache, and so does reading its first rank. Each of those has a loop of its own,
	// without branches, so that the misses overlap. Until the third loop, ends holds the first ranks.
	for _, u := range nodes {
		s.positions = append(s.positions, ranksOf.Offsets[u])
	}
	for _, start := range s.positions {
		s.ends = append(s.ends, int(ranksOf.Targets[start]))
	}
	for i, at := range s.positions {
		for other := uint32(s.ends[i]); other != rank; other = ranksOf.Targets[at] {
			s.earlier = append(s.earlier, other)
			at++
		}
		s.positions[i] = at
		s.ends[i] = len(s.earlier)
	}
}

// classify gives each node its class. A node's signature is those of its earlier groups that are relevant.
func (s *side) classify(relevant bitSet) {
	s.classOf = s.classOf[:0]
	s.signatures = append(s.signatures[:0], nil) // for class 0
	s.storage = resize(s.storage, len(s.earlier))
	s.hashTable = resize(s.hashTable, 2<<bits.Len(uint(len(s.nodes))))
	clear(s.hashTable)
	start, stored := 0, 0
	for _, end := range s.ends {
		first := stored
		for _, rank := range s.earlier[start:end] {
			// A rank that is not relevant is overwritten by the next, which saves a branch.
			s.storage[stored] = rank
			stored += int(relevant.bit(rank))
		}
		s.classOf = append(s.classOf, s.classFor(s.storage[first:stored]))
		start = end
	}
}

// classFor returns the class that has a signature, and makes one if there is none.
func (s *side) classFor(signature []uint32) uint32 {
	if len(signature) == 0 {
		return 0
	}
	var hash uint64
	for _, rank := range signature {
		hash = (hash + uint64(rank) + 1) * 0x9e3779b97f4a7c15
	}
	for slot := int(hash >> 33); ; slot++ {
		class := &s.hashTable[slot&(len(s.hashTable)-1)]
		if *class == 0 {
			*class = uint32(len(s.signatures))
			s.signatures = append(s.signatures, signature)
			return *class
		}
		if slices.Equal(s.signatures[*class], signature) {
			return *class
		}
	}
}

// resize returns s with length n and any content.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// smallestCounted is the size up to which countClasses ignores a group. The steps of such a group take two words at most.
const smallestCounted = 128

// countClasses returns for each group at most how many classes it has: the number of different lists of earlier groups
// among its members, which are below n. It tells the lists apart by a hash, and counts the hashes roughly.
func countClasses(members csr.Relation, n int) []uint32 {
	var groups []sizedGroup
	for g := range uint32(members.Rows()) {
		if size := len(members.Row(g)); size > smallestCounted {
			groups = append(groups, sizedGroup{g, uint32(size)})
		}
	}
	sortByRank(groups)
	classes, hashes := make([]uint32, members.Rows()), make([]uint32, n)
	var seen bitSet
	for _, g := range groups {
		hashBits := min(bits.Len32(g.members)+3, 32) // so few hashes collide
		seen = resize(seen, 1<<hashBits/64)
		clear(seen)
		for _, v := range members.Row(g.virtualNode) {
			slot := hashes[v] >> (32 - hashBits)
			classes[g.virtualNode] += uint32(1 - seen.bit(slot))
			seen.add(slot)
			hashes[v] = (bits.RotateLeft32(hashes[v], 15) + g.virtualNode + 1) * 0x9e3779b1
		}
	}
	return classes
}

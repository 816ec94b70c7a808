package indexes

import (
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/bitgrid"
)

// Set collects distinct nodes. Its marks are bits, which stay in cache where the paper's hash set would not, and
// it empties in time proportional to what it holds.
type Set struct {
	marks []uint64
	nodes []uint32
}

// NewSet returns an empty set for nodes below n.
func NewSet(n int) *Set { return &Set{marks: make([]uint64, (n+63)/64)} }

// Add adds those nodes that the set lacks. It does not branch on them, because repeats are unpredictable.
func (s *Set) Add(nodes ...uint32) {
	k := len(s.nodes)
	list := slices.Grow(s.nodes, len(nodes))[:k+len(nodes)]
	marks := s.marks
	for _, v := range nodes {
		word := marks[v/64]
		list[k] = v
		k += int(^word >> (v % 64) & 1)
		marks[v/64] = word | 1<<(v%64)
	}
	s.nodes = list[:k]
}

// AddRows adds the entries of the given rows, which may be very many.
func (s *Set) AddRows(m csr.Relation, rows []uint32) {
	if m.Len() == 0 {
		return
	}
	for batch := range slices.Chunk(rows, 256) {
		m.Prefetch(batch)
		for _, i := range batch {
			s.Add(m.Row(i)...)
		}
	}
}

// Has reports whether v is in the set.
func (s *Set) Has(v uint32) bool { return s.marks[v/64]>>(v%64)&1 != 0 }

// Nodes returns the set's own list, in the order of adding. The caller may reorder it.
func (s *Set) Nodes() []uint32 { return s.nodes }

// Len returns the number of nodes in the set.
func (s *Set) Len() int { return len(s.nodes) }

// Clear empties the set.
func (s *Set) Clear() {
	if len(s.nodes) > len(s.marks)/4 {
		clear(s.marks)
	} else {
		for _, v := range s.nodes {
			s.marks[v/64] = 0
		}
	}
	s.nodes = s.nodes[:0]
}

// Sorted puts the set's own list in ascending order and returns it. A set that is not sparse is read off its marks,
// which is many times faster than comparing.
func (s *Set) Sorted() []uint32 {
	if 32*len(s.nodes) < len(s.marks) {
		slices.Sort(s.nodes)
		return s.nodes
	}
	s.nodes = s.nodes[:0]
	for i, word := range s.marks {
		s.nodes = bitgrid.AppendWord(s.nodes, i, word)
	}
	return s.nodes
}

// Additions reads what has been added to a set since it last looked, which is the next level of a breadth-first search.
type Additions struct {
	set      *Set
	position int      // how many nodes have been read
	seen     []uint64 // marks those nodes
}

// NewAdditions returns a reader that starts at the first node of s.
func NewAdditions(s *Set) *Additions { return &Additions{set: s, seen: make([]uint64, len(s.marks))} }

// Next returns the nodes that it has not returned before. If they are many, it puts them in ascending order, so that
// their rows are read in sequence.
func (a *Additions) Next() []uint32 {
	latest := a.set.nodes[a.position:]
	a.position += len(latest)
	if len(latest) < len(a.seen) {
		for _, v := range latest {
			a.seen[v/64] |= 1 << (v % 64)
		}
		return latest
	}
	latest = latest[:0]
	for i, word := range a.set.marks {
		latest = bitgrid.AppendWord(latest, i, word&^a.seen[i])
		a.seen[i] = word
	}
	return latest
}

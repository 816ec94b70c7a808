package lowpoint

import (
	"graphgen/core/adjacency"
	"graphgen/core/csr"
)

// unreached is the real nodes that the search has not yet reached. It finds one among the neighbours of a node, and over the
// whole search passes each entry of the paths once.
type unreached struct {
	paths   *adjacency.Condensed
	reached []uint64 // a bit for each real node

	// How many entries of each node's rows are known to lead to no such node. The row of real nodes comes first.
	passedOfReal, passedOfVirtual []uint32

	descent []uint32 // the virtual nodes on the path that is being tried
}

func newUnreached(paths *adjacency.Condensed) *unreached {
	return &unreached{
		paths: paths, reached: make([]uint64, (paths.Real+63)/64),
		passedOfReal: make([]uint32, paths.Real), passedOfVirtual: make([]uint32, paths.Virtual),
	}
}

// usedUp takes the place of a virtual node's count once it has passed all its entries, which spares reading its rows.
const usedUp = csr.None

func (s *unreached) has(v uint32) bool { return s.reached[v/64]>>(v%64)&1 == 0 }
func (s *unreached) remove(v uint32)   { s.reached[v/64] |= 1 << (v % 64) }

// neighborOf returns a neighbour of u that has not been reached, or [csr.None].
func (s *unreached) neighborOf(u uint32) uint32 {
	for {
		v, g := s.advance(&s.passedOfReal[u], s.paths.Direct.Row(u), s.paths.Up.Row(u))
		if g == csr.None {
			return v
		}
		if v := s.below(g); v != csr.None {
			return v
		}
	}
}

// below returns a node that the virtual node top leads to, and that has not been reached. Otherwise it marks top as used up, and
// returns [csr.None].
func (s *unreached) below(top uint32) uint32 {
	s.descent = append(s.descent[:0], top)
	for len(s.descent) > 0 {
		last := len(s.descent) - 1
		g := s.descent[last]
		v, next := s.advance(&s.passedOfVirtual[g], s.paths.Down.Row(g), s.paths.Across.Row(g))
		switch {
		case v != csr.None:
			return v
		case next != csr.None:
			s.descent = append(s.descent, next)
		default:
			s.passedOfVirtual[g] = usedUp
			s.descent = s.descent[:last]
		}
	}
	return csr.None
}

// advance moves through a node's two rows to the first real node that has not been reached, or else to the first virtual node
// that is not used up. It returns that node, and [csr.None] in place of the other, or of both if the rows are at their end.
func (s *unreached) advance(passed *uint32, reals, virtual []uint32) (v, g uint32) {
	at := int(*passed)
	for at < len(reals) && !s.has(reals[at]) {
		at++
	}
	if at < len(reals) {
		*passed = uint32(at)
		return reals[at], csr.None
	}
	at -= len(reals)
	for at < len(virtual) && s.passedOfVirtual[virtual[at]] == usedUp {
		at++
	}
	*passed = uint32(len(reals) + at)
	if at < len(virtual) {
		return csr.None, virtual[at]
	}
	return csr.None, csr.None
}

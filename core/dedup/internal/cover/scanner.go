package cover

import "graphgen/core/adjacency"

// scanner reads a heavy node's neighbours from the bit matrix, where that is quicker than following its paths.
type scanner struct {
	adjacency.Scanner
	c       *Cover
	targets []uint32
}

func (s *scanner) Neighbors(u uint32) []uint32 {
	position, isHeavy := s.c.heavy.Position(u)
	if !isHeavy || !s.hasMorePaths(u, s.c.heavy.NeighborsCost(position)) {
		return s.Scanner.Neighbors(u)
	}
	s.targets = s.c.heavy.AppendNeighbors(s.targets[:0], position)
	return s.targets
}

// hasMorePaths reports whether more than so many paths start at u.
func (s *scanner) hasMorePaths(u uint32, than int) bool {
	for _, g := range s.c.paths.Up.Row(u) {
		than -= len(s.c.paths.Down.Row(g))
		if than < 0 {
			return true
		}
	}
	return false
}

package ranges

import (
	"slices"

	"graphgen/core/internal/indexes"
)

// scanner lists the nodes in runs, for one goroutine.
type scanner struct {
	runs  *Runs
	found *indexes.Set
}

func newScanner(r *Runs) *scanner { return &scanner{runs: r, found: indexes.NewSet(r.nodes())} }

// Neighbors implements [adjacency.Scanner].
func (s *scanner) Neighbors(u uint32) []uint32 { return s.within(u, s.runs.of(u)) }

// HasArc implements [adjacency.Scanner].
func (s *scanner) HasArc(u, v uint32) bool { return u != v && s.runs.hasPath(u, v) }

// within returns the nodes other than u in some runs, each once. It stops as soon as it has found every node of the
// order, which is early where a few nodes have very many rows.
func (s *scanner) within(u uint32, runs []run) []uint32 {
	const batchLength = 1024
	s.found.Clear()
	s.found.Add(u)
	all := s.runs.targets()
	if len(s.runs.positions().Row(u)) == 0 {
		all++
	}
	for _, r := range runs {
		for batch := range slices.Chunk(s.runs.order[r.lo:r.hi], batchLength) {
			s.found.Add(batch...)
			if s.found.Len() == all {
				return s.found.Nodes()[1:]
			}
		}
	}
	return s.found.Nodes()[1:]
}

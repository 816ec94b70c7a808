package ranges

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// unionScanner reads the arcs of a [Graph] that has both runs and other arcs.
type unionScanner struct {
	inRuns *scanner
	others adjacency.Scanner
}

func (g *Graph) newUnionScanner() unionScanner {
	return unionScanner{newScanner(g.runs), g.others.NewScanner()}
}

func (s unionScanner) Neighbors(u uint32) []uint32 {
	s.inRuns.Neighbors(u)
	s.inRuns.found.Add(s.others.Neighbors(u)...)
	return s.inRuns.found.Nodes()[1:]
}

func (s unionScanner) HasArc(u, v uint32) bool { return s.inRuns.HasArc(u, v) || s.others.HasArc(u, v) }

// appendShared appends the neighbours that u has both ways, given how many it has each way. If one way has far fewer, it
// lists only those.
func (s unionScanner) appendShared(buffer []uint32, u uint32, inRuns, inOthers uint32) []uint32 {
	const listedPerLookup = 32 // looking one arc up costs as much as listing so many
	var candidates []uint32
	var has func(u, v uint32) bool
	switch {
	case inRuns == 0 || inOthers == 0:
	case inRuns < inOthers/listedPerLookup:
		candidates, has = s.inRuns.Neighbors(u), s.others.HasArc
	case inOthers < inRuns/listedPerLookup:
		candidates, has = s.others.Neighbors(u), s.inRuns.HasArc
	default:
		s.inRuns.Neighbors(u)
		candidates, has = s.others.Neighbors(u), func(_, v uint32) bool { return s.inRuns.found.Has(v) }
	}
	for _, v := range candidates {
		if has(u, v) {
			buffer = append(buffer, v)
		}
	}
	return buffer
}

// sharedArcs is the arcs that a [Graph] has both in its runs and among its other arcs. A sum adds up the two apart, each
// in its own fast way, and subtracts these.
type sharedArcs struct {
	g       *Graph
	targets nodeLists
	listed  []bool // by node; false if there was no room for its list, and it is scanned instead
}

func findSharedArcs(ctx context.Context, g *Graph, runs *neighborSum) (s *sharedArcs, err error) {
	n := g.runs.nodes()
	inRuns, err := adjacency.CountNeighbors(ctx, n, runs.sum)
	if err != nil {
		return nil, err
	}
	inOthers, err := adjacency.CountNeighbors(ctx, n, g.others.Sum)
	if err != nil {
		return nil, err
	}
	s = &sharedArcs{g: g, listed: make([]bool, n)}
	most := func(u uint32) int64 { return int64(min(inRuns[u], inOthers[u])) }
	type worker struct {
		scanner unionScanner
		list    []uint32
	}
	newWorker := func() *worker { return &worker{scanner: g.newUnionScanner()} }
	defer work.Begin(ctx, findingRepeats, 0).End()
	return s, withRoom(ctx, n, g.Stats().StoredEdges, most, func(roomOf roomFunc) error {
		if s.targets, err = newNodeLists(ctx, n); err != nil {
			return err
		}
		return work.ForWith(ctx, n, csr.ScanGrain, newWorker, func(w *worker, lo, hi int) error {
			w.list = w.list[:0]
			for u := uint32(lo); u < uint32(hi); u++ {
				longer := w.scanner.appendShared(w.list, u, inRuns[u], inOthers[u])
				s.listed[u] = len(longer) <= roomOf(u)
				if s.listed[u] {
					w.list = longer
				}
				s.targets.ends[u] = uint32(len(w.list))
			}
			return s.targets.setBatch(ctx, uint32(lo), w.list)
		})
	})
}

// addOthers turns out from the sums over the runs into those over the whole graph.
func (s *sharedArcs) addOthers(ctx context.Context, x, out []float64) error {
	others, err := work.Make[float64](ctx, len(out), summing)
	if err != nil {
		return err
	}
	if err := s.g.others.Sum(ctx, x, others); err != nil {
		return err
	}
	newScanner := func() *adjacency.LazyScanner { return &adjacency.LazyScanner{Of: s.g} }
	return work.ForWith(ctx, len(out), csr.ScanGrain, newScanner, func(exact *adjacency.LazyScanner, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			// What is subtracted is part of both sums, so it cannot be large beside their terms. Only infinities do harm.
			out[u] += others[u] - adjacency.Gather(x, s.targets.of(u))
			if !s.listed[u] || math.IsNaN(out[u]) {
				out[u] = exact.Sum(u, x)
			}
		}
		return nil
	})
}

package eccentric

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/shortest"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// source is a node to search from, and what the search finds.
type source struct {
	node     uint32
	expected float64 // its lower bound before the search

	eccentricity float64 // +Inf if some node is out of reach
	farthest     uint32
}

// searcher is a way to search, with or without weights.
type searcher interface {
	// batchSize is how many searches run as one.
	batchSize() int

	// search fills in the sources, in parallel, and may reorder them. If narrows is set, it also narrows the other nodes' bounds.
	search(ctx context.Context, b *Bounds, sources []source, narrows bool) error

	// distances returns the distance from one node to each, and from each to that one. It is +Inf where no path leads.
	distances(ctx context.Context, node uint32) (from, to []float64, err error)
}

// Unweighted returns the bounds for a single-layer graph in which each arc has length 1. In is the transpose of out.
func Unweighted(ctx context.Context, out, in *adjacency.Condensed, directed bool) (*Bounds, error) {
	if err := loop.ReservePerWorker(ctx, 2*shortest.MultiSourceBytes(out), measuring); err != nil {
		return nil, err
	}
	return newBounds(ctx, breadthFirst{out: out, in: in}, out, directed)
}

type breadthFirst struct{ out, in *adjacency.Condensed }

func (breadthFirst) batchSize() int { return shortest.MaxSources }

// search searches twice to narrow the bounds. That needs the eccentricities, which are known only when a search ends, and
// keeping every distance until then would take 64 numbers a node.
func (s breadthFirst) search(ctx context.Context, b *Bounds, sources []source, narrows bool) error {
	forward := func() *shortest.MultiSource { return shortest.NewMultiSource(s.out, s.in) }
	err := work.ForWith(ctx, len(sources), shortest.MaxSources, forward, func(search *shortest.MultiSource, lo, hi int) error {
		return measureBatch(ctx, search, sources[lo:hi])
	})
	if err != nil || !narrows {
		return err
	}
	// Among any sources of a batch, the lowest bit then has the least eccentricity, and the highest bit has the most.
	slices.SortStableFunc(sources, func(a, b source) int { return cmp.Compare(a.eccentricity, b.eccentricity) })
	backward := func() *shortest.MultiSource { return shortest.NewMultiSource(s.in, s.out) }
	return work.ForWith(ctx, len(sources), shortest.MaxSources, backward, func(search *shortest.MultiSource, lo, hi int) error {
		batch := sources[lo:hi]
		return search.Search(ctx, nodesOf(batch), func(level shortest.Level) {
			b.mu.Lock()
			defer b.mu.Unlock()
			for k, v := range level.Nodes {
				least := batch[bits.TrailingZeros64(level.Searches[k])]
				most := batch[bits.Len64(level.Searches[k])-1]
				b.narrow(v, level.Distance, least.eccentricity, most.eccentricity)
			}
		})
	})
}

func (s breadthFirst) distances(ctx context.Context, node uint32) (from, to []float64, err error) {
	along := func(paths, transpose *adjacency.Condensed) ([]float64, error) {
		distances := slices.Repeat([]float64{math.Inf(1)}, paths.Real)
		distances[node] = 0
		return distances, shortest.NewMultiSource(paths, transpose).Search(ctx, []uint32{node}, func(level shortest.Level) {
			for _, v := range level.Nodes {
				distances[v] = level.Distance
			}
		})
	}
	if from, err = along(s.out, s.in); err != nil || s.in == s.out {
		return from, from, err
	}
	to, err = along(s.in, s.out)
	return from, to, err
}

func measureBatch(ctx context.Context, search *shortest.MultiSource, batch []source) error {
	err := search.Search(ctx, nodesOf(batch), func(level shortest.Level) {
		var met uint64
		for k, searches := range level.Searches {
			for fresh := searches &^ met; fresh != 0; fresh &= fresh - 1 {
				s := &batch[bits.TrailingZeros64(fresh)]
				s.eccentricity, s.farthest = level.Distance, level.Nodes[k]
			}
			met |= searches
		}
	})
	complete := search.Complete()
	for i := range batch {
		if complete>>i&1 == 0 {
			batch[i].eccentricity = math.Inf(1)
		}
	}
	return err
}

func nodesOf(sources []source) []uint32 {
	nodes := make([]uint32, len(sources))
	for i, s := range sources {
		nodes[i] = s.node
	}
	return nodes
}

// Weighted returns the bounds for a graph whose weights are lengths, and are not negative. Searches is the most
// searches that the questions could take.
func Weighted(ctx context.Context, w *graph.Weighted, searches int) (*Bounds, error) {
	paths, err := w.Graph.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	s := &byLength{w: w, expected: searches}
	if s.forward, err = shortest.PrepareDijkstras(ctx, w, searches, measuring); err != nil {
		return nil, err
	}
	b, err := newBounds(ctx, s, paths, w.Graph.Directed)
	if err == nil && !w.Integers() {
		b.inexact, b.margin = true, roundingMargin
	}
	return b, err
}

type byLength struct {
	w        *graph.Weighted
	expected int // how many searches there may be

	forward, backward func() *shortest.Dijkstra // backward is prepared when it is first needed
}

func (*byLength) batchSize() int { return 1 }

// search needs a second search only in a directed graph, where the distances to a source are not those from it.
func (s *byLength) search(ctx context.Context, b *Bounds, sources []source, narrows bool) error {
	err := work.ForWith(ctx, len(sources), 1, s.forward, func(d *shortest.Dijkstra, i, _ int) error {
		found := &sources[i]
		if err := d.Search(ctx, found.node, nil); err != nil {
			return err
		}
		found.farthest = d.Settled[len(d.Settled)-1]
		found.eccentricity = slices.Max(d.Distance)
		if !b.directed {
			b.narrowAll(d.Distance, found.eccentricity)
		}
		return nil
	})
	if err != nil || !narrows || !b.directed {
		return err
	}
	if err := s.prepareBackward(ctx); err != nil {
		return err
	}
	return work.ForWith(ctx, len(sources), 1, s.backward, func(d *shortest.Dijkstra, i, _ int) error {
		if err := d.Search(ctx, sources[i].node, nil); err != nil {
			return err
		}
		b.narrowAll(d.Distance, sources[i].eccentricity)
		return nil
	})
}

func (s *byLength) distances(ctx context.Context, node uint32) (from, to []float64, err error) {
	forward := s.forward()
	if err := forward.Search(ctx, node, nil); err != nil || !s.w.Graph.Directed {
		return forward.Distance, forward.Distance, err
	}
	if err := s.prepareBackward(ctx); err != nil {
		return nil, nil, err
	}
	backward := s.backward()
	return forward.Distance, backward.Distance, backward.Search(ctx, node, nil)
}

func (s *byLength) prepareBackward(ctx context.Context) error {
	if s.backward != nil {
		return nil
	}
	reversed, err := s.w.Reverse(ctx)
	if err != nil {
		return err
	}
	s.backward, err = shortest.PrepareDijkstras(ctx, reversed, s.expected, measuring)
	return err
}

// narrowAll applies every node's distance to one source.
func (b *Bounds) narrowAll(distances []float64, eccentricity float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for v, distance := range distances {
		b.narrow(uint32(v), distance, eccentricity, eccentricity)
	}
}

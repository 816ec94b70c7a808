package shortest

import (
	"context"

	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// The lengths are listed only if the paths are at most so many, or so many for each entry of the condensed form.
const fewPaths, pathsPerEntry = 1 << 21, 4

// PrepareDijkstras returns a function that makes a search for one worker, and asks the budget for all the workers' searches. What
// names the work.
//
// Among small groups, to compute a node's weights takes several times as long as to follow its arcs. So if there are to be
// several searches, and the arcs fit in 25 MB or are hardly more than the memberships, it lists them with their lengths for all the
// searches to share. That only saves time, so it does without the list if the budget refuses it.
func PrepareDijkstras(ctx context.Context, w *graph.Weighted, searches int, what string) (func() *Dijkstra, error) {
	if err := loop.ReservePerWorker(ctx, DijkstraBytes*w.Graph.Len(), what); err != nil {
		return nil, err
	}
	const fewSearches = 4
	if searches > fewSearches {
		listed, err := listIfSparse(ctx, w, what)
		if listed != nil {
			return func() *Dijkstra { return newDijkstra(listed, w.Graph.Len()) }, nil
		}
		if err != nil && !fault.Is(err, fault.MemoryLimit) {
			return nil, err
		}
	}
	if w.Exponent() == 0 && followsFromGroups(w.Property) {
		return func() *Dijkstra { return newDijkstra(computedLengths{w.Property.Computed.NewRow()}, w.Graph.Len()) }, nil
	}
	return func() *Dijkstra { return NewDijkstra(w) }, nil
}

// followsFromGroups reports whether the arcs are exactly the pairs that share a group of the property, and none weighs less than 0.
func followsFromGroups(p *graph.EdgeProperty) bool {
	return p != nil && p.Arcs.Len() == 0 && p.Computed != nil && p.Computed.Groups != nil && !p.Computed.Partial && p.Computed.Valued == nil
}

// computedLengths finds the arcs and their lengths together, where a scanner follows the paths once for each. A node may be
// among its own targets, which does a search no harm.
type computedLengths struct{ row *weight.Row }

func (c computedLengths) Neighbors(u uint32) (targets []uint32, lengths []float64) {
	return c.row.All(u)
}

// listedLengths holds each node's arcs in the order in which a scanner gives them. A node may have room left over.
type listedLengths struct {
	starts, ends []int64
	targets      []uint32
	lengths      []float64
}

func (l *listedLengths) Neighbors(u uint32) (targets []uint32, lengths []float64) {
	start, end := l.starts[u], l.ends[u]
	return l.targets[start:end], l.lengths[start:end]
}

// listIfSparse returns nil if the graph has too many paths. It gives each node room for all its paths, and for a self-loop.
func listIfSparse(ctx context.Context, w *graph.Weighted, what string) (*listedLengths, error) {
	paths, err := w.Graph.Adjacency.Paths(ctx)
	if err != nil || paths.Across.Len() > 0 {
		return nil, err
	}
	n := paths.Real
	if err := work.Reserve(ctx, 16*int64(n), what); err != nil {
		return nil, err
	}
	l := &listedLengths{starts: make([]int64, n), ends: make([]int64, n)}
	var room int64
	for u := range uint32(n) {
		l.starts[u] = room
		room += int64(bitrows.PathsFrom(paths, u)) + 1
	}
	if room > max(fewPaths, pathsPerEntry*paths.Stats().StoredEdges+int64(n)) {
		return nil, nil
	}
	if err := work.Reserve(ctx, 12*room, what); err != nil {
		return nil, err
	}
	l.targets, l.lengths = make([]uint32, room), make([]float64, room)
	err = work.ForWith(ctx, n, csr.ScanGrain, w.NewScanner, func(s *graph.WeightScanner, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			targets, lengths := s.Neighbors(u)
			copy(l.targets[l.starts[u]:], targets)
			copy(l.lengths[l.starts[u]:], lengths)
			l.ends[u] = l.starts[u] + int64(len(targets))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return l, nil
}

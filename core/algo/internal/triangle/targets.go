package triangle

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/work"
)

// AmongTargets looks at the ordered pairs of two targets of one node, over all the nodes of a directed single-layer graph. It
// returns how many of them an arc joins, and how many there are.
func AmongTargets(ctx context.Context, paths *adjacency.Condensed) (joined, pairs float64, err error) {
	c, err := twins.Merge(ctx, paths, true, nil)
	if err != nil {
		return 0, 0, err
	}
	if err := loop.ReservePerWorker(ctx, arcCounterBytes(c)+16*c.Len(), countingTriangles); err != nil {
		return 0, 0, err
	}
	if err := work.Reserve(ctx, 16*int64(c.Len()), countingTriangles); err != nil {
		return 0, 0, err
	}
	type worker struct {
		*arcCounter
		out     adjacency.Scanner
		targets []subclass
	}
	newWorker := func() *worker { return &worker{arcCounter: newArcCounter(c), out: c.Out.NewScanner()} }
	joinedAt, pairsAt := make([]float64, c.Len()), make([]float64, c.Len())
	err = loop.Each(ctx, countingTriangles, c.Len(), newWorker, func(w *worker, u uint32) error {
		w.targets = append(w.targets[:0], subclass{class: u, nodes: c.Size[u] - 1}) // the twins of one of its nodes
		for _, v := range w.out.Neighbors(u) {
			w.targets = append(w.targets, subclass{class: v, nodes: c.Size[v]})
		}
		counts, err := w.arcsWithin(ctx, w.targets)
		var degree, arcs float64
		for i, v := range w.targets {
			degree += float64(v.nodes)
			arcs += float64(v.nodes) * float64(counts[i])
		}
		joinedAt[u] = float64(c.Size[u]) * arcs
		pairsAt[u] = float64(c.Size[u]) * degree * (degree - 1)
		return err
	})
	return vector.Sum(joinedAt), vector.Sum(pairsAt), err
}

package algo

import (
	"context"

	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/shortest"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Dijkstra returns the least total weight from source to each node, or +Inf for a node that is out of reach. Weights must
// not be negative.
//
// The method is Dijkstra's, with a binary heap. It lists the neighbours of every node that it reaches.
func Dijkstra(ctx context.Context, w *graph.Weighted, source uint32) ([]float64, error) {
	d, err := dijkstraUntil(ctx, w, source, graph.None)
	if err != nil {
		return nil, err
	}
	return d.Distance, nil
}

// dijkstraUntil searches until it knows the distance of target. If that is [graph.None], it searches the whole graph.
func dijkstraUntil(ctx context.Context, w *graph.Weighted, source, target uint32) (*shortest.Dijkstra, error) {
	const what = "finding shortest paths"
	if err := require.NonNegative(ctx, w, "a search for shortest paths"); err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, shortest.DijkstraBytes*int64(w.Graph.Len()), what); err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, what, int64(w.Graph.Len()))
	defer stage.End()
	d := shortest.NewDijkstra(w)
	return d, d.Search(ctx, source, func(u uint32, _ []uint32, _ []float64) bool {
		stage.Add(1)
		return u != target
	})
}

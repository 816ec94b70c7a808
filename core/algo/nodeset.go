package algo

import (
	"context"

	"graphgen/core/graph"
	"graphgen/core/work"
)

// indicator returns 1 for each of the given nodes of g, and 0 for the others. Nil stands for all the nodes.
func indicator(ctx context.Context, g *graph.Graph, nodes []uint32, what string) ([]float64, error) {
	if nodes == nil {
		return work.Repeat(ctx, 1.0, g.Len(), what)
	}
	marks, err := work.Make[float64](ctx, g.Len(), what)
	if err != nil {
		return nil, err
	}
	for _, u := range nodes {
		marks[u] = 1
	}
	return marks, nil
}

// sumOverTargets returns [graph.Weighted.Sum] of x in a new vector.
func sumOverTargets(ctx context.Context, w *graph.Weighted, x []float64, what string) ([]float64, error) {
	sums, err := work.Make[float64](ctx, len(x), what)
	if err != nil {
		return nil, err
	}
	return sums, w.Sum(ctx, x, sums)
}

// sumOverSources is [sumOverTargets] against the direction of the arcs.
func sumOverSources(ctx context.Context, w *graph.Weighted, x []float64, what string) ([]float64, error) {
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	return sumOverTargets(ctx, reversed, x, what)
}

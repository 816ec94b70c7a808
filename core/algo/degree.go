package algo

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Degree returns the total weight of the edges at each node. A self-loop counts twice.
//
// It costs one sum, or two in a directed graph.
func Degree(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	degrees, err := OutDegree(ctx, w)
	if err != nil {
		return nil, err
	}
	if !w.Graph.Directed {
		for _, u := range w.Graph.Loops {
			degrees[u] += w.Weight(u, u)
		}
		return degrees, nil
	}
	in, err := InDegree(ctx, w)
	for u, degree := range in {
		degrees[u] += degree
	}
	return degrees, err
}

// OutDegree returns the total weight of the arcs that leave each node. It costs one sum.
func OutDegree(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	n := w.Graph.Len()
	if w.Property != nil {
		return adjacency.SumOfOnes(ctx, n, w.Sum)
	}
	counts, err := w.Graph.OutDegrees(ctx)
	if err != nil {
		return nil, err
	}
	degrees, err := work.Make[float64](ctx, n, "computing degrees")
	if err != nil {
		return nil, err
	}
	for u, count := range counts {
		degrees[u] = float64(count)
	}
	return degrees, nil
}

// InDegree returns the total weight of the arcs that reach each node. It costs one sum.
func InDegree(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	return OutDegree(ctx, reversed)
}

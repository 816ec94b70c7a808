package algo

import (
	"context"

	"graphgen/core/graph"
)

// BFS returns the fewest arcs from source to each node, or -1 for a node out of reach.
// It is linear in the condensed size.
func BFS(ctx context.Context, g *graph.Graph, source uint32) ([]int32, error) {
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	return paths.Levels(ctx, source, g.Len())
}

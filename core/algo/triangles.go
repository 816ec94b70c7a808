package algo

import (
	"context"

	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/triangle"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/graph"
)

// Triangles returns how many triangles each node of an undirected graph is in. It ignores self-loops.
//
// It holds sets of neighbours as bits, and so tests hundreds of pairs at a time and never lists a triangle. There is a method for
// dense graphs and one for sparse graphs, and it picks the one that it estimates to be cheaper.
//
// In a dense graph of n nodes, an edge costs n/512 vector operations. In a sparse one, an edge costs the groups of one end, once for
// every 512 neighbours of the other end, and twins are handled as one.
func Triangles(ctx context.Context, g *graph.Graph) ([]int64, error) {
	if err := require.Undirected(g, "the number of triangles"); err != nil {
		return nil, err
	}
	paths, err := twins.OneLayer(ctx, g)
	if err != nil {
		return nil, err
	}
	counts, err := triangle.Count(ctx, paths)
	return counts.Triangles, err
}

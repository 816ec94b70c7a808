package algo

import (
	"context"

	"graphgen/core/algo/internal/triangle"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/graph"
)

// Transitivity returns the share of the pairs of neighbours of a node, over all the nodes, that are themselves neighbours.
// That is three times the triangles over the paths of two edges, or 0 if there are none. In a directed graph it is the share
// of the ordered pairs of a node's targets that an arc joins. It ignores self-loops.
//
// The method and the cost are those of [Clustering] without weights.
func Transitivity(ctx context.Context, g *graph.Graph) (float64, error) {
	paths, err := twins.OneLayer(ctx, g)
	if err != nil {
		return 0, err
	}
	if !isSymmetric(g, paths) {
		joined, pairs, err := triangle.AmongTargets(ctx, paths)
		return ratio(joined, pairs), err
	}
	counts, err := triangle.Count(ctx, paths)
	if err != nil {
		return 0, err
	}
	var joined, pairs float64
	for u, degree := range counts.Degrees {
		joined += 2 * float64(counts.Triangles[u])
		pairs += float64(degree) * float64(degree-1)
	}
	return ratio(joined, pairs), nil
}

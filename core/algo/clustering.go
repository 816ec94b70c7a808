package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/triangle"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Clustering returns each node's clustering coefficient: the share of its possible triangles that exist. A directed graph
// counts triangles in every orientation (Fagiolo, 2007). With weights, a triangle counts as the geometric mean of its
// three weights, divided by the highest weight in the graph (Onnela and others, 2005). Self-loops make no triangles.
//
// Without weights, the method and the cost are those of [Triangles], except that a directed graph always gets the method
// for sparse graphs. With weights, each node lists the neighbours of all its neighbours.
func Clustering(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	if w.Property != nil {
		return weightedClustering(ctx, w)
	}
	return scoreNeighborhoods(ctx, w.Graph, func(a triangle.Neighborhood) float64 {
		// An arc between two neighbours closes one triangle for each choice of the arcs that join them to the node.
		triangles := a.AmongOneWay + 2*a.Across + 4*a.AmongTwoWay
		return ratio(triangles, possibleTriangles(a.OneWay+2*a.TwoWay, a.TwoWay))
	})
}

const measuringClustering = "measuring clustering"

// possibleTriangles returns the most triangles that a node could be in, given the number of arcs at it and the number of
// neighbours that it is joined to in both directions.
func possibleTriangles(arcs, twoWay float64) float64 { return arcs*(arcs-1) - 2*twoWay }

// ratio is division in which 0/0 is 0.
func ratio(part, whole float64) float64 {
	if part == 0 {
		return 0
	}
	return part / whole
}

// isSymmetric reports whether every arc of g is known to have its reverse, given the paths of g.
func isSymmetric(g *graph.Graph, paths *adjacency.Condensed) bool {
	return !g.Directed || paths.Mirrored && paths.Direct.Len() == 0
}

// scoreNeighborhoods returns score of each node's neighbourhood.
func scoreNeighborhoods(ctx context.Context, g *graph.Graph, score func(triangle.Neighborhood) float64) ([]float64, error) {
	paths, err := twins.OneLayer(ctx, g)
	if err != nil {
		return nil, err
	}
	if !isSymmetric(g, paths) {
		return triangle.ScoreDirected(ctx, paths, measuringClustering, score)
	}
	counts, err := triangle.Count(ctx, paths)
	if err != nil {
		return nil, err
	}
	scores := make([]float64, g.Len())
	for u, triangles := range counts.Triangles {
		scores[u] = score(triangle.Neighborhood{TwoWay: float64(counts.Degrees[u]), AmongTwoWay: 2 * float64(triangles)})
	}
	return scores, nil
}

func weightedClustering(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	n := w.Graph.Len()
	w, err := require.Ratios(ctx, w, "clustering")
	if err != nil {
		return nil, err
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	if err := loop.ReservePerWorker(ctx, 64*n, measuringClustering); err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, 16*int64(n), measuringClustering); err != nil {
		return nil, err
	}
	newWorker := func() *clusteringWorker {
		return &clusteringWorker{
			out: w.NewScanner(), in: reversed.NewScanner(), neighbors: indexes.NewSet(n), cubeRoots: make([]float64, n),
		}
	}
	scores := make([]float64, n)
	heaviestArc := slices.Repeat([]float64{math.Inf(-1)}, n)
	err = loop.Each(ctx, measuringClustering, n, newWorker, func(c *clusteringWorker, u uint32) (err error) {
		if _, weights := c.out.Neighbors(u); len(weights) > 0 {
			heaviestArc[u] = slices.Max(weights)
		}
		scores[u], err = c.coefficient(ctx, u)
		return err
	})
	if err != nil || n == 0 {
		return scores, err
	}
	highest := slices.Max(heaviestArc)
	for u, score := range scores {
		scores[u] = ratio(score, highest)
	}
	return scores, nil
}

// clusteringWorker is one goroutine's scratch space for weighted clustering. It treats an undirected edge as two arcs,
// for which the directed formula gives the undirected value.
type clusteringWorker struct {
	out, in   *graph.WeightScanner
	neighbors *indexes.Set // of the current node, in either direction
	cubeRoots []float64    // per node, the sum of the cube roots of the weights that join it to the current node
}

// coefficient returns the clustering coefficient of u, before it is divided by the highest weight.
func (c *clusteringWorker) coefficient(ctx context.Context, u uint32) (float64, error) {
	var arcs, triangles float64
	for _, direction := range []*graph.WeightScanner{c.out, c.in} {
		targets, weights := direction.Neighbors(u)
		for i, v := range targets {
			if v != u {
				c.neighbors.Add(v)
				c.cubeRoots[v] += math.Cbrt(weights[i])
				arcs++
			}
		}
	}
	for _, v := range c.neighbors.Nodes() {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		targets, weights := c.out.Neighbors(v)
		for i, third := range targets {
			if c.cubeRoots[third] != 0 && third != v {
				triangles += c.cubeRoots[v] * math.Cbrt(weights[i]) * c.cubeRoots[third]
			}
		}
	}
	twoWay := arcs - float64(c.neighbors.Len())
	for _, v := range c.neighbors.Nodes() {
		c.cubeRoots[v] = 0
	}
	c.neighbors.Clear()
	return ratio(triangles, possibleTriangles(arcs, twoWay)), nil
}

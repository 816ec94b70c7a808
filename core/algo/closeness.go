package algo

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/shortest"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Closeness returns, for each of the given nodes, the reciprocal of the mean distance to it from the nodes that reach it.
// If scaled, that is multiplied by the share of the other nodes that reach it, as Wasserman and Faust propose and as
// NetworkX does by default. Weights are lengths, and must not be negative.
//
// The method is a search from each node, against the direction of the arcs.
//
// Without weights, 64 searches run together and twins share one, and a search costs a pass. With weights, each node costs
// one [Dijkstra].
func Closeness(ctx context.Context, w *graph.Weighted, nodes []uint32, scaled bool) ([]float64, error) {
	sumDistances := unweightedDistanceSums
	if w.Property != nil {
		sumDistances = weightedDistanceSums
	}
	sums, err := sumDistances(ctx, w, nodes)
	if err != nil {
		return nil, err
	}
	scores := make([]float64, len(nodes))
	for i, sum := range sums {
		if sum.distance > 0 {
			scores[i] = sum.nodes / sum.distance
			if !vector.Finite(sum.distance, scores[i]) {
				return nil, fault.New(fault.Argument, "the distances to node %s add up to %g, which is too extreme for closeness; "+
					"scale the weights towards 1, or %s", w.Graph.Nodes.ID(nodes[i]), sum.distance, fault.NoWeights)
			}
			if scaled {
				scores[i] *= sum.nodes / float64(w.Graph.Len()-1)
			}
		}
	}
	return scores, nil
}

const measuringCloseness = "measuring closeness"

// distanceSum is how many other nodes reach a node, and the sum of their distances to it.
type distanceSum struct{ nodes, distance float64 }

func weightedDistanceSums(ctx context.Context, w *graph.Weighted, nodes []uint32) ([]distanceSum, error) {
	if err := require.NonNegative(ctx, w, "closeness"); err != nil {
		return nil, err
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	newSearch, err := shortest.PrepareDijkstras(ctx, reversed, len(nodes), measuringCloseness)
	if err != nil {
		return nil, err
	}
	sums := make([]distanceSum, len(nodes))
	return sums, loop.Each(ctx, measuringCloseness, len(nodes), newSearch, func(d *shortest.Dijkstra, i uint32) error {
		err := d.Search(ctx, nodes[i], nil)
		sums[i] = distanceSum{nodes: float64(len(d.Settled) - 1), distance: adjacency.Gather(d.Distance, d.Settled)}
		return err
	})
}

func unweightedDistanceSums(ctx context.Context, w *graph.Weighted, nodes []uint32) ([]distanceSum, error) {
	c, err := twins.Find(ctx, w.Graph)
	if err != nil {
		return nil, err
	}
	sums, err := work.Make[distanceSum](ctx, c.Len(), measuringCloseness)
	if err != nil {
		return nil, err
	}
	for u, size := range c.Size {
		others := float64(size - 1) // a node's twins are at distance 1
		sums[u] = distanceSum{nodes: others, distance: others}
	}
	classes := vector.Take(c.Of, nodes)
	err = shortest.CountByDistance(ctx, measuringCloseness, c, classes, c.Size, func(u uint32, distance, nodes float64) {
		sums[u].nodes += nodes
		sums[u].distance += distance * nodes
	})
	return vector.Take(sums, classes), err
}

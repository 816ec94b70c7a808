package algo

import (
	"context"

	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Conductance returns the weight of the edges between two sets of nodes, over the lesser of their volumes. The volume of a
// set is the sum of its nodes' degrees. If others is nil, the second set is the rest of the graph. The sets must not
// overlap. In a directed graph the arcs between them count in both directions, and a volume adds up out-degrees.
//
// It costs two sums, or three in a directed graph.
func Conductance(ctx context.Context, w *graph.Weighted, nodes, others []uint32) (float64, error) {
	defer work.Begin(ctx, measuringConductance, 0).End()
	if err := require.Summable(ctx, w, "conductance"); err != nil {
		return 0, err
	}
	inside, outside, err := twoSides(ctx, w.Graph, nodes, others)
	if err != nil {
		return 0, err
	}
	cut, err := weightBetween(ctx, w, inside, outside)
	if err != nil {
		return 0, err
	}
	degreesOf := Degree
	if w.Graph.Directed {
		back, err := weightBetween(ctx, w, outside, inside)
		if err != nil {
			return 0, err
		}
		cut += back
		degreesOf = OutDegree
	}
	degrees, err := degreesOf(ctx, w)
	if err != nil {
		return 0, err
	}
	volume := min(vector.Dot(degrees, inside), vector.Dot(degrees, outside))
	if volume == 0 {
		return 0, fault.New(fault.Argument, "conductance is not defined here, because the degrees of one of the two "+
			"sets of nodes add up to 0; choose sets that both have edges")
	}
	return cut / volume, nil
}

const measuringConductance = "measuring conductance"

// twoSides returns the indicators of the two sets of [Conductance].
func twoSides(ctx context.Context, g *graph.Graph, nodes, others []uint32) (inside, outside []float64, err error) {
	if nodes == nil {
		nodes = []uint32{}
	}
	if inside, err = indicator(ctx, g, nodes, measuringConductance); err != nil {
		return nil, nil, err
	}
	if outside, err = indicator(ctx, g, others, measuringConductance); err != nil {
		return nil, nil, err
	}
	for _, u := range nodes {
		if others != nil && outside[u] == 1 {
			return nil, nil, fault.New(fault.Argument, "conductance needs two sets that do not overlap, and node %s is in both",
				g.Nodes.ID(u))
		}
		outside[u] = 0
	}
	return inside, outside, nil
}

// weightBetween returns the weight of the arcs from one set of nodes to another, given their indicators.
func weightBetween(ctx context.Context, w *graph.Weighted, from, to []float64) (float64, error) {
	sums, err := sumOverTargets(ctx, w, to, measuringConductance)
	if err != nil {
		return 0, err
	}
	return vector.Dot(from, sums), nil
}

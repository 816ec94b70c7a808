package dynamic

import (
	"context"

	"graphgen/core/algo"
	"graphgen/core/graph"
)

// Harmonic returns [algo.Harmonic]. The nodes and the sources may repeat and come in any order, and nil stands for all the nodes.
func Harmonic(ctx context.Context, w *graph.Weighted, nodes, sources []uint32) (NodeValues[float64], error) {
	nodes = setOrAll(w.Graph, nodes)
	scores, err := algo.Harmonic(ctx, w, nodes, setOrAll(w.Graph, sources))
	return NodeValues[float64]{Nodes: nodes, Values: scores}, err
}

// Eccentricity returns [algo.Eccentricity] for the given nodes, or for all if they are nil, as a [NodeValues]. The values
// are int64 if the weights are integers and every sum is exact, and otherwise float64.
func Eccentricity(ctx context.Context, w *graph.Weighted, nodes []uint32) (any, error) {
	nodes = setOrAll(w.Graph, nodes)
	distances, err := algo.Eccentricity(ctx, w, nodes)
	if integers, ok := asIntegers(w, distances); ok {
		return NodeValues[int64]{Nodes: nodes, Values: integers}, err
	}
	return NodeValues[float64]{Nodes: nodes, Values: distances}, err
}

// Diameter returns [algo.Diameter], with the type that [Eccentricity] gives it.
func Diameter(ctx context.Context, w *graph.Weighted) (any, error) {
	diameter, err := algo.Diameter(ctx, w)
	return asDistance(w, diameter), err
}

// Radius returns [algo.Radius], with the type that [Eccentricity] gives it.
func Radius(ctx context.Context, w *graph.Weighted) (any, error) {
	radius, err := algo.Radius(ctx, w)
	return asDistance(w, radius), err
}

func asDistance(w *graph.Weighted, distance float64) any {
	if integers, ok := asIntegers(w, []float64{distance}); ok {
		return integers[0]
	}
	return distance
}

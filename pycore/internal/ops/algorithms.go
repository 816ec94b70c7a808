package ops

import (
	"context"
	"math"

	"graphgen/core/algo"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

// weightArgs names the edge property that an operation reads as the weight. It is empty for none.
type weightArgs struct {
	Weight string `msgpack:"weight"`
}

func (a weightArgs) weightName() string { return a.Weight }

// onWeighted is onGraph for an operation whose arguments embed weightArgs.
func onWeighted[Args interface{ weightName() string }, Result any](
	name string, run func(context.Context, *graph.Weighted, Args) (Result, error),
) {
	onGraph(name, func(ctx context.Context, g *graph.Graph, a Args) (result Result, err error) {
		w, err := g.Weighted(a.weightName())
		if err != nil {
			return result, err
		}
		return run(ctx, w, a)
	})
}

// perNode registers an algorithm that has no options and gives a value per node.
func perNode[T bridge.Number](name string, run func(context.Context, *graph.Graph) ([]T, error)) {
	onGraph(name, func(ctx context.Context, g *graph.Graph, _ bridge.Nothing) (nodeValues[T], error) {
		values, err := run(ctx, g)
		return newNodeValues(g, values), err
	})
}

// perWeightedNode registers an algorithm that takes weights and gives a value per node.
func perWeightedNode[Args interface{ weightName() string }, T bridge.Number](
	name string, run func(context.Context, *graph.Weighted, Args) ([]T, error),
) {
	onWeighted(name, func(ctx context.Context, w *graph.Weighted, a Args) (nodeValues[T], error) {
		values, err := run(ctx, w, a)
		return newNodeValues(w.Graph, values), err
	})
}

type degreeArgs struct {
	weightArgs
	Direction string `msgpack:"direction"`
}

type pathArgs struct {
	weightArgs
	Source bridge.ID `msgpack:"source"`
	Target bridge.ID `msgpack:"target"`
}

type roundsArgs struct {
	Rounds int `msgpack:"rounds"`
}

type densestResult struct {
	Density float64    `msgpack:"density"`
	Nodes   bridge.IDs `msgpack:"nodes"`
}

type similarArgs struct {
	weightArgs
	Node    bridge.ID       `msgpack:"node"`
	K       int             `msgpack:"k"`
	Measure algo.Similarity `msgpack:"measure"`
}

type similarResult struct {
	Nodes  bridge.IDs            `msgpack:"nodes"`
	Scores bridge.Array[float64] `msgpack:"scores"`
}

func init() {
	onWeighted("degree", degree)
	perNode("connected_components", algo.ConnectedComponents)
	perNode("strongly_connected_components", algo.StrongComponents)
	onWeighted("distances", distances)
	onWeighted("shortest_path", shortestPath)
	perNode("triangles", algo.Triangles)
	perNode("neighbor_density", algo.NeighborDensity)
	perWeightedNode("clustering", func(ctx context.Context, w *graph.Weighted, _ weightArgs) ([]float64, error) {
		return algo.Clustering(ctx, w)
	})
	perNode("core_number", algo.CoreNumbers)
	onGraph("densest_subgraph", func(ctx context.Context, g *graph.Graph, a roundsArgs) (densestResult, error) {
		nodes, density, err := algo.Densest(ctx, g, a.Rounds)
		return densestResult{Density: density, Nodes: idsOf(g.Nodes, nodes)}, err
	})
	onWeighted("similar", similar)
	onGraph("number_of_selfloops", func(_ context.Context, g *graph.Graph, _ bridge.Nothing) (int, error) {
		return len(g.Loops), nil
	})
}

// degree returns integers if the weights are integers.
func degree(ctx context.Context, w *graph.Weighted, a degreeArgs) (any, error) {
	count := map[string]func(context.Context, *graph.Weighted) ([]float64, error){
		"both": algo.Degree, "in": algo.InDegree, "out": algo.OutDegree,
	}[a.Direction]
	if count == nil {
		return nil, fault.New(fault.Argument, "there is no direction %q", a.Direction)
	}
	degrees, err := count(ctx, w)
	return sumsOfWeights(w, newNodeValues(w.Graph, degrees)), err
}

// sumsOfWeights turns the sums into integers if the weights are integers, unless one is too large to be exact.
func sumsOfWeights(w *graph.Weighted, sums nodeValues[float64]) any {
	if !w.Integers() {
		return sums
	}
	whole := make([]int64, len(sums.Values))
	for u, sum := range sums.Values {
		if math.Abs(sum) > 1<<53 {
			return sums
		}
		whole[u] = int64(sum)
	}
	return nodeValues[int64]{Nodes: sums.Nodes, Values: whole}
}

func distances(ctx context.Context, w *graph.Weighted, a pathArgs) (any, error) {
	g := w.Graph
	source, err := g.Nodes.Find(graph.ID(a.Source))
	if err != nil {
		return nil, err
	}
	if w.Property == nil {
		levels, err := algo.BFS(ctx, g, source)
		return someNodeValues(g, levels, func(level int32) bool { return level >= 0 }), err
	}
	lengths, err := algo.Dijkstra(ctx, w, source)
	return sumsOfWeights(w, someNodeValues(g, lengths, func(length float64) bool { return !math.IsInf(length, 1) })), err
}

// shortestPath returns no nodes if there is no path.
func shortestPath(ctx context.Context, w *graph.Weighted, a pathArgs) (bridge.IDs, error) {
	ends, err := w.Graph.Nodes.FindAll([]graph.ID{graph.ID(a.Source), graph.ID(a.Target)})
	if err != nil {
		return bridge.IDs{}, err
	}
	path, err := algo.ShortestPath(ctx, w, ends[0], ends[1])
	return idsOf(w.Graph.Nodes, path), err
}

func similar(ctx context.Context, w *graph.Weighted, a similarArgs) (similarResult, error) {
	u, err := w.Graph.Nodes.Find(graph.ID(a.Node))
	if err != nil {
		return similarResult{}, err
	}
	nodes, scores, err := algo.Similar(ctx, w, u, a.K, a.Measure)
	return similarResult{Nodes: idsOf(w.Graph.Nodes, nodes), Scores: scores}, err
}

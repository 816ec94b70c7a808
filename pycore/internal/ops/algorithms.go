package ops

import (
	"context"

	"graphgen/core/algo"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

type degreeArgs struct {
	Direction string `msgpack:"direction"`
	Weight    string `msgpack:"weight"`
}

type pagerankArgs struct {
	Alpha float64 `msgpack:"alpha"`
	Jumps *struct {
		Nodes  []bridge.ID           `msgpack:"nodes"`
		Values bridge.Array[float64] `msgpack:"values"`
	} `msgpack:"jumps"`
	MaxIter int     `msgpack:"max_iter"`
	Tol     float64 `msgpack:"tol"`
	Weight  string  `msgpack:"weight"`
}

func init() {
	onGraph("degree", degree)
	onGraph("pagerank", pagerank)
	onGraph("connected_components", func(ctx context.Context, g *graph.Graph, _ bridge.Nothing) (nodeValues[uint32], error) {
		labels, err := algo.ConnectedComponents(ctx, g)
		return newNodeValues(g, labels), err
	})
	onGraph("bfs", func(ctx context.Context, g *graph.Graph, a nodeArgs) (result nodeValues[int32], err error) {
		source, err := g.Nodes.Find(graph.ID(a.Node))
		if err != nil {
			return result, err
		}
		levels, err := algo.BFS(ctx, g, source)
		return someNodeValues(g, levels, func(level int32) bool { return level >= 0 }), err
	})
}

// degree returns integers if the weights are integers.
func degree(ctx context.Context, g *graph.Graph, a degreeArgs) (any, error) {
	count := map[string]func(context.Context, *graph.Weighted) ([]float64, error){
		"both": algo.Degree, "in": algo.InDegree, "out": algo.OutDegree,
	}[a.Direction]
	if count == nil {
		return nil, fault.New(fault.Argument, "there is no direction %q", a.Direction)
	}
	w, err := g.Weighted(a.Weight)
	if err != nil {
		return nil, err
	}
	degrees, err := count(ctx, w)
	if !w.Integers() {
		return newNodeValues(g, degrees), err
	}
	whole := make([]int64, len(degrees))
	for u, d := range degrees {
		whole[u] = int64(d)
	}
	return newNodeValues(g, whole), err
}

func pagerank(ctx context.Context, g *graph.Graph, a pagerankArgs) (result nodeValues[float64], err error) {
	w, err := g.Weighted(a.Weight)
	if err != nil {
		return result, err
	}
	options := algo.PageRankOptions{Alpha: a.Alpha, MaxIter: a.MaxIter, Tol: a.Tol}
	if a.Jumps != nil {
		nodes, err := g.Nodes.FindAll(bridge.GraphIDs(a.Jumps.Nodes))
		if err != nil {
			return result, err
		}
		options.Personalization = make([]float64, g.Len())
		for i, u := range nodes {
			options.Personalization[u] = a.Jumps.Values[i]
		}
	}
	scores, err := algo.PageRank(ctx, w, options)
	return newNodeValues(g, scores), err
}

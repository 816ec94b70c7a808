package algo

import (
	"context"

	"graphgen/core/graph"
	"graphgen/core/work"
)

// LargestComponent returns the subgraph of the largest of the [ConnectedComponents]. Of several that are as large, it takes
// the one with the lowest node. It costs a pass and a [graph.Graph.Subgraph], which stays condensed.
func LargestComponent(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	labels, err := ConnectedComponents(ctx, g)
	if err != nil {
		return nil, err
	}
	return subgraphWhere(ctx, g, func(u uint32) bool { return labels[u] == 0 })
}

// LargestStrongComponent is [LargestComponent] for the [StrongComponents].
func LargestStrongComponent(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	labels, err := StrongComponents(ctx, g)
	if err != nil {
		return nil, err
	}
	return subgraphWhere(ctx, g, func(u uint32) bool { return labels[u] == 0 })
}

// subgraphWhere returns the subgraph of the nodes that keep accepts. That is g itself if it accepts them all.
func subgraphWhere(ctx context.Context, g *graph.Graph, keep func(u uint32) bool) (*graph.Graph, error) {
	nodes, err := work.Make[uint32](ctx, g.Len(), "taking a subgraph")
	if err != nil {
		return nil, err
	}
	nodes = nodes[:0]
	for u := range uint32(g.Len()) {
		if keep(u) {
			nodes = append(nodes, u)
		}
	}
	if len(nodes) == g.Len() {
		return g, nil
	}
	return g.Subgraph(ctx, nodes)
}

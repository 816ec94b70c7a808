package ops

import (
	"context"

	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

type adjacentArgs struct {
	Node    bridge.ID `msgpack:"node"`
	Inwards bool      `msgpack:"inwards"` // whether the edges are those that reach the node
}

// adjacentResult holds the other end and the properties of each edge at one node.
type adjacentResult struct {
	Nodes      bridge.IDs    `msgpack:"nodes"`
	Properties []namedColumn `msgpack:"properties"`
}

func init() {
	onGraph("adjacent", adjacent)
	onGraph("edge_property_names", func(_ context.Context, g *graph.Graph, _ bridge.Nothing) (names []string, err error) {
		for _, p := range g.EdgeProperties {
			names = append(names, p.Name)
		}
		return names, nil
	})
}

func adjacent(ctx context.Context, g *graph.Graph, a adjacentArgs) (result adjacentResult, err error) {
	u, err := g.Nodes.Find(graph.ID(a.Node))
	if err == nil && a.Inwards {
		g, err = g.Reverse(ctx)
	}
	if err != nil {
		return result, err
	}
	others := g.Neighbors(u)
	if err := work.Reserve(ctx, 16*int64(len(others))*int64(1+len(g.EdgeProperties)), "listing a node's edges"); err != nil {
		return result, err
	}
	result = adjacentResult{Nodes: idsOf(g.Nodes, others), Properties: []namedColumn{}}
	for _, p := range g.EdgeProperties {
		values := &value.Column{}
		for _, v := range others {
			values.Append(p.At(u, v))
		}
		result.Properties = append(result.Properties, namedColumn{Name: p.Name, Values: bridge.Column{Values: values}})
	}
	return result, nil
}

package ops

import (
	"context"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/pycore/internal/bridge"
)

// nodesRef is what a Python NodeTable holds: the nodes of a graph at one moment.
type nodesRef = bridge.Ref[*graph.Nodes]

// idsOf sends the ids of the given nodes, in the given order.
func idsOf(nodes *graph.Nodes, rows []uint32) bridge.IDs {
	return bridge.IDs{Nodes: nodes.IDs(rows)}
}

type tableRequest struct {
	Nodes nodesRef `msgpack:"nodes"`
}

type rowsRequest struct {
	Nodes nodesRef             `msgpack:"nodes"`
	Rows  bridge.Array[uint32] `msgpack:"rows"`
}

type twoTablesRequest struct {
	Nodes nodesRef `msgpack:"nodes"`
	Other nodesRef `msgpack:"other"`
}

type idRequest struct {
	Nodes nodesRef  `msgpack:"nodes"`
	ID    bridge.ID `msgpack:"id"`
}

type namedColumn struct {
	Name   string        `msgpack:"name"`
	Values bridge.Column `msgpack:"values"`
}

func packColumns(columns []*value.Column) []bridge.Column {
	packed := make([]bridge.Column, len(columns))
	for j, column := range columns {
		packed[j].Values = column
	}
	return packed
}

// locatedNode is a table of nodes, and the row of one of them.
type locatedNode struct {
	Nodes nodesRef `msgpack:"nodes"`
	Row   uint32   `msgpack:"row"`
}

func init() {
	onGraph("locate", func(_ context.Context, g *graph.Graph, a nodeArgs) (locatedNode, error) {
		v, err := g.Nodes.Find(graph.ID(a.Node))
		if err != nil {
			return locatedNode{}, err
		}
		return locatedNode{Nodes: bridge.NewRef(g.Nodes), Row: v}, nil
	})
	onGraph("nodes", func(_ context.Context, g *graph.Graph, _ bridge.Nothing) (nodesRef, error) {
		return bridge.NewRef(g.Nodes), nil
	})
	onGraph("number_of_selfloops", func(_ context.Context, g *graph.Graph, _ bridge.Nothing) (int, error) {
		return len(g.Loops), nil
	})
	bridge.Register("nodes.ids", func(_ context.Context, r tableRequest) (bridge.IDs, error) {
		return bridge.IDs{Nodes: r.Nodes.Value}, nil
	})
	bridge.Register("nodes.take", func(_ context.Context, r rowsRequest) (bridge.IDs, error) {
		return idsOf(r.Nodes.Value, r.Rows), nil
	})
	bridge.Register("nodes.count", func(_ context.Context, r tableRequest) (int, error) { return r.Nodes.Value.Len(), nil })
	bridge.Register("nodes.share_ids", func(_ context.Context, r twoTablesRequest) (bool, error) {
		a, b := r.Nodes.Value, r.Other.Value
		return a.Keys == b.Keys && slices.Equal(a.Types, b.Types), nil
	})
	bridge.Register("nodes.row", func(_ context.Context, r idRequest) (*uint32, error) {
		if row, ok := r.Nodes.Value.Index(graph.ID(r.ID)); ok {
			return &row, nil
		}
		return nil, nil
	})
	bridge.Register("nodes.properties_of", func(_ context.Context, r rowsRequest) ([]namedColumn, error) {
		columns := []namedColumn{}
		for _, p := range r.Nodes.Value.Properties {
			columns = append(columns, namedColumn{Name: p.Name, Values: bridge.Column{Values: p.Values.Take(r.Rows)}})
		}
		return columns, nil
	})
	bridge.Register("nodes.properties", func(_ context.Context, r tableRequest) ([]namedColumn, error) {
		columns := []namedColumn{}
		for _, p := range r.Nodes.Value.Properties {
			columns = append(columns, namedColumn{Name: p.Name, Values: bridge.Column{Values: p.Values}})
		}
		return columns, nil
	})
}

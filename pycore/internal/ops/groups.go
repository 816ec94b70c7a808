package ops

import (
	"context"
	"slices"

	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

// groupsRequest lists memberships: node Members[i] is in group Groups[i]. Nodes are numbered from 0.
type groupsRequest struct {
	Nodes    uint32               `msgpack:"nodes"`
	Members  bridge.Array[uint32] `msgpack:"members"`
	Groups   bridge.Array[uint32] `msgpack:"groups"`
	Weighted bool                 `msgpack:"weighted"` // whether "weight" counts the shared groups
}

func init() { bridge.Register("from_groups", fromGroups) }

// fromGroups makes the undirected graph of shared groups, without a database.
func fromGroups(ctx context.Context, r groupsRequest) (result graphResult, err error) {
	groups := 0
	if len(r.Members) != len(r.Groups) || len(r.Members) > 0 && slices.Max(r.Members) >= r.Nodes {
		return result, fault.New(fault.Argument, "each membership needs a group, and a node below %d", r.Nodes)
	} else if len(r.Groups) > 0 {
		groups = int(slices.Max(r.Groups)) + 1
	}
	members, err := graph.NewCSR(ctx, groups, graph.Pairs{From: r.Groups, To: r.Members})
	if err != nil {
		return result, err
	}
	paths, err := graph.FromCliques(ctx, int(r.Nodes), members)
	if err != nil {
		return result, err
	}
	parts := graph.Parts{Nodes: graph.NumberedNodes(int(r.Nodes)), Adjacency: paths}
	if r.Weighted {
		parts.EdgeProperties = []*graph.EdgeProperty{{Name: "weight", Computed: &graph.GroupWeights{Groups: paths}}}
	}
	return graphOrError(graph.New(parts).Convert(ctx, dedup.Auto))
}

package ops

import (
	"context"
	"slices"

	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

// pairList is a relation: From[i] leads to To[i].
type pairList struct {
	From bridge.Array[uint32] `msgpack:"from"`
	To   bridge.Array[uint32] `msgpack:"to"`
}

func (p pairList) toCSR(ctx context.Context, rows, columns int) (graph.CSR, error) {
	if len(p.From) != len(p.To) || len(p.From) > 0 && (int(slices.Max(p.From)) >= rows || int(slices.Max(p.To)) >= columns) {
		return graph.CSR{}, fault.New(fault.Argument, "each pair needs one end below %d and one below %d", rows, columns)
	}
	return graph.NewCSR(ctx, rows, graph.Pairs{From: p.From, To: p.To})
}

// arcsRequest lists the arcs between nodes that are numbered from 0. An undirected edge is listed both ways.
type arcsRequest struct {
	Nodes    int            `msgpack:"nodes"`
	Directed bool           `msgpack:"directed"`
	Arcs     pairList       `msgpack:"arcs"`
	Weights  *bridge.Column `msgpack:"weights"` // one per arc, for the property "weight"
}

// projectionRequest lists paths through groups. Its nodes are positions in IDs, which may be in any order.
type projectionRequest struct {
	IDs        []bridge.ID   `msgpack:"ids"`
	Properties []namedColumn `msgpack:"properties"`
	Directed   bool          `msgpack:"directed"`
	Groups     int           `msgpack:"groups"`
	Up         pairList      `msgpack:"up"`
	Down       pairList      `msgpack:"down"`
	Share      float64       `msgpack:"share"` // what each shared group adds to "weight"; 0 for no weights
}

func init() {
	bridge.Register("from_arcs", fromArcs)
	bridge.Register("from_projection", fromProjection)
}

func fromArcs(ctx context.Context, r arcsRequest) (result graphResult, err error) {
	arcs, err := r.Arcs.toCSR(ctx, r.Nodes, r.Nodes)
	if err != nil {
		return result, err
	}
	paths, err := graph.FromArcs(ctx, r.Nodes, arcs)
	if err != nil {
		return result, err
	}
	parts := graph.Parts{
		Nodes: graph.NumberedNodes(r.Nodes), Adjacency: &graph.Expanded{Nodes: r.Nodes, Arcs: paths.Direct}, Directed: r.Directed,
	}
	listed := make([]uint32, arcs.Len()) // where each stored arc was in the request
	for i, u := range r.Arcs.From {
		at, _ := arcs.Find(u, r.Arcs.To[i])
		if listed[at] = uint32(i); u == r.Arcs.To[i] {
			parts.Loops = append(parts.Loops, u)
		}
	}
	parts.Loops = graph.SortedSet(parts.Loops)
	if r.Weights != nil {
		parts.EdgeProperties = []*graph.EdgeProperty{{Name: "weight", Arcs: arcs, Values: r.Weights.Values.Take(listed)}}
	}
	return newGraphResult(graph.New(parts)), nil
}

func fromProjection(ctx context.Context, r projectionRequest) (result graphResult, err error) {
	nodes, err := r.sortNodes()
	if err != nil {
		return result, err
	}
	paths := &graph.Condensed{Real: nodes.Len(), Virtual: r.Groups}
	if paths.Up, err = r.Up.toCSR(ctx, nodes.Len(), r.Groups); err != nil {
		return result, err
	}
	if paths.Down, err = r.Down.toCSR(ctx, r.Groups, nodes.Len()); err != nil {
		return result, err
	}
	if paths, err = paths.Collapse(ctx); err != nil {
		return result, err
	}
	parts := graph.Parts{Nodes: nodes, Adjacency: paths, Directed: r.Directed}
	if r.Share != 0 {
		weights := &graph.GroupWeights{Measure: graph.Count, Groups: paths}
		if r.Share != 1 {
			weights.Measure, weights.Shares = graph.Newman, slices.Repeat([]float64{r.Share}, paths.Virtual)
		}
		parts.EdgeProperties = []*graph.EdgeProperty{{Name: "weight", Computed: weights}}
	}
	return graphOrError(graph.New(parts).Convert(ctx, dedup.Auto))
}

// sortNodes returns the table of nodes, and renumbers the request's pairs to match it.
func (r projectionRequest) sortNodes() (*graph.Nodes, error) {
	ids := bridge.GraphIDs(r.IDs)
	order, rows := make([]uint32, len(ids)), make([]uint32, len(ids))
	for i := range order {
		order[i] = uint32(i)
	}
	slices.SortFunc(order, func(a, b uint32) int { return graph.CompareIDs(ids[a], ids[b]) })
	nodes := &graph.Nodes{Keys: &graph.Column{}}
	for row, i := range order {
		if ids[i].Key.Kind == graph.Null || row > 0 && graph.CompareIDs(ids[order[row-1]], ids[i]) == 0 {
			return nil, fault.New(fault.Argument, "%s cannot be the id of a node, since it is NULL or repeated", ids[i])
		}
		nodes.Append(ids[i])
		rows[i] = uint32(row)
	}
	for _, p := range r.Properties {
		nodes.Properties = append(nodes.Properties, graph.Property{Name: p.Name, Values: p.Values.Values.Take(order)})
	}
	for _, ends := range [][]uint32{r.Up.From, r.Down.To} {
		for k, i := range ends {
			ends[k] = rows[i]
		}
	}
	return nodes, nil
}

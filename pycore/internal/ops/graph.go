// Package ops holds the operations that Python can start, a file per area. Each only unpacks a request, calls the core
// and packs the result.
package ops

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/dedup"
	"graphgen/core/edit"
	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

// graphRef is what a Python Graph holds.
type graphRef = bridge.Ref[*edit.Editor]

// graphResult is what Python makes a Graph from.
type graphResult struct {
	Handle   graphRef `msgpack:"handle"`
	Directed bool     `msgpack:"directed"`
	Query    string   `msgpack:"query"`
	Checksum uint32   `msgpack:"checksum"` // only from an extraction
}

func newGraphResult(g *graph.Graph) graphResult {
	return graphResult{Handle: bridge.NewRef(edit.New(g)), Directed: g.Directed, Query: g.Query}
}

// graphOrError packs what a core function that makes a graph returns.
func graphOrError(g *graph.Graph, err error) (graphResult, error) {
	if err != nil {
		return graphResult{}, err
	}
	return newGraphResult(g), nil
}

// onEditor registers an operation that Python starts with Graph._call or Graph._stream.
func onEditor[Args, Result any](name string, run func(context.Context, *edit.Editor, Args) (Result, error)) {
	type request struct {
		Graph graphRef `msgpack:"graph"`
		Args  Args     `msgpack:"args"`
	}
	bridge.Register(name, func(ctx context.Context, r request) (Result, error) { return run(ctx, r.Graph.Value, r.Args) })
}

// onGraph is onEditor for an operation that reads the graph as it is when the job starts.
func onGraph[Args, Result any](name string, run func(context.Context, *graph.Graph, Args) (Result, error)) {
	onEditor(name, func(ctx context.Context, e *edit.Editor, args Args) (result Result, err error) {
		g, err := e.Graph(ctx)
		if err != nil {
			return result, err
		}
		return run(ctx, g, args)
	})
}

type statsResult struct {
	Representation string `msgpack:"representation"`
	Nodes          int    `msgpack:"nodes"`
	VirtualNodes   int    `msgpack:"virtual_nodes"`
	Layers         int    `msgpack:"layers"`
	StoredEdges    int64  `msgpack:"stored_edges"`
	Bytes          int64  `msgpack:"bytes"`
	DroppedRows    int64  `msgpack:"dropped_rows"`
}

type convertArgs struct {
	Representation string `msgpack:"representation"`
	Algorithm      string `msgpack:"algorithm"`
	Order          string `msgpack:"order"`
	Seed           int64  `msgpack:"seed"`
}

type subgraphArgs struct {
	Nodes []bridge.ID `msgpack:"nodes"`
}

func init() {
	onGraph("number_of_edges", func(ctx context.Context, g *graph.Graph, _ bridge.Nothing) (int64, error) {
		return g.NumEdges(ctx)
	})
	onGraph("expanded_bytes", func(ctx context.Context, g *graph.Graph, _ bridge.Nothing) (int64, error) {
		arcs, err := g.NumArcs(ctx)
		return adjacency.ExpandedBytes(int64(g.Len()), arcs), err
	})
	onGraph("stats", func(_ context.Context, g *graph.Graph, _ bridge.Nothing) (statsResult, error) {
		s := g.Adjacency.Stats()
		return statsResult{
			Representation: s.Name, Nodes: s.Nodes, VirtualNodes: s.VirtualNodes, Layers: s.Layers,
			StoredEdges: s.StoredEdges + int64(len(g.Loops)), Bytes: s.Bytes, DroppedRows: g.DroppedRows,
		}, nil
	})
	onGraph("copy", func(_ context.Context, g *graph.Graph, _ bridge.Nothing) (graphResult, error) {
		return newGraphResult(g), nil
	})
	onGraph("convert", func(ctx context.Context, g *graph.Graph, a convertArgs) (graphResult, error) {
		return graphOrError(dedup.Convert(ctx, g, dedup.Options{
			Representation: a.Representation, Algorithm: a.Algorithm, Order: a.Order, Seed: uint64(a.Seed),
		}))
	})
	onGraph("subgraph", func(ctx context.Context, g *graph.Graph, a subgraphArgs) (graphResult, error) {
		var nodes []uint32
		for _, id := range a.Nodes {
			if v, ok := g.Nodes.Index(graph.ID(id)); ok {
				nodes = append(nodes, v)
			}
		}
		return graphOrError(g.Subgraph(ctx, nodes))
	})
	onGraph("ego", ego)
}

type egoArgs struct {
	Node   bridge.ID `msgpack:"node"`
	Radius int       `msgpack:"radius"`
}

func ego(ctx context.Context, g *graph.Graph, a egoArgs) (graphResult, error) {
	center, err := g.Nodes.Find(graph.ID(a.Node))
	if err != nil {
		return graphResult{}, err
	}
	return graphOrError(g.Ego(ctx, center, a.Radius))
}

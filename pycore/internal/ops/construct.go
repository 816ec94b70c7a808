package ops

import (
	"cmp"
	"context"

	"graphgen/core/construct"
	"graphgen/core/csr"
	"graphgen/core/dedup"
	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

// pairList is [csr.Pairs] on the wire.
type pairList struct {
	From bridge.Array[uint32] `msgpack:"from"`
	To   bridge.Array[uint32] `msgpack:"to"`
}

func (p pairList) pairs() csr.Pairs { return csr.Pairs{From: p.From, To: p.To} }

type arcsRequest struct {
	Nodes    int            `msgpack:"nodes"`
	Directed bool           `msgpack:"directed"`
	Arcs     pairList       `msgpack:"arcs"`
	Weights  *bridge.Column `msgpack:"weights"`
}

type projectionRequest struct {
	IDs        []bridge.ID   `msgpack:"ids"`
	Properties []namedColumn `msgpack:"properties"`
	Directed   bool          `msgpack:"directed"`
	Groups     int           `msgpack:"groups"`
	Up         pairList      `msgpack:"up"`
	Down       pairList      `msgpack:"down"`
	Share      float64       `msgpack:"share"`
}

func init() {
	bridge.Register("from_projection", func(ctx context.Context, r projectionRequest) (graphResult, error) {
		p := construct.Projection{
			IDs: bridge.GraphIDs(r.IDs), Groups: r.Groups, Up: r.Up.pairs(), Down: r.Down.pairs(), Directed: r.Directed, Share: r.Share,
		}
		for _, column := range r.Properties {
			p.Properties = append(p.Properties, graph.Property{Name: column.Name, Values: column.Values.Values})
		}
		g, err := construct.FromProjection(ctx, p)
		if err != nil {
			return graphResult{}, err
		}
		return graphOrError(g.Convert(ctx, dedup.Auto))
	})
	bridge.Register("from_arcs", func(ctx context.Context, r arcsRequest) (graphResult, error) {
		weights := cmp.Or(r.Weights, &bridge.Column{}).Values
		return graphOrError(construct.FromArcs(ctx, r.Nodes, r.Directed, r.Arcs.pairs(), weights))
	})
}

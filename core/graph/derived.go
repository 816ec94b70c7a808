package graph

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/overlay"
	"graphgen/core/work"
)

// Reverse returns the graph with every edge turned round, in the same kind of representation. It is built once and
// kept. An undirected graph is its own reverse.
func (g *Graph) Reverse(ctx context.Context) (*Graph, error) {
	if !g.Directed {
		return g, nil
	}
	return g.reverse.Get(ctx, func() (_ *Graph, err error) {
		parts := g.Parts
		parts.Memberships = nil // their list of edits is for the arcs as they point now
		if parts.Adjacency, err = overlay.Reverse(ctx, g.Adjacency); err != nil {
			return nil, err
		}
		parts.EdgeProperties = make([]*EdgeProperty, len(g.EdgeProperties))
		for i, p := range g.EdgeProperties {
			if parts.EdgeProperties[i], err = p.reverse(ctx, g.Len()); err != nil {
				return nil, err
			}
		}
		reversed := New(parts)
		reversed.reverse.Set(g)
		return reversed, nil
	})
}

// Convert returns the same graph in the representation that build makes. Removed nodes are dropped for good on the
// way, and added edges become direct edges.
func (g *Graph) Convert(ctx context.Context, build adjacency.Builder) (_ *Graph, err error) {
	parts := g.Parts
	if parts.Adjacency, err = overlay.On(g.Adjacency).Fold(ctx, build); err != nil {
		return nil, err
	}
	return New(parts), nil
}

// WithNodeProperties returns the same graph with other properties on its nodes. It keeps the degrees, if they are known.
func (g *Graph) WithNodeProperties(properties []Property) *Graph {
	parts := g.Parts
	parts.Nodes = &Nodes{Keys: g.Nodes.Keys, Types: g.Nodes.Types, Properties: properties}
	if degrees, known := g.degrees.Peek(); known {
		return NewWithDegrees(parts, degrees)
	}
	return New(parts)
}

// Subgraph returns the graph that the given nodes induce, with its properties, in the same kind of representation.
// It takes time linear in the condensed size, plus that of building the smaller representation.
func (g *Graph) Subgraph(ctx context.Context, nodes []uint32) (*Graph, error) {
	wanted := indexes.NewSet(g.Len())
	wanted.Add(nodes...)
	if err := work.Reserve(ctx, 4*int64(g.Len()+len(nodes))+g.Nodes.BytesOf(min(len(nodes), g.Len())), "taking a subgraph"); err != nil {
		return nil, err
	}
	kept := indexes.Keeping(g.Len(), wanted.Has)
	sub, err := g.Renumber(ctx, g.Nodes.Take(kept.ToOld), kept)
	if err != nil {
		return nil, err
	}
	parts := sub.Parts
	if parts.Adjacency, err = overlay.On(sub.Adjacency).Derive(ctx, nil); err != nil {
		return nil, err
	}
	return New(parts), nil
}

// Ego returns the subgraph of the nodes within radius arcs of center.
func (g *Graph) Ego(ctx context.Context, center uint32, radius int) (*Graph, error) {
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	levels, err := paths.Levels(ctx, center, radius)
	if err != nil {
		return nil, err
	}
	return g.Subgraph(ctx, indexes.Keeping(g.Len(), func(v uint32) bool { return levels[v] >= 0 }).ToOld)
}

// Renumber returns the graph over another table of nodes. The representation is shared, not rebuilt.
func (g *Graph) Renumber(ctx context.Context, nodes *Nodes, r indexes.Renumbering) (_ *Graph, err error) {
	parts := g.Parts
	parts.Nodes = nodes
	parts.Loops = r.AppendNew(nil, g.Loops)
	if parts.Adjacency, err = overlay.On(g.Adjacency).Renumber(ctx, r); err != nil {
		return nil, err
	}
	if parts.Memberships, err = g.Memberships.Renumber(ctx, r); err != nil {
		return nil, err
	}
	parts.EdgeProperties = make([]*EdgeProperty, len(g.EdgeProperties))
	for i, p := range g.EdgeProperties {
		if parts.EdgeProperties[i], err = p.renumber(ctx, r); err != nil {
			return nil, err
		}
	}
	return New(parts), nil
}

package sparsify

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/sparsify/internal/sharing"
)

// projection is the table of memberships behind a graph, and how the graph differs from it.
type projection struct {
	graph   *graph.Graph
	groups  *adjacency.Condensed // mirrored, and none is empty
	nodes   visitOrder
	ranking *sharing.Ranking
	removed csr.Relation // the arcs that the groups give and the graph lacks
}

func newProjection(ctx context.Context, g *graph.Graph, model Model) (_ *projection, err error) {
	p := &projection{graph: g}
	var edited csr.Relation
	if i := slices.IndexFunc(g.EdgeProperties, func(p *graph.EdgeProperty) bool { return wholeGroups(p) != nil }); i >= 0 {
		p.groups, edited = g.EdgeProperties[i].Computed.Groups, g.EdgeProperties[i].Arcs
	} else if g.Memberships != nil {
		edited = g.Memberships.Edited
		if p.groups, err = g.Memberships.Groups(ctx, g.Len()); err != nil {
			return nil, err
		}
	} else {
		return nil, fault.New(fault.Argument, "the model %q needs the groups that nodes share, and this graph has none. "+
			"To keep them, extract it by one rule in which both ends share a value, with a weight such as count and no "+
			"threshold or range, and take the backbone before any other thinning. For any weighted graph, use %s",
			model, fault.Term(`Model: "disparity"`))
	}
	if p.groups, err = p.groups.Collapse(ctx); err != nil {
		return nil, err
	}
	if !p.groups.Mirrored {
		return nil, fault.New(fault.Argument, "the model %q needs groups that link each of their members to all the others, "+
			"but in this graph a group leads from some nodes to different ones. Write the same conditions for both "+
			"ends of the rule, or use %s", model, fault.Term(`Model: "disparity"`))
	}
	p.nodes.n = g.Len()
	if p.nodes.order, err = sharing.Nearby(ctx, p.groups); err != nil {
		return nil, err
	}
	if p.ranking, err = sharing.Rank(ctx, p.groups, nil, p.nodes.order); err != nil || edited.Len() == 0 {
		return p, err
	}
	p.removed, err = csr.Build(ctx, g.Len(), func() csr.RowFunc {
		scanner := g.NewScanner()
		return func(u uint32, removed []uint32) []uint32 {
			for _, v := range edited.Row(u) {
				if v != u && !scanner.HasArc(u, v) && p.ranking.Shared(u, v) > 0 {
					removed = append(removed, v)
				}
			}
			return removed
		}
	})
	return p, err
}

// newHistogram counts the pairs that share a group and are joined in the graph, in either direction.
func (p *projection) newHistogram(ctx context.Context) (*sharing.Histogram, error) {
	h, err := p.ranking.NewHistogram(ctx)
	if err != nil {
		return nil, err
	}
	for u := range uint32(p.removed.Rows()) {
		for _, v := range p.removed.Row(u) {
			if v < u && p.removed.Has(v, u) {
				kind, _ := h.Kinds.Find(p.pairOfClasses(u, v), p.ranking.Shared(u, v))
				h.Pairs[kind]--
			}
		}
	}
	return h, nil
}

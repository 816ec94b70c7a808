package graph

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/stored"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Groups says which groups lie behind a graph's edges, such as each actor's films, and what they are called. They have a
// table of nodes of their own, so that one Groups serves every graph that is made from the first. They are immutable.
type Groups struct {
	Nodes  *Nodes
	Of     csr.Relation  // the groups of each of those nodes
	Labels *value.Column // by group: its name, or else its key

	// LinkAll is set if sharing a group is all that makes an edge. It is not for a range, or beside a list of edges.
	LinkAll bool
}

// Among returns the groups over another table of nodes, without those that have no member in it. A node that the groups do
// not know is in none.
func (gs *Groups) Among(ctx context.Context, nodes *Nodes) (*Groups, error) {
	if nodes.Keys == gs.Nodes.Keys {
		return gs, nil
	}
	if err := work.Reserve(ctx, gs.Labels.Bytes()+9*int64(gs.Labels.Len()), "choosing the groups"); err != nil {
		return nil, err
	}
	rows, err := gs.Nodes.IndexAll(ctx, nodes.Len(), nodes.ID)
	if err != nil {
		return nil, err
	}
	groupsOf := func(v uint32) []uint32 {
		if rows[v] == None {
			return nil
		}
		return gs.Of.Row(rows[v])
	}
	used := indexes.NewSet(gs.Labels.Len())
	for v := range uint32(nodes.Len()) {
		used.Add(groupsOf(v)...)
	}
	kept := indexes.Keeping(gs.Labels.Len(), used.Has)
	among := &Groups{Nodes: &Nodes{Keys: nodes.Keys, Types: nodes.Types}, Labels: gs.Labels.Take(kept.ToOld), LinkAll: gs.LinkAll}
	among.Of, err = csr.Map(ctx, nodes.Len(), func(v uint32, row []uint32) []uint32 { return kept.AppendNew(row, groupsOf(v)) })
	return among, err
}

// WithGroups returns the same graph with the given groups, or none for nil, so that a snapshot of it holds them.
func (g *Graph) WithGroups(ctx context.Context, groups *Groups) (_ *Graph, err error) {
	parts := g.Parts
	parts.Groups = nil
	if groups != nil {
		parts.Groups, err = groups.Among(ctx, g.Nodes)
	}
	return New(parts), err
}

// store keeps the groups if they are over the graph's own nodes, as [Graph.WithGroups] and loading leave them.
func (gs *Groups) store(a Arrays, nodes *Nodes) {
	if gs == nil || gs.Nodes.Keys != nodes.Keys {
		return
	}
	a["groups.link_all"] = []uint8{0}
	if gs.LinkAll {
		a["groups.link_all"] = []uint8{1}
	}
	a.PutCSR("groups.of", gs.Of)
	a.PutColumn("groups.labels", gs.Labels)
}

func restoreGroups(a Arrays, nodes *Nodes) (_ *Groups, err error) {
	linkAll := stored.Array[uint8](a, "groups.link_all")
	if len(linkAll) == 0 {
		return nil, nil
	}
	gs := &Groups{Nodes: &Nodes{Keys: nodes.Keys, Types: nodes.Types}, LinkAll: linkAll[0] != 0}
	if gs.Labels, err = a.Column("groups.labels", len(stored.Array[int64](a, "groups.labels.words"))); err != nil {
		return nil, err
	}
	gs.Of, err = a.CSR("groups.of", nodes.Len(), gs.Labels.Len())
	return gs, err
}

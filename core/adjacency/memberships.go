package adjacency

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/stored"
	"graphgen/core/work"
)

const keepingGroups = "keeping track of the groups"

// Memberships remembers which nodes are in which groups, for a graph of cliques that has no weights.
//
// A representation cannot be asked that. Preprocessing drops the groups of one and turns the groups of two into direct
// edges, and a conversion may split or expand the others. The edges stay the same, but a statistical test would be misled.
// This costs little more than the small groups, since the list of the large ones is shared with C-DUP.
type Memberships struct {
	Large       csr.Relation // from a node to those of its groups that preprocessing kept
	LargeGroups int          // how many there are; some may have lost all their members
	Small       csr.Pairs    // the members of each of the other groups; a group of one has its member twice
	Edited      csr.Relation // the pairs whose arcs may no longer be what the groups give
}

// SmallGroups returns the groups that [Condensed.Preprocess] removes from a graph of cliques, as [Memberships] lists them.
func SmallGroups(ctx context.Context, members csr.Relation) (csr.Pairs, error) {
	isSmall := func(group []uint32) bool { return len(group) == 1 || len(group) == 2 }
	var count int
	for g := range uint32(members.Rows()) {
		if isSmall(members.Row(g)) {
			count++
		}
	}
	if err := work.Reserve(ctx, 8*int64(count), keepingGroups); err != nil {
		return csr.Pairs{}, err
	}
	small := csr.Pairs{From: make([]uint32, 0, count), To: make([]uint32, 0, count)}
	for g := range uint32(members.Rows()) {
		if group := members.Row(g); isSmall(group) {
			small.Add(group[0], group[len(group)-1])
		}
	}
	return small, nil
}

// Groups returns the cliques of n nodes as they were before preprocessing, in another order. Some may be empty.
func (m *Memberships) Groups(ctx context.Context, n int) (*Condensed, error) {
	large, err := m.Large.Transpose(ctx, m.LargeGroups)
	if err != nil {
		return nil, err
	}
	small, err := csr.Map(ctx, len(m.Small.From), func(g uint32, buffer []uint32) []uint32 {
		return csr.SortedSet(append(buffer, m.Small.From[g], m.Small.To[g]))
	})
	if err != nil {
		return nil, err
	}
	members, err := csr.Stack(ctx, []csr.Block{{Relation: large, Height: large.Rows()}, {Relation: small, Height: small.Rows()}})
	if err != nil {
		return nil, err
	}
	return FromCliques(ctx, n, members)
}

// Renumber returns the memberships after nodes have been added or removed. Those of nil are nil.
func (m *Memberships) Renumber(ctx context.Context, nodes indexes.Renumbering) (_ *Memberships, err error) {
	if m == nil {
		return nil, nil
	}
	if err := work.Reserve(ctx, 2*work.Bytes(m.Small.From), keepingGroups); err != nil {
		return nil, err
	}
	r := &Memberships{LargeGroups: m.LargeGroups}
	for g, first := range m.Small.From {
		u, v := nodes.ToNew[first], nodes.ToNew[m.Small.To[g]]
		switch remaining := min(u, v); {
		case u != csr.None && v != csr.None:
			r.Small.Add(u, v)
		case remaining != csr.None:
			r.Small.Add(remaining, remaining)
		}
	}
	r.Large, err = csr.Map(ctx, len(nodes.ToOld), func(u uint32, _ []uint32) []uint32 {
		if nodes.ToOld[u] == csr.None {
			return nil
		}
		return m.Large.Row(nodes.ToOld[u])
	})
	if err != nil {
		return nil, err
	}
	r.Edited, err = indexes.Renumber(ctx, m.Edited, nodes, nodes)
	return r, err
}

// AfterEditing returns the memberships once the arcs of some pairs of n nodes have been edited. Those of nil are nil.
func (m *Memberships) AfterEditing(ctx context.Context, n int, pairs csr.Relation) (_ *Memberships, err error) {
	if m == nil {
		return nil, nil
	}
	edited := *m
	edited.Edited, err = csr.Union(ctx, n, []csr.Block{{Relation: m.Edited}, {Relation: pairs}})
	return &edited, err
}

// Store adds the memberships to the arrays of the graph's representation. Nil adds nothing.
func (m *Memberships) Store(a stored.Arrays) {
	if m == nil {
		return
	}
	a["memberships.shape"] = []int64{int64(m.LargeGroups)}
	a["memberships.first"], a["memberships.second"] = m.Small.From, m.Small.To
	a.PutCSR("memberships.edited", m.Edited)
	if name, ok := a.NameOfCSR(m.Large); ok {
		a["memberships.large_is"] = []uint8(name)
	} else {
		a.PutCSR("memberships.large", m.Large)
	}
}

// RestoreMemberships is the inverse of [Memberships.Store], for a graph of n nodes.
func RestoreMemberships(a stored.Arrays, n int) (_ *Memberships, err error) {
	shape := stored.Array[int64](a, "memberships.shape")
	if shape == nil {
		return nil, nil
	}
	small := csr.Pairs{From: stored.Array[uint32](a, "memberships.first"), To: stored.Array[uint32](a, "memberships.second")}
	isNoNode := func(v uint32) bool { return int(v) >= n }
	if shape[0] < 0 || shape[0] >= csr.None-int64(len(small.From)) || len(small.From) != len(small.To) ||
		slices.ContainsFunc(small.From, isNoNode) || slices.ContainsFunc(small.To, isNoNode) {
		return nil, stored.Damaged("memberships")
	}
	m := &Memberships{LargeGroups: int(shape[0]), Small: small}
	large := "memberships.large"
	if name := stored.Array[uint8](a, "memberships.large_is"); name != nil {
		large = string(name)
	}
	if m.Large, err = a.CSR(large, n, m.LargeGroups); err != nil {
		return nil, err
	}
	m.Edited, err = a.CSR("memberships.edited", n, n)
	return m, err
}

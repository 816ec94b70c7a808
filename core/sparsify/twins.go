package sparsify

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/work"
)

// laterTwin is a node with the same groups as a lower one, and so with the same weight to every other node.
//
// A spanning tree prefers each edge of the lower twin to the same edge of the later one. So the later twin is a leaf, and its
// one edge can be found from the lower twin's best, without reading its arcs. One group of a million members is then read once.
type laterTwin struct{ node, first uint32 }

// splitOffTwins returns the later twins, and the other nodes in the order in which to visit them. It finds twins only if the
// groups alone decide the weights.
func (r *rows) splitOffTwins(ctx context.Context) (twins []laterTwin, others []uint32, err error) {
	n := r.nodes.n
	if err := work.Reserve(ctx, 17*int64(n), spanning); err != nil {
		return nil, nil, err
	}
	if c := r.computed; c != nil && c.Valued == nil && c.Groups.Mirrored && r.w.Property.Arcs.Len() == 0 {
		twins = laterTwins(ctx, c.Groups)
	}
	isLater := make([]bool, n)
	for _, t := range twins {
		isLater[t.node] = true
	}
	others = make([]uint32, 0, n-len(twins))
	for i := range n {
		if u := r.nodes.at(i); !isLater[u] {
			others = append(others, u)
		}
	}
	return twins, others, ctx.Err()
}

// laterTwins looks only among the members of large groups, since the others are quick to read. It meets each node in its first
// large group, where its twins are too. It stops early if the context is cancelled.
func laterTwins(ctx context.Context, groups *adjacency.Condensed) (twins []laterTwin) {
	const largeGroup = 32
	met := make([]bool, groups.Real)
	var members []uint32
	for g := uint32(0); int(g) < groups.Virtual && ctx.Err() == nil; g++ {
		if len(groups.Down.Row(g)) < largeGroup {
			continue
		}
		members = members[:0]
		for _, u := range groups.Down.Row(g) {
			if !met[u] {
				met[u] = true
				members = append(members, u)
			}
		}
		byGroups := func(u, v uint32) int { return slices.Compare(groups.Up.Row(u), groups.Up.Row(v)) }
		slices.SortFunc(members, func(u, v uint32) int { return cmp.Or(byGroups(u, v), cmp.Compare(u, v)) })
		var first uint32
		for i, u := range members {
			if i > 0 && byGroups(u, first) == 0 {
				twins = append(twins, laterTwin{node: u, first: first})
			} else {
				first = u
			}
		}
	}
	return twins
}

// joinLeaves gives each later twin its edge. The first twins must have their first shortlists.
func (b *boruvka) joinLeaves(twins []laterTwin) {
	for _, t := range twins {
		list, target := &b.lists[t.first], t.first
		if list.costs[0] < b.sign*b.rows.w.Weight(t.first, t.node) || list.targets[0] < t.first {
			target = list.targets[0]
		}
		b.join(t.node, target)
	}
}

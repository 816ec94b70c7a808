package algo

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/work"
)

// ConnectedComponents labels the weakly connected components 0, 1, ..., largest first.
//
// Everything that a virtual node touches is connected, provided that it lies on a path. So this is union-find over real
// and virtual nodes together, nearly linear in the condensed size.
func ConnectedComponents(ctx context.Context, g *graph.Graph) ([]uint32, error) {
	c, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	parents, err := work.Make[uint32](ctx, c.Real+c.Virtual, "finding components")
	if err != nil {
		return nil, err
	}
	sets := disjointSets(parents)
	for v := range sets {
		sets[v] = uint32(v)
	}
	live, n := c.Live(), uint32(c.Real)
	uniteLive := func(node uint32, virtual []uint32) {
		for _, v := range virtual {
			if live[v] {
				sets.unite(node, n+v)
			}
		}
	}
	for node := range uint32(len(sets)) {
		if node%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if node < n {
			sets.unite(node, c.Direct.Row(node)...)
			if !c.Mirrored {
				uniteLive(node, c.Up.Row(node))
			}
		} else if live[node-n] {
			sets.unite(node, c.Down.Row(node-n)...)
			uniteLive(node, c.Across.Row(node-n))
		}
	}
	labels := make([]uint32, n)
	for u := range n {
		labels[u] = sets.find(u)
	}
	return largestFirst(labels), nil
}

// disjointSets holds each element's parent. The root of a set is its lowest element.
type disjointSets []uint32

func (s disjointSets) find(v uint32) uint32 {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

func (s disjointSets) unite(v uint32, others ...uint32) {
	root := s.find(v)
	for _, w := range others {
		if other := s.find(w); other != root {
			s[max(root, other)], root = min(root, other), min(root, other)
		}
	}
}

// largestFirst renames labels, which must be below len(labels), to 0, 1, ... by falling number of nodes, in place.
// Among equals, the label that appears first comes first.
func largestFirst(labels []uint32) []uint32 {
	sizes := make([]uint32, len(labels))
	var used []uint32
	for _, label := range labels {
		if sizes[label]++; sizes[label] == 1 {
			used = append(used, label)
		}
	}
	slices.SortStableFunc(used, func(a, b uint32) int { return cmp.Compare(sizes[b], sizes[a]) })
	names := sizes
	for name, label := range used {
		names[label] = uint32(name)
	}
	for u, label := range labels {
		labels[u] = names[label]
	}
	return labels
}

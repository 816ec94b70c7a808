// Package twins merges the nodes that an algorithm cannot tell apart, so that it can handle them as one.
//
// Two nodes are twins if they belong to exactly the same groups, have no direct edges, and are neighbours of one another.
// Swapping two twins leaves the graph as it was. A class is a largest set of twins, and a node without a twin is a class
// by itself. Authors 0, 1 and 2 wrote paper P, and 2 and 3 wrote Q:
//
//	Nodes:   P → 0, 1, 2    Q → 2, 3
//	Classes: P → A, B       Q → B, C      where A = {0, 1}, B = {2} and C = {3}
//
// The classes form a condensed graph of their own, with the same groups. An algorithm runs on that graph, counts each
// class as many times as it has nodes, and adds the edges inside a class, which joins every pair of its nodes.
package twins

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// Classes is a graph in which twins are merged. To turn a result per class into one per node, take it at Of.
type Classes struct {
	Out *adjacency.Condensed // the paths from class to class, in one layer
	In  *adjacency.Condensed // the same paths turned round, through the same groups

	Of    []uint32 // per node, its class
	First []uint32 // per class, its lowest node; ascending, except after [Classes.SortedBy]
	Size  []uint32 // per class, its number of nodes
}

// Find returns the classes of g, in time linear in the size of [OneLayer]. It ignores self-loops.
func Find(ctx context.Context, g *graph.Graph) (*Classes, error) {
	paths, err := OneLayer(ctx, g)
	if err != nil {
		return nil, err
	}
	return Merge(ctx, paths, g.Directed, nil)
}

// OneLayer returns the paths of g with at most one virtual node on each.
func OneLayer(ctx context.Context, g *graph.Graph) (*adjacency.Condensed, error) {
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	return paths.Collapse(ctx)
}

// Merge returns the classes of a single-layer graph. If colours is not nil it holds a number for each node, and twins of
// different colours stay in different classes.
func Merge(ctx context.Context, paths *adjacency.Condensed, directed bool, colours []uint32) (_ *Classes, err error) {
	const what = "finding nodes with the same groups"
	defer work.Begin(ctx, what, 0).End()
	if err := work.Reserve(ctx, 28*int64(paths.Real), what); err != nil {
		return nil, err
	}
	c := &Classes{Out: paths, In: paths}
	if directed || paths.Virtual > 0 {
		if c.In, err = paths.Transpose(ctx); err != nil {
			return nil, err
		}
	}
	if err := c.classify(ctx, colours); err != nil {
		return nil, err
	}
	if c.Len() == paths.Real {
		return c, nil
	}
	symmetric := c.In == c.Out
	if c.Out, err = c.betweenClasses(ctx, c.Out); err != nil {
		return nil, err
	}
	if symmetric {
		c.In = c.Out
		return c, nil
	}
	c.In, err = c.betweenClasses(ctx, c.In)
	return c, err
}

// Len returns the number of classes.
func (c *Classes) Len() int { return len(c.First) }

// classify fills in Of, First and Size. While it runs, Out and In are still the paths between nodes.
func (c *Classes) classify(ctx context.Context, colours []uint32) error {
	n := c.Out.Real
	colour := func(u uint32) uint32 {
		if colours == nil {
			return 0
		}
		return colours[u]
	}
	areTwins := func(u, v uint32) bool {
		return colour(u) == colour(v) &&
			slices.Equal(c.Out.Up.Row(u), c.Out.Up.Row(v)) && slices.Equal(c.In.Up.Row(u), c.In.Up.Row(v))
	}
	c.Of = make([]uint32, n)
	table := slices.Repeat([]uint32{graph.None}, 2*n) // a hash table of the first node of each class, with linear probing
	for u := range uint32(n) {
		if u%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		first := u
		if len(c.Out.Direct.Row(u))+len(c.In.Direct.Row(u)) == 0 && c.ReachesItself(u) {
			hash := hashRow(uint64(colour(u)), c.Out.Up.Row(u))
			slot := hashRow(hash, c.In.Up.Row(u)) % uint64(len(table))
			for table[slot] != graph.None && !areTwins(u, table[slot]) {
				slot = (slot + 1) % uint64(len(table))
			}
			if table[slot] == graph.None {
				table[slot] = u
			}
			first = table[slot]
		}
		if first == u {
			c.Of[u] = uint32(c.Len())
			c.First = append(c.First, u)
			c.Size = append(c.Size, 0)
		}
		c.Of[u] = c.Of[first]
		c.Size[c.Of[u]]++
	}
	return nil
}

func hashRow(hash uint64, row []uint32) uint64 {
	for _, v := range row {
		hash = seeded.Hash(hash + uint64(v))
	}
	return seeded.Hash(hash)
}

// betweenClasses turns paths between nodes into paths between classes. The first node of a class stands for it, and the
// other nodes are dropped.
func (c *Classes) betweenClasses(ctx context.Context, paths *adjacency.Condensed) (_ *adjacency.Condensed, err error) {
	appendClasses := func(buffer, nodes []uint32) []uint32 {
		for _, v := range nodes {
			if class := c.Of[v]; c.First[class] == v {
				buffer = append(buffer, class)
			}
		}
		return buffer
	}
	merged := *paths
	merged.Real = c.Len()
	merged.Up, err = csr.Map(ctx, merged.Real, func(u uint32, _ []uint32) []uint32 { return paths.Up.Row(c.First[u]) })
	if err != nil {
		return nil, err
	}
	merged.Direct, err = csr.Map(ctx, merged.Real, func(u uint32, buffer []uint32) []uint32 {
		return appendClasses(buffer, paths.Direct.Row(c.First[u]))
	})
	if err != nil {
		return nil, err
	}
	merged.Down, err = csr.Map(ctx, merged.Virtual, func(g uint32, buffer []uint32) []uint32 {
		return appendClasses(buffer, paths.Down.Row(g))
	})
	return &merged, err
}

// ReachesItself reports whether some group leads from u back to u. That is so for every class of two or more nodes.
func (c *Classes) ReachesItself(u uint32) bool {
	groups := c.Out.Up.Row(u)
	if c.Out.Mirrored {
		return len(groups) > 0
	}
	return slices.ContainsFunc(groups, func(g uint32) bool { return c.In.Up.Has(u, g) })
}

// CountNodes returns how many nodes the given classes hold.
func (c *Classes) CountNodes(classes []uint32) (nodes int64) {
	if c.Len() == len(c.Of) {
		return int64(len(classes))
	}
	for _, v := range classes {
		nodes += int64(c.Size[v])
	}
	return nodes
}

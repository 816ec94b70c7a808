package graph

import (
	"context"

	"graphgen/core/work"
)

// Levels returns each node's distance in arcs from source, or -1 if it is farther than radius or out of reach.
// Duplicate paths do no harm here, so it visits each virtual node once: the time is linear in the condensed size.
func (c *Condensed) Levels(ctx context.Context, source uint32, radius int) ([]int32, error) {
	levels, err := work.Make[int32](ctx, c.Real, "a breadth-first search")
	if err != nil {
		return nil, err
	}
	for v := range levels {
		levels[v] = -1
	}
	reals, virtual := NewNodeSet(c.Real), NewNodeSet(c.Virtual)
	seenReals, seenVirtual := make([]uint64, len(reals.marks)), make([]uint64, len(virtual.marks))
	reals.Add(source)
	for level, nextReal, nextVirtual := 0, 0, 0; nextReal < len(reals.nodes); level++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		frontier := reals.since(nextReal, seenReals)
		nextReal += len(frontier)
		for _, u := range frontier {
			levels[u] = int32(level)
		}
		if level == radius {
			break
		}
		virtual.addRows(c.Up, frontier)
		reals.addRows(c.Direct, frontier)
		for nextVirtual < len(virtual.nodes) {
			layer := virtual.since(nextVirtual, seenVirtual)
			nextVirtual += len(layer)
			reals.addRows(c.Down, layer)
			virtual.addRows(c.Across, layer)
		}
	}
	return levels, nil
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
	return g.Subgraph(ctx, keeping(g.Len(), func(v uint32) bool { return levels[v] >= 0 }).toOld)
}

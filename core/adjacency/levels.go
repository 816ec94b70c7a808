package adjacency

import (
	"context"

	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Levels returns each node's distance in arcs from source, or -1 if it is farther than radius or out of reach.
// Duplicate paths do no harm here, so it visits each virtual node once: the time is linear in the condensed size.
func (c *Condensed) Levels(ctx context.Context, source uint32, radius int) ([]int32, error) {
	levels, err := work.Repeat(ctx, int32(-1), c.Real, "a breadth-first search")
	if err != nil {
		return nil, err
	}
	reals, virtual := indexes.NewSet(c.Real), indexes.NewSet(c.Virtual)
	newReals, newVirtual := indexes.NewAdditions(reals), indexes.NewAdditions(virtual)
	reals.Add(source)
	for level, frontier := 0, newReals.Next(); len(frontier) > 0; level, frontier = level+1, newReals.Next() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, u := range frontier {
			levels[u] = int32(level)
		}
		if level == radius {
			break
		}
		virtual.AddRows(c.Up, frontier)
		reals.AddRows(c.Direct, frontier)
		for layer := newVirtual.Next(); len(layer) > 0; layer = newVirtual.Next() {
			reals.AddRows(c.Down, layer)
			virtual.AddRows(c.Across, layer)
		}
	}
	return levels, nil
}

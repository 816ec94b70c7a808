package dedup

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/internal/bitgrid"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// suitsBits reports whether the groups hold so large a share of the nodes that a bit for each group and node takes at most
// twice the memory of their lists.
func suitsBits(paths *adjacency.Condensed) bool {
	words := int64(paths.Virtual) * int64(work.Ranges(paths.Real, 64))
	return paths.Across.Len() == 0 && words <= int64(paths.Down.Len())
}

// expandByBits returns EXP for a graph that [suitsBits]. A node's row of bits is the OR of its groups' rows.
func expandByBits(ctx context.Context, paths *adjacency.Condensed) (*adjacency.Expanded, error) {
	const grain = 64
	members, err := bitgrid.New(ctx, paths.Virtual, paths.Real)
	if err != nil {
		return nil, err
	}
	if err := work.For(ctx, paths.Virtual, 16*grain, func(lo, hi int) error {
		for g := uint32(lo); g < uint32(hi); g++ {
			members.SetAll(g, paths.Down.Row(g))
		}
		return nil
	}); err != nil {
		return nil, err
	}
	arcs, err := bitgrid.New(ctx, paths.Real, paths.Real)
	if err != nil {
		return nil, err
	}
	if err := work.For(ctx, paths.Real, grain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			arcs.SetAll(u, paths.Direct.Row(u))
			orUntilFull(arcs.Row(u), paths.Real, members, paths.Up.Row(u))
			arcs.Clear(u, u)
		}
		return nil
	}); err != nil {
		return nil, err
	}
	expanded := &adjacency.Expanded{Nodes: paths.Real}
	expanded.Arcs.Offsets, expanded.Arcs.Targets, err = arcs.Lists(ctx)
	return expanded, err
}

// orUntilFull adds the members of the groups to a row, and stops soon after it holds all the nodes.
func orUntilFull(row []uint64, nodes int, members bitgrid.Grid, groups []uint32) {
	const groupsPerCount = 16
	for i, g := range groups {
		simd.Or(row, members.Row(g))
		if (i+1)%groupsPerCount == 0 && simd.Count(row) == nodes {
			return
		}
	}
}

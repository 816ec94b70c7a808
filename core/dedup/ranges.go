package dedup

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/overlay"
	"graphgen/core/internal/ranges"
)

// convertRanges is [Convert] to [Automatic], [CDUP] or [EXP], for a graph that is held as runs. Those are smaller and sum
// faster than anything that could be built from their paths, so they are kept, or else expanded as they are.
func convertRanges(ctx context.Context, g *graph.Graph, runs *ranges.Graph, to Representation) (_ *graph.Graph, err error) {
	parts := g.Parts
	build := Auto
	if to == CDUP {
		build = buildCDUP
	}
	if parts.Adjacency, err = overlay.On(g.Adjacency).Derive(ctx, build); err != nil {
		return nil, err
	}
	if to == EXP || to == Automatic && runs.ExpandsWithin(runs.Stats().Bytes*6/5) {
		expanded, err := adjacency.Expand(ctx, parts.Adjacency)
		if err == nil {
			parts.Adjacency = expanded
		} else if to == EXP || !fault.Is(err, fault.MemoryLimit) {
			return nil, err
		}
	}
	return graph.New(parts), nil
}

package dedup

import (
	"context"
	"sync/atomic"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup/internal/cover"
	"graphgen/core/work"
)

// expandIfSmall returns EXP if that takes no more than so many bytes, and otherwise nil.
func expandIfSmall(ctx context.Context, paths *adjacency.Condensed, bytes int64) (*adjacency.Expanded, error) {
	if paths.Virtual == 0 {
		return adjacency.Expand(ctx, paths)
	}
	maxArcs := (bytes - 8*int64(paths.Real+1)) / 4 // EXP has an offset of 8 bytes for each node, and 4 bytes for each arc
	if atLeast, err := minArcs(ctx, paths); err != nil || atLeast > maxArcs {
		return nil, err
	}
	if isMostlyDuplicates(paths, maxArcs) {
		return expandThroughCover(ctx, paths, maxArcs)
	}
	var arcs atomic.Int64
	err := work.ForWith(ctx, paths.Real, csr.ScanGrain, paths.NewScanner, func(s adjacency.Scanner, lo, hi int) error {
		var found int64
		for u := lo; u < hi && arcs.Load()+found <= maxArcs; u++ {
			found += int64(len(s.Neighbors(uint32(u))))
		}
		arcs.Add(found)
		return nil
	})
	if err != nil || arcs.Load() > maxArcs {
		return nil, err
	}
	return adjacency.Expand(ctx, paths)
}

// isMostlyDuplicates reports whether, to judge by a few nodes, the arcs are not far beyond maxArcs and each has many paths.
// Following the paths is then a slow way to count the arcs.
func isMostlyDuplicates(paths *adjacency.Condensed, maxArcs int64) bool {
	const samples, manyPaths = 16, 3
	scanner, stride := paths.NewScanner(), work.Ranges(paths.Real, samples)
	var followed, arcs int64
	for u := 0; u < paths.Real; u += stride {
		for _, g := range paths.Up.Row(uint32(u)) {
			followed += int64(len(paths.Down.Row(g)))
		}
		arcs += int64(len(scanner.Neighbors(uint32(u))))
	}
	return followed > manyPaths*arcs && arcs*int64(stride) < 2*maxArcs
}

// expandThroughCover is expandIfSmall for a graph whose arcs the cover counts and lists faster than its paths do.
func expandThroughCover(ctx context.Context, paths *adjacency.Condensed, maxArcs int64) (*adjacency.Expanded, error) {
	c, err := cover.Build(ctx, paths)
	if err != nil {
		return nil, err
	}
	degrees, err := adjacency.CountNeighbors(ctx, paths.Real, c.Sum)
	var arcs int64
	for _, degree := range degrees {
		arcs += int64(degree)
	}
	if err != nil || arcs > maxArcs {
		return nil, err
	}
	return adjacency.Expand(ctx, c)
}

// minArcs returns a lower bound on the number of arcs: each node reaches at least the members of its largest group.
func minArcs(ctx context.Context, paths *adjacency.Condensed) (int64, error) {
	return work.Total(ctx, paths.Real, 1<<14, func(lo, hi int) (arcs int64) {
		for u := uint32(lo); u < uint32(hi); u++ {
			largest := len(paths.Direct.Row(u))
			for _, v := range paths.Up.Row(u) {
				largest = max(largest, len(paths.Down.Row(v))-1)
			}
			arcs += int64(largest)
		}
		return arcs
	})
}

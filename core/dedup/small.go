package dedup

import (
	"context"
	"math"
	"sync/atomic"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// expandIfSmall returns EXP if that takes no more than so many bytes, and otherwise nil.
func (a *auto) expandIfSmall(ctx context.Context, bytes int64) (*adjacency.Expanded, error) {
	paths := a.Condensed
	if paths.Virtual == 0 {
		return adjacency.Expand(ctx, paths)
	}
	maxArcs := (bytes - 8*int64(paths.Real+1)) / 4 // EXP has an offset of 8 bytes for each node, and 4 bytes for each arc
	if n := int64(paths.Real); n*(n-1) <= maxArcs {
		return a.expand(ctx)
	}
	atLeast, atMost, err := boundArcs(ctx, paths)
	if err != nil || atLeast > maxArcs {
		return nil, err
	}
	if atMost <= min(maxArcs, mostArcsInOnePass) {
		return expandInOnePass(ctx, paths)
	}
	if isMostlyDuplicates(paths) {
		return a.expandThroughCover(ctx, maxArcs)
	}
	var arcs atomic.Int64
	err = work.ForWith(ctx, paths.Real, csr.ScanGrain, paths.NewScanner, func(s adjacency.Scanner, lo, hi int) error {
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

// mostArcsInOnePass keeps the second copy of [expandInOnePass] within 64 MB.
const mostArcsInOnePass = 1 << 24

// expandInOnePass returns EXP without counting its arcs first. At its peak it holds them twice.
func expandInOnePass(ctx context.Context, paths *adjacency.Condensed) (*adjacency.Expanded, error) {
	arcs, err := csr.Build(ctx, paths.Real, func() csr.RowFunc {
		scanner := adjacency.NewSortedScanner(paths.NewScanner(), paths.Real)
		return func(u uint32, _ []uint32) []uint32 { return scanner.Edges(u, true) }
	})
	return &adjacency.Expanded{Nodes: paths.Real, Arcs: arcs}, err
}

// expand returns EXP by the quickest way, for a graph of so few nodes that its arcs need not be counted first.
func (a *auto) expand(ctx context.Context) (*adjacency.Expanded, error) {
	if suitsBits(a.Condensed) {
		return expandByBits(ctx, a.Condensed)
	}
	if !isMostlyDuplicates(a.Condensed) {
		return adjacency.Expand(ctx, a.Condensed)
	}
	c, err := a.builtCover(ctx)
	if err != nil {
		return nil, err
	}
	return adjacency.Expand(ctx, c)
}

// isMostlyDuplicates reports whether, to judge by a few nodes, each arc has many paths. Following them all is then a slow way
// to count the arcs.
func isMostlyDuplicates(paths *adjacency.Condensed) bool {
	const samples, manyPaths = 16, 3
	scanner := paths.NewScanner()
	followed, arcs := 0, 0
	for u := 0; u < paths.Real && followed < paths.Up.Len()/2; u += work.Ranges(paths.Real, samples) {
		for _, g := range paths.Up.Row(uint32(u)) {
			followed += len(paths.Down.Row(g)) - 1
		}
		arcs += len(scanner.Neighbors(uint32(u)))
	}
	return followed > manyPaths*arcs
}

// expandThroughCover is expandIfSmall for a graph whose arcs the cover counts and lists faster than its paths do. The cover
// is kept, since a graph that is not expanded will probably need it.
func (a *auto) expandThroughCover(ctx context.Context, maxArcs int64) (*adjacency.Expanded, error) {
	if exceeds, err := plainlyExceeds(ctx, a.Condensed, maxArcs); err != nil || exceeds {
		return nil, err
	}
	c, err := a.builtCover(ctx)
	if err != nil {
		return nil, err
	}
	degrees, err := adjacency.CountNeighbors(ctx, a.Real, c.Sum)
	var arcs int64
	for _, degree := range degrees {
		arcs += int64(degree)
	}
	if err != nil || arcs > maxArcs {
		return nil, err
	}
	return adjacency.Expand(ctx, c)
}

// plainlyExceeds reports whether the first few paths of each node already make more than maxArcs arcs.
func plainlyExceeds(ctx context.Context, paths *adjacency.Condensed, maxArcs int64) (bool, error) {
	enough := int(3*maxArcs/int64(paths.Real)) + 1 // paths for each node
	var arcs atomic.Int64
	newSet := func() *indexes.Set { return indexes.NewSet(paths.Real) }
	err := work.ForWith(ctx, paths.Real, csr.ScanGrain, newSet, func(targets *indexes.Set, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi) && arcs.Load() <= maxArcs; u++ {
			targets.Clear()
			targets.Add(u)
			followed := 0
			for groups := paths.Up.Row(u); len(groups) > 0 && followed < enough; groups = groups[1:] {
				targets.Add(paths.Down.Row(groups[0])...)
				followed += len(paths.Down.Row(groups[0]))
			}
			arcs.Add(int64(targets.Len() - 1))
		}
		return nil
	})
	return arcs.Load() > maxArcs, err
}

// boundArcs returns bounds on the number of arcs. Each node reaches at least the members of its largest group, and with one
// layer it has no more arcs than paths.
func boundArcs(ctx context.Context, paths *adjacency.Condensed) (atLeast, atMost int64, err error) {
	var lower, upper atomic.Int64
	err = work.For(ctx, paths.Real, 1<<14, func(lo, hi int) error {
		var least, most int
		for u := uint32(lo); u < uint32(hi); u++ {
			largest := len(paths.Direct.Row(u))
			most += largest
			for _, v := range paths.Up.Row(u) {
				members := len(paths.Down.Row(v))
				largest = max(largest, members-1)
				most += members
			}
			least += largest
			if paths.Mirrored {
				most -= len(paths.Up.Row(u)) // u is a member of each of its groups
			}
		}
		lower.Add(int64(least))
		upper.Add(int64(most))
		return nil
	})
	if paths.Across.Len() > 0 {
		return lower.Load(), math.MaxInt64, err
	}
	return lower.Load(), upper.Load(), err
}

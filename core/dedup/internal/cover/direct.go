package cover

import (
	"context"
	"slices"

	"graphgen/core/internal/indexes"
	"graphgen/core/internal/simd"
	"graphgen/core/internal/tiled"
)

// directEdges returns, for each node, the neighbours that it reaches through no ranked group.
func (r *ranking) directEdges(ctx context.Context) (*tiled.Matrix, error) {
	n := r.paths.Real
	hasExpanded := r.sourcesOfExpanded()
	return tiled.Build(ctx, n, n, func() func(*tiled.Block) {
		f := &directFinder{r: r, found: indexes.NewSet(n), marks: indexes.NewSet(max(n, len(r.virtualNode)))}
		return func(b *tiled.Block) {
			const batch = 64 // how many nodes have their groups prefetched together
			for first := b.First; first < b.End && b.Err() == nil; first += batch {
				f.nodes = f.nodes[:0]
				for u := first; u < min(first+batch, b.End); u++ {
					if hasExpanded.bit(u) == 1 || len(r.paths.Direct.Row(u)) > 0 {
						f.nodes = append(f.nodes, u)
					}
				}
				f.prefetch()
				f.addBatch(b)
			}
		}
	})
}

// sourcesOfExpanded returns the nodes that lead to an expanded group.
func (r *ranking) sourcesOfExpanded() bitSet {
	nodes := make(bitSet, wordsFor(uint32(r.paths.Real)))
	for g := range uint32(r.paths.Virtual) {
		if r.expanded.bit(g) == 1 {
			for _, u := range r.reversed.Down.Row(g) {
				nodes.add(u)
			}
		}
	}
	return nodes
}

// directFinder is one worker's scratch space for directEdges.
type directFinder struct {
	r        *ranking
	found    *indexes.Set // of real nodes
	marks    *indexes.Set // of either real nodes or ranks
	nodes    []uint32     // those of the current batch that may have direct edges
	targets  []uint32     // the candidates of one of those nodes after another
	ends     []int        // for each of the nodes, where its candidates end
	expanded []uint32
}

// addExpanded appends u's groups that have no rank to f.expanded. Its loop has no branch, since a ranked group is simply
// overwritten by the next.
func (f *directFinder) addExpanded(u uint32) {
	groups, k := f.r.paths.Up.Row(u), len(f.expanded)
	list := slices.Grow(f.expanded, len(groups))[:k+len(groups)]
	for _, v := range groups {
		list[k] = v
		k += int(f.r.expanded.bit(v))
	}
	f.expanded = list[:k]
}

// prefetch brings the expanded groups of the batch into the cache.
func (f *directFinder) prefetch() {
	f.expanded = f.expanded[:0]
	for _, u := range f.nodes {
		f.addExpanded(u)
	}
	f.r.paths.Down.Prefetch(f.expanded)
}

// addBatch adds the direct edges of the batch. It finds all the candidates first, so that their groups are on their way to
// the cache by the time that they are tested.
func (f *directFinder) addBatch(b *tiled.Block) {
	const mostHeld = 1 << 12
	for nodes := f.nodes; len(nodes) > 0; nodes = nodes[len(f.ends):] {
		f.targets, f.ends = f.targets[:0], f.ends[:0]
		for len(f.ends) < len(nodes) && len(f.targets) < mostHeld {
			u := nodes[len(f.ends)]
			candidates := f.candidates(u)
			if len(f.r.sourceOf.Row(u)) > 0 {
				simd.PrefetchAt(f.r.memberOf.Offsets, candidates)
			}
			f.targets = append(f.targets, candidates...)
			f.ends = append(f.ends, len(f.targets))
		}
		start := 0
		for i, end := range f.ends {
			b.Add(nodes[i], f.outsideRankedGroups(nodes[i], f.targets[start:end])...)
			start = end
		}
	}
}

// candidates returns the nodes that u reaches directly or through an expanded group.
func (f *directFinder) candidates(u uint32) []uint32 {
	paths := f.r.paths
	f.found.Clear()
	f.found.Add(u)
	f.found.Add(paths.Direct.Row(u)...)
	f.expanded = f.expanded[:0]
	f.addExpanded(u)
	for _, v := range f.expanded {
		f.found.Add(paths.Down.Row(v)...)
	}
	return f.found.Nodes()[1:] // without u
}

// outsideRankedGroups returns those of the targets that no ranked group of u holds. It overwrites the slice.
//
// There are two ways to tell, and it takes the one that looks cheaper. It can mark the members of u's groups, and test
// each target. Or it can mark the groups themselves, and look through each target's groups.
func (f *directFinder) outsideRankedGroups(u uint32, targets []uint32) []uint32 {
	const marksPerLookup = 8 // looking through one target's groups takes about as long as marking this many members
	r := f.r
	ranks := r.sourceOf.Row(u)
	if len(targets) == 0 || len(ranks) == 0 {
		return targets
	}
	members := 0
	for _, rank := range ranks {
		members += r.firstMember[rank+1] - r.firstMember[rank]
	}
	f.marks.Clear()
	isInside := f.marks.Has
	if members <= marksPerLookup*len(targets) {
		for _, rank := range ranks {
			f.marks.Add(r.members(rank)...)
		}
	} else {
		f.marks.Add(ranks...)
		r.memberOf.Prefetch(targets)
		isInside = func(v uint32) bool { return slices.ContainsFunc(r.memberOf.Row(v), f.marks.Has) }
	}
	kept := 0
	for _, v := range targets {
		if !isInside(v) {
			targets[kept] = v
			kept++
		}
	}
	return targets[:kept]
}

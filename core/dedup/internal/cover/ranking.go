package cover

import (
	"cmp"
	"context"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const (
	// A group is expanded unless it stands for more than this many arcs for each edge that it has. For a clique, that means
	// more than six members.
	minArcsPerEdge = 3

	// A group is also expanded if finding its nodes' earlier groups would take more than this many reads for each of its
	// arcs. That keeps the build from taking quadratic time over nodes that are in very many groups.
	maxReadsPerArc = 4

	// Bitmaps are quicker to sum than recipes, but their size is the square of a group's classes. So they are kept up to a
	// width at which they are sure to fit in maxBitmapBytes, and in any case up to alwaysNarrow classes.
	maxBitmapBytes = 320 << 20
	alwaysNarrow   = 512
)

// ranking is the groups that the cover does not expand, largest first.
type ranking struct {
	paths    *adjacency.Condensed
	reversed *adjacency.Condensed // the same groups, from their members to their sources

	virtualNode []uint32 // for each rank, the group's number in paths
	firstMember []int    // for each rank, how many members the earlier groups have; one more entry holds the total

	narrowClasses int // a group with more classes on either side is wide

	expanded bitSet   // the virtual nodes that have no rank
	rank     []uint32 // for each of the other virtual nodes

	sourceOf, memberOf csr.Relation // for each real node, the ranks of the groups that it is a source of, and a member of
}

// rankGroups ranks the groups that are large and not too costly.
func rankGroups(ctx context.Context, paths, reversed *adjacency.Condensed, s settings) (*ranking, error) {
	if err := work.Reserve(ctx, 12*int64(paths.Virtual)+4*int64(paths.Real), building); err != nil {
		return nil, err
	}
	r := &ranking{paths: paths, reversed: reversed}
	r.assignRanks(r.largeGroups(s.arcsPerEdge))
	r.narrowClasses = r.widestWithin(s.bitmapBytes)
	return r, nil
}

// listRanks fills sourceOf and memberOf.
func (r *ranking) listRanks(ctx context.Context) (err error) {
	if r.sourceOf, err = r.toRanks(ctx, r.paths.Up); err != nil {
		return err
	}
	r.memberOf = r.sourceOf
	if !r.paths.Mirrored {
		r.memberOf, err = r.toRanks(ctx, r.reversed.Up)
	}
	return err
}

type sizedGroup struct{ virtualNode, members uint32 }

// largeGroups returns the groups that stand for more than arcsPerEdge arcs for each of their edges, largest first.
func (r *ranking) largeGroups(arcsPerEdge int) (groups []sizedGroup) {
	for v := range uint32(r.paths.Virtual) {
		sources, members := len(r.reversed.Down.Row(v)), len(r.paths.Down.Row(v))
		if isLarge(sources, members, arcsPerEdge) {
			groups = append(groups, sizedGroup{v, uint32(members)})
		}
	}
	sortByRank(groups)
	return groups
}

// isLarge reports whether a group stands for more than arcsPerEdge arcs for each of its edges.
func isLarge(sources, members, arcsPerEdge int) bool {
	return sources*members > arcsPerEdge*(sources+members)
}

func sortByRank(groups []sizedGroup) {
	slices.SortFunc(groups, func(a, b sizedGroup) int {
		return cmp.Or(cmp.Compare(b.members, a.members), cmp.Compare(a.virtualNode, b.virtualNode))
	})
}

// assignRanks gives the next rank to each of the groups in turn, unless it would take too many reads.
func (r *ranking) assignRanks(groups []sizedGroup) {
	r.expanded = slices.Repeat(bitSet{math.MaxUint64}, wordsFor(uint32(r.paths.Virtual)))
	r.rank = make([]uint32, r.paths.Virtual)
	r.firstMember = []int{0}
	earlierGroups := make([]uint32, r.paths.Real) // for each node, how many it has so far
	for i, g := range groups {
		if i+1 < len(groups) {
			simd.PrefetchAt(earlierGroups, r.paths.Down.Row(groups[i+1].virtualNode))
		}
		members, sources := r.paths.Down.Row(g.virtualNode), r.reversed.Down.Row(g.virtualNode)
		sides := [][]uint32{members, sources}
		allowed := maxReadsPerArc * len(members) * len(sources)
		if r.paths.Mirrored { // the two sides are the same, and are read once
			sides = sides[:1]
			allowed /= 2
		}
		reads := 0
		for _, side := range sides {
			for _, u := range side {
				reads += int(earlierGroups[u])
			}
		}
		if reads > allowed {
			continue
		}
		rank := len(r.virtualNode)
		r.rank[g.virtualNode] = uint32(rank)
		r.expanded.remove(g.virtualNode)
		r.virtualNode = append(r.virtualNode, g.virtualNode)
		r.firstMember = append(r.firstMember, r.firstMember[rank]+len(members))
		for _, side := range sides {
			for _, u := range side {
				earlierGroups[u]++
			}
		}
	}
}

// widestWithin returns how many classes a group may have, for the bitmaps of all such groups to fit in so many bytes. It
// leaves out the groups that are narrow anyway.
func (r *ranking) widestWithin(bytes int64) int {
	fits := func(classes int) bool {
		var bits int64
		for _, v := range r.virtualNode {
			members := len(r.paths.Down.Row(v))
			if members <= alwaysNarrow {
				break
			}
			bits += int64(min(members, classes) * min(len(r.reversed.Down.Row(v)), classes))
		}
		return bits/8 <= bytes
	}
	classes := alwaysNarrow
	for classes < 1<<15 && fits(2*classes) {
		classes *= 2
	}
	return classes
}

// toRanks turns each real node's list of virtual nodes into a list of ranks, which leaves out the expanded groups.
func (r *ranking) toRanks(ctx context.Context, groups csr.Relation) (csr.Relation, error) {
	return csr.Map(ctx, r.paths.Real, func(u uint32, ranks []uint32) []uint32 {
		for _, v := range groups.Row(u) {
			if r.expanded.bit(v) == 0 {
				ranks = append(ranks, r.rank[v])
			}
		}
		slices.Sort(ranks)
		return ranks
	})
}

// members returns the members of the group with the given rank.
func (r *ranking) members(rank uint32) []uint32 { return r.paths.Down.Row(r.virtualNode[rank]) }

// firstMembers returns as many of a group's members as are worth prefetching, or none if there is no such rank.
func (r *ranking) firstMembers(rank uint32) []uint32 {
	if int(rank) >= len(r.virtualNode) {
		return nil
	}
	members := r.members(rank)
	return members[:min(len(members), 1024)]
}

package cover

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/work"
)

const (
	// A group is expanded unless it has this many arcs per stored edge, which for a clique means over six members.
	arcsPerEdge = 3
	// It is also expanded if looking through its members' earlier groups takes over this many moves per arc.
	// That keeps the build from going quadratic in nodes that belong to very many groups.
	movesPerArc = 4
)

// ranking is the groups that the cover keeps, largest first. A group's rank is its place among them.
type ranking struct {
	paths    *graph.Condensed
	sources  graph.CSR // the transpose of paths.Up
	virtual  []uint32  // by rank
	rank     []uint32  // by virtual node; graph.None if it is expanded
	up, into graph.CSR // per node, the ranks of the groups that it is a source of, and a member of
}

func rankGroups(ctx context.Context, paths *graph.Condensed) (r *ranking, err error) {
	if err := work.Reserve(ctx, 12*int64(paths.Virtual)+4*int64(paths.Real), building); err != nil {
		return nil, err
	}
	r = &ranking{paths: paths, sources: paths.Down}
	if !paths.Mirrored {
		if r.sources, err = paths.Up.Transpose(ctx, paths.Virtual); err != nil {
			return nil, err
		}
	}
	r.choose()
	if r.up, err = r.ranksOf(ctx, paths.Up); err != nil || paths.Mirrored {
		r.into = r.up
		return r, err
	}
	into, err := paths.Down.Transpose(ctx, paths.Real)
	if err == nil {
		r.into, err = r.ranksOf(ctx, into)
	}
	return r, err
}

func (r *ranking) choose() {
	type sized struct{ virtual, members uint32 }
	var candidates []sized
	for v := range uint32(r.paths.Virtual) {
		if in, out := len(r.sources.Row(v)), len(r.paths.Down.Row(v)); in*out > arcsPerEdge*(in+out) {
			candidates = append(candidates, sized{v, uint32(out)})
		}
	}
	slices.SortFunc(candidates, func(a, b sized) int {
		return cmp.Or(cmp.Compare(b.members, a.members), cmp.Compare(a.virtual, b.virtual))
	})
	r.rank = slices.Repeat([]uint32{graph.None}, r.paths.Virtual)
	earlier := make([]uint32, r.paths.Real)
	for _, g := range candidates {
		sides := [][]uint32{r.paths.Down.Row(g.virtual), r.sources.Row(g.virtual)}
		allowed := movesPerArc * len(sides[0]) * len(sides[1])
		if r.paths.Mirrored {
			sides, allowed = sides[:1], allowed/2
		}
		for _, side := range sides {
			for _, u := range side {
				allowed -= int(earlier[u])
			}
		}
		if allowed < 0 {
			continue
		}
		r.rank[g.virtual], r.virtual = uint32(len(r.virtual)), append(r.virtual, g.virtual)
		for _, side := range sides {
			for _, u := range side {
				earlier[u]++
			}
		}
	}
}

func (r *ranking) ranksOf(ctx context.Context, groups graph.CSR) (graph.CSR, error) {
	return graph.MapCSR(ctx, r.paths.Real, func(u uint32, ranks []uint32) []uint32 {
		for _, v := range groups.Row(u) {
			if rank := r.rank[v]; rank != graph.None {
				ranks = append(ranks, rank)
			}
		}
		slices.Sort(ranks)
		return ranks
	})
}

// directEdges returns, for each node, the neighbours with which it shares no ranked group.
func (r *ranking) directEdges(ctx context.Context) (graph.CSR, error) {
	paths := r.paths
	return graph.BuildCSR(ctx, paths.Real, func() graph.RowFunc {
		found, others := graph.NewNodeSet(paths.Real), graph.NewNodeSet(max(paths.Real, len(r.virtual)))
		return func(u uint32, _ []uint32) []uint32 {
			found.Clear()
			found.Add(u)
			found.Add(paths.Direct.Row(u)...)
			for _, v := range paths.Up.Row(u) {
				if r.rank[v] == graph.None {
					found.Add(paths.Down.Row(v)...)
				}
			}
			if len(found.Nodes()) == 1 || len(r.up.Row(u)) == 0 {
				return found.Nodes()[1:]
			}
			return r.uncovered(u, found.Nodes()[1:], others)
		}
	})
}

// uncovered returns those of targets that no ranked group of u holds. It marks either the members of those groups or
// the groups themselves, whichever looks cheaper.
func (r *ranking) uncovered(u uint32, targets []uint32, marks *graph.NodeSet) []uint32 {
	const marksPerLookup = 16 // a target's groups are a cache miss away
	ranks, members := r.up.Row(u), 0
	for _, rank := range ranks {
		members += len(r.paths.Down.Row(r.virtual[rank]))
	}
	marks.Clear()
	covered := marks.Has
	if members <= marksPerLookup*len(targets) {
		for _, rank := range ranks {
			marks.Add(r.paths.Down.Row(r.virtual[rank])...)
		}
	} else {
		marks.Add(ranks...)
		covered = func(v uint32) bool { return slices.ContainsFunc(r.into.Row(v), marks.Has) }
	}
	kept := 0
	for i, v := range targets {
		if !covered(v) { // swapped, not overwritten: the set that lent targets clears its marks by them
			targets[i], targets[kept] = targets[kept], v
			kept++
		}
	}
	return targets[:kept]
}

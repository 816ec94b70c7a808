package sampling

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
)

// arcs is a graph without its weights: the table in which every path weighs 1, and the means to tell which paths repeat an arc.
type arcs struct {
	*table
	g        *graph.Graph
	memberOf csr.Relation // for each node, the groups that lead to it

	isMirrored bool // memberOf is the table's own up
}

type arcsKey struct{}

// arcsOf returns the arcs of g, which keeps them.
func arcsOf(ctx context.Context, g *graph.Graph) (*arcs, error) {
	return graph.Kept(ctx, g, arcsKey{}, func() (*arcs, error) {
		paths, err := g.Adjacency.Paths(ctx)
		if err == nil && paths.Across.Len() > 0 {
			paths, err = paths.Collapse(ctx)
		}
		if err != nil {
			return nil, err
		}
		a := &arcs{g: g, isMirrored: paths.Mirrored}
		if a.memberOf, err = groupsOfMembers(ctx, paths); err != nil {
			return nil, err
		}
		a.table, err = newTable(ctx, paths, nil, nil)
		return a, err
	})
}

func groupsOfMembers(ctx context.Context, paths *adjacency.Condensed) (csr.Relation, error) {
	if paths.Mirrored {
		return paths.Up, nil
	}
	return paths.Down.Transpose(ctx, paths.Real)
}

// paths returns how many paths start at u, which is about what it costs to list its neighbours.
func (a *arcs) paths(u uint32) float64 { return a.up.total(u) + a.direct.total(u) }

// has reports whether the graph has an arc, which may be a self-loop.
func (a *arcs) has(u, v uint32) bool {
	if u == v {
		return a.g.HasLoop(u)
	}
	return a.direct.Has(u, v) || countShared(a.up.Row(u), a.memberOf.Row(v), 1) > 0
}

// isFirstPath reports whether the path from u to v through an entry of a.up is their first. A direct edge comes before any group.
func (a *arcs) isFirstPath(u, v uint32, entry int64) bool {
	earlier := a.up.Targets[a.up.Offsets[u]:entry]
	return (a.direct.Len() == 0 || !a.direct.Has(u, v)) && (len(earlier) == 0 || countShared(earlier, a.memberOf.Row(v), 1) == 0)
}

// countShared returns how many entries two ascending lists have in common, but stops at enough.
func countShared(a, b []uint32, enough int) (count int) {
	const lopsided = 16 // from this ratio of lengths on, searching the longer list beats reading it
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(b) > lopsided*len(a) {
		for i := 0; i < len(a) && count < enough; i++ {
			at, found := slices.BinarySearch(b, a[i])
			count += oneIf(found)
			b = b[at:]
		}
		return count
	}
	for i, j := 0, 0; i < len(a) && j < len(b) && count < enough; {
		x, y := a[i], b[j]
		count += oneIf(x == y)
		i += oneIf(x <= y)
		j += oneIf(y <= x)
	}
	return count
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

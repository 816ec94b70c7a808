package eccentric

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/work"
)

// fringe gives upper bounds where the distances are short, and d + e(s) is nearly always too high by one (Li and others, 2022).
//
// It has one central node, the hub, and lists the nodes by falling distance from it. Once the first of those have been searched
// from, every node v knows its distance to them, and that is in its lower bound. Any other node is at most as far from the hub
// as the next on the list. So e(v) is its lower bound, unless the way through the hub to that next node is longer.
type fringe struct {
	toHub, fromHub []float64 // per node
	waiting        []uint32  // the nodes that have not yet narrowed the bounds, farthest first
}

// newFringe takes as its hub the most central node that has been searched from.
func (b *Bounds) newFringe(ctx context.Context) (f *fringe, err error) {
	n := len(b.searched)
	if err := work.Reserve(ctx, 24*int64(n), measuring); err != nil {
		return nil, err
	}
	searched := slices.DeleteFunc(vector.Sequence(n), func(v uint32) bool { return !b.searched[v] })
	f = &fringe{waiting: vector.Sequence(n)}
	if f.fromHub, f.toHub, err = b.searcher.distances(ctx, slices.MinFunc(searched, b.moreCentral)); err != nil {
		return nil, err
	}
	slices.SortFunc(f.waiting, func(u, v uint32) int { return cmp.Compare(f.fromHub[v], f.fromHub[u]) })
	return f, ctx.Err()
}

// reachAfter returns the farthest that a node could be from the hub, if the given number of waiting nodes had been searched from.
func (f *fringe) reachAfter(searches int) float64 {
	if searches >= len(f.waiting) {
		return 0
	}
	return f.fromHub[f.waiting[searches]]
}

// pays reports whether some number of searches from the fringe, of size or more, is sure to close several open nodes each.
// It must look beyond one round, since no bound falls until all the nodes at one distance are done.
func (f *fringe) pays(b *Bounds, open []uint32, size int) bool {
	const closedPerSearch = 3
	for searches := size; closedPerSearch*searches <= len(open); searches *= 2 {
		reach, closed := f.reachAfter(searches), 0
		for _, v := range open {
			if f.toHub[v]+reach <= b.lower[v] {
				closed++
			}
		}
		if closed >= closedPerSearch*searches {
			return true
		}
	}
	return false
}

// next returns the sources for a round.
func (f *fringe) next(size int) []uint32 { return f.waiting[:min(size, len(f.waiting))] }

// narrow lowers the upper bounds of the open nodes, after a round.
func (f *fringe) narrow(b *Bounds, open []uint32) {
	f.waiting = slices.DeleteFunc(f.waiting, func(v uint32) bool { return b.narrowedFrom[v] })
	reach := f.reachAfter(0)
	for _, v := range open {
		if !b.exact[v] {
			b.upper[v] = min(b.upper[v], max(b.lower[v], f.toHub[v]+reach))
		}
	}
}

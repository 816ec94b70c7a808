package distinct

import (
	"context"
	"slices"

	"graphgen/core/internal/order"
)

// overlaps counts, for the virtual node being added, the sources that it shares with each one added before.
type overlaps struct {
	shared []int
	source []uint32 // one of those sources
}

// virtualFirst adds the virtual nodes one at a time to a graph without duplicates. Whether two of them both lead some
// source to a target r has no bearing on any other target, so it settles one target at a time: resolve gets the earlier
// virtual nodes that duplicate v at r, and must remove r from v or from all of them.
func (d *draft) virtualFirst(ctx context.Context, o order.Order, resolve func(v, r uint32, rivals []uint32, shared []int)) error {
	added := make([]bool, len(d.out))
	with := overlaps{shared: make([]int, len(d.out)), source: make([]uint32, len(d.out))}
	var rivals, targets []uint32
	return inTurn(ctx, o.Of(len(d.out), func(v uint32) int { return len(d.in[v]) + len(d.out[v]) }), func(v uint32) error {
		for _, u := range d.in[v] {
			for _, w := range d.up[u] {
				with.shared[w], with.source[w] = with.shared[w]+1, u
			}
		}
		targets = append(targets[:0], d.out[v]...)
		for _, r := range targets {
			rivals = rivals[:0]
			for _, w := range d.into[r] {
				if added[w] && with.duplicates(w, r) {
					rivals = append(rivals, w)
				}
			}
			if len(rivals) > 0 {
				resolve(v, r, rivals, with.shared)
			}
		}
		for _, u := range d.in[v] {
			for _, w := range d.up[u] {
				with.shared[w] = 0
			}
		}
		added[v] = true
		return nil
	})
}

// duplicates reports whether a shared source other than r exists. A path from r to itself is no edge.
func (o overlaps) duplicates(w, r uint32) bool {
	return o.shared[w] > 1 || o.shared[w] == 1 && o.source[w] != r
}

// naiveVirtualFirst takes the rivals as they come, and removes the target from whichever has the lower in-degree.
func (d *draft) naiveVirtualFirst(ctx context.Context, o order.Order) error {
	return d.virtualFirst(ctx, o, func(v, r uint32, rivals []uint32, _ []int) {
		for _, w := range rivals {
			loser := d.cheaper(v, w)
			if d.removeTarget(loser, r); loser == v {
				return
			}
		}
	})
}

// greedyVirtualFirst makes the removal with the highest ratio of benefit to cost, until no duplicate is left.
// The benefit is how many overlaps it ends: all of them if the target leaves v, and one if it leaves a rival.
// The cost is how many sources then need a direct edge. The rivals do not duplicate each other, so the sources that
// they share with v are apart, and simply add up.
func (d *draft) greedyVirtualFirst(ctx context.Context, o order.Order) error {
	return d.virtualFirst(ctx, o, func(v, r uint32, rivals []uint32, shared []int) {
		rivalCost := func(w uint32) int { return len(d.in[w]) - shared[w] }
		slices.SortStableFunc(rivals, func(a, b uint32) int { return rivalCost(a) - rivalCost(b) })
		_, isSource := slices.BinarySearch(d.in[v], r)
		others := func(w uint32) int { // the shared sources but r
			if _, both := slices.BinarySearch(d.in[w], r); both && isSource {
				return shared[w] - 1
			}
			return shared[w]
		}
		ownCost := len(d.in[v])
		if isSource {
			ownCost--
		}
		for _, w := range rivals {
			ownCost -= others(w)
		}
		for i, w := range rivals {
			if benefit := len(rivals) - i; benefit*rivalCost(w) >= ownCost {
				d.removeTarget(v, r)
				return
			}
			d.removeTarget(w, r)
			ownCost += others(w)
		}
	})
}

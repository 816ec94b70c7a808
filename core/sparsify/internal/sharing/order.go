package sharing

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// Nearby returns the nodes of a single-layer graph in an order in which successive nodes have many of the same neighbours.
// A loop in that order finds most of its counters in the processor's cache, and so runs several times faster.
//
// It puts together the nodes that have the same largest group.
func Nearby(ctx context.Context, groups *adjacency.Condensed) ([]uint32, error) {
	const what = "ordering nodes by their groups"
	homes, err := work.Make[uint32](ctx, groups.Real, what) // the largest group plus one, or 0 for none
	if err != nil {
		return nil, err
	}
	err = work.For(ctx, groups.Real, csr.RowGrain, func(lo, hi int) error {
		for u := lo; u < hi; u++ {
			var largest int
			for _, g := range groups.Up.Row(uint32(u)) {
				if size := len(groups.Down.Row(g)); size > largest {
					largest, homes[u] = size, g+1
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return sortBy(ctx, homes, func(i int) uint32 { return uint32(i) })
}

// sortBy returns all the nodes in the order of their keys. Those with the same key stay in the order in which nodeAt gives
// them. It is a counting sort.
func sortBy(ctx context.Context, keys []uint32, nodeAt func(i int) uint32) ([]uint32, error) {
	const what = "sorting nodes"
	var highest uint32
	for _, key := range keys {
		highest = max(highest, key)
	}
	next, err := work.Make[uint32](ctx, int(highest)+1, what) // by key: how many nodes, and then the next free place
	if err != nil {
		return nil, err
	}
	sorted, err := work.Make[uint32](ctx, len(keys), what)
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		next[key]++
	}
	var place uint32
	for key, nodes := range next {
		next[key] = place
		place += nodes
	}
	for i := range keys {
		v := nodeAt(i)
		sorted[next[keys[v]]] = v
		next[keys[v]]++
	}
	return sorted, nil
}

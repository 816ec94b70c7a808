// Package sharing counts the groups that nodes share, for methods whose answer depends only on that count and on each
// node's own number of groups.
//
// A node's size is its number of groups, and a class is all the nodes of one size. The nodes are ranked by size, and
// each group lists its members by rank:
//
//	Groups by node:  P → 0, 1, 2    Q → 0, 1, 3    R → 0, 4
//	Nodes by rank:   2, 3, 4 (size 1), 1 (size 2), 0 (size 3)
//	Groups by rank:  P → 0, 3, 4    Q → 1, 3, 4    R → 2, 4
//
// The members up to any size are then the start of each list, so a bound on the size ends a scan early. Within a class
// the nodes are in the order of [Nearby], so the counters of one group's members lie close together in memory.
package sharing

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

const ranking = "ranking nodes by their number of groups"

// Ranking is a single-layer graph with its targets in order of size.
type Ranking struct {
	Up      csr.Relation // from a node, by its index, to its groups
	Members csr.Relation // from a group to the ranks of its members

	Rank  []uint32 // by node
	Node  []uint32 // by rank
	Class []uint32 // by rank

	Size  []uint32 // by class, ascending
	First []uint32 // by class, its lowest rank; one more entry holds the number of nodes

	popular popular
}

// Rank ranks the nodes of a single-layer graph by the given sizes. If those are nil, it counts the groups that lead to
// each node. Nearby is what [Nearby] returned. It also asks the budget for one [Counter] per thread.
func Rank(ctx context.Context, groups *adjacency.Condensed, sizes, nearby []uint32) (_ *Ranking, err error) {
	defer work.Begin(ctx, ranking, 0).End()
	n := groups.Real
	if err := work.Reserve(ctx, int64(n)*int64(12+8*work.Threads(ctx)), ranking); err != nil {
		return nil, err
	}
	if sizes == nil {
		sizes = countGroups(groups)
	}
	r := &Ranking{Up: groups.Up, Rank: make([]uint32, n), Class: make([]uint32, n), popular: popular{first: uint32(n)}}
	if r.Node, err = sortBy(ctx, sizes, func(i int) uint32 { return nearby[i] }); err != nil {
		return nil, err
	}
	for rank, v := range r.Node {
		if rank == 0 || sizes[v] != r.Size[len(r.Size)-1] {
			r.Size = append(r.Size, sizes[v])
			r.First = append(r.First, uint32(rank))
		}
		r.Rank[v], r.Class[rank] = uint32(rank), uint32(len(r.Size)-1)
	}
	r.First = append(r.First, uint32(n))
	if groups.Mirrored {
		var byRank csr.Relation
		if byRank, err = csr.Map(ctx, n, func(rank uint32, _ []uint32) []uint32 { return r.Up.Row(r.Node[rank]) }); err != nil {
			return nil, err
		}
		if r.Members, err = byRank.Transpose(ctx, groups.Virtual); err != nil {
			return nil, err
		}
		r.popular, err = r.findPopular(ctx)
		return r, err
	}
	r.Members, err = csr.Map(ctx, groups.Virtual, func(g uint32, ranks []uint32) []uint32 {
		for _, v := range groups.Down.Row(g) {
			ranks = append(ranks, r.Rank[v])
		}
		slices.Sort(ranks)
		return ranks
	})
	return r, err
}

func countGroups(groups *adjacency.Condensed) []uint32 {
	sizes := make([]uint32, groups.Real)
	if groups.Mirrored {
		for v := range sizes {
			sizes[v] = uint32(len(groups.Up.Row(uint32(v))))
		}
		return sizes
	}
	for _, v := range groups.Down.Targets {
		sizes[v]++
	}
	return sizes
}

// Len returns the number of nodes.
func (r *Ranking) Len() uint32 { return uint32(len(r.Node)) }

// ClassOf returns the class of a node that is given by its index.
func (r *Ranking) ClassOf(u uint32) uint32 { return r.Class[r.Rank[u]] }

// Shared returns how many groups two nodes share, which are given by their indexes.
func (r *Ranking) Shared(u, v uint32) (count uint32) {
	for _, g := range r.Up.Row(u) {
		if r.Members.Has(g, r.Rank[v]) {
			count++
		}
	}
	return count
}

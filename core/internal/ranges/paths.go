package ranges

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Paths returns an ordinary condensed graph with the same arcs. Its virtual nodes are blocks of 4, 8, 16 or more positions,
// each of which starts at a multiple of its size. A node points to the blocks that make up its runs, and has direct edges
// for the few positions left at their ends. The run 3-17 becomes 3, the blocks 4-7 and 8-15, then 16 and 17.
//
// With runs of k positions that is about 2 log k entries for each row. A block lists its own members, where it could
// point to its halves. That doubles the entries, but leaves one layer, which is what deduplication and most algorithms
// would otherwise have to make first.
func (r *Runs) Paths(ctx context.Context) (*adjacency.Condensed, error) {
	defer work.Begin(ctx, "covering ranges with virtual nodes", 0).End()
	b, err := r.usedBlocks(ctx)
	if err != nil {
		return nil, err
	}
	n := r.nodes()
	c := &adjacency.Condensed{Real: n, Virtual: b.count, Distinct: r.targets() == len(r.order)}
	if c.Down, err = b.members(ctx, r.order); err != nil {
		return nil, err
	}
	if c.Up, err = csr.Map(ctx, n, func(u uint32, buffer []uint32) []uint32 {
		for _, run := range r.of(u) {
			eachBlock(run, func(level int, block uint32) {
				if level >= lowestLevel {
					buffer = append(buffer, b.at(level, block))
				}
			})
		}
		return csr.SortedSet(buffer)
	}); err != nil {
		return nil, err
	}
	c.Direct, err = csr.Map(ctx, n, func(u uint32, buffer []uint32) []uint32 {
		for _, run := range r.of(u) {
			eachBlock(run, func(level int, block uint32) {
				if level < lowestLevel {
					buffer = append(buffer, r.order[block<<level:(block+1)<<level]...)
				}
			})
		}
		return indexes.Without(csr.SortedSet(buffer), u)
	})
	return c, err
}

// outline returns a condensed graph with other arcs but the same connected components. Runs that overlap connect all
// their nodes, so one virtual node stands for each stretch of them.
func (r *Runs) outline(ctx context.Context) (*adjacency.Condensed, error) {
	stretchOf, stretches, err := r.stretches(ctx)
	if err != nil {
		return nil, err
	}
	c := &adjacency.Condensed{Real: r.nodes(), Virtual: stretches}
	if c.Down, err = csr.New(ctx, stretches, csr.Pairs{From: stretchOf, To: r.order}); err != nil {
		return nil, err
	}
	c.Up, err = csr.Map(ctx, r.nodes(), func(u uint32, buffer []uint32) []uint32 {
		for _, run := range r.of(u) {
			buffer = append(buffer, stretchOf[run.lo])
		}
		return slices.Compact(buffer)
	})
	return c, err
}

package ranges

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// lowestLevel is the level of the smallest block that is worth a virtual node.
const lowestLevel = 2

// blocks numbers the virtual nodes of [Runs.Paths]. Block b of level l is the 2^l positions from b × 2^l on.
type blocks struct {
	firstOfLevel []int    // where each level starts in virtual
	virtual      []uint32 // for each block its virtual node, or None if no run uses it
	count        int      // of virtual nodes
}

// eachBlock calls visit for the fewest blocks that make up a run, of which at most two have the same level.
func eachBlock(r run, visit func(level int, block uint32)) {
	for lo := r.lo; lo < r.hi; {
		level := min(bits.TrailingZeros32(lo), bits.Len32(r.hi-lo)-1)
		visit(level, lo>>level)
		lo += 1 << level
	}
}

func (r *Runs) usedBlocks(ctx context.Context) (b blocks, err error) {
	var longest uint32
	for _, run := range r.runs {
		longest = max(longest, run.hi-run.lo)
	}
	b.firstOfLevel = make([]int, bits.Len32(longest))
	var total int
	for level := lowestLevel; level < len(b.firstOfLevel); level++ {
		b.firstOfLevel[level] = total
		total += len(r.order)>>level + 1
	}
	if b.virtual, err = work.Make[uint32](ctx, total, storingRuns); err != nil {
		return b, err
	}
	for batch := range slices.Chunk(r.runs, pieceRows) {
		if err := ctx.Err(); err != nil {
			return b, err
		}
		for _, run := range batch {
			eachBlock(run, func(level int, block uint32) {
				if level >= lowestLevel {
					b.virtual[b.firstOfLevel[level]+int(block)] = 1
				}
			})
		}
	}
	for i, used := range b.virtual {
		b.virtual[i] = csr.None
		if used == 1 {
			b.virtual[i] = uint32(b.count)
			b.count++
		}
	}
	return b, nil
}

func (b blocks) at(level int, block uint32) uint32 {
	return b.virtual[b.firstOfLevel[level]+int(block)]
}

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
	memberships, err := csr.Map(ctx, n, func(v uint32, buffer []uint32) []uint32 {
		for level := lowestLevel; level < len(b.firstOfLevel); level++ {
			for _, p := range r.positions().Row(v) {
				if virtual := b.at(level, p>>level); virtual != csr.None {
					buffer = append(buffer, virtual)
				}
			}
		}
		return slices.Compact(buffer)
	})
	if err != nil {
		return nil, err
	}
	if c.Down, err = memberships.Transpose(ctx, b.count); err != nil {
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

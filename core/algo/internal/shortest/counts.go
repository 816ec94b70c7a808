package shortest

import (
	"context"
	"math/bits"
	"slices"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/csr"
)

// CountByDistance counts, for each of some classes of twins, the nodes at each distance to it. The classes may repeat. Class v
// counts as sizes[v] nodes, and a class does not count itself. What names the work, for progress and the memory budget.
//
// It calls add for each distance at which a class has some nodes, nearest first. Several goroutines call it, but only one
// for any class.
func CountByDistance(
	ctx context.Context, what string, c *twins.Classes, classes, sizes []uint32, add func(class uint32, distance, nodes float64),
) error {
	if err := loop.ReservePerWorker(ctx, MultiSourceBytes(c.In), what); err != nil {
		return err
	}
	isUnreached := func(u uint32) bool { return len(c.In.Up.Row(u))+len(c.In.Direct.Row(u)) == 0 }
	distinct := slices.DeleteFunc(csr.SortedSet(slices.Clone(classes)), isUnreached)
	batches := slices.Collect(slices.Chunk(distinct, MaxSources))
	newSearch := func() *MultiSource { return NewMultiSource(c.In, c.Out) }
	return loop.Each(ctx, what, len(batches), newSearch, func(s *MultiSource, batch uint32) error {
		sources := batches[batch]
		return s.Search(ctx, sources, func(level Level) {
			counts := level.count(sizes)
			for i, u := range sources {
				if counts[i] > 0 {
					add(u, level.Distance, float64(counts[i]))
				}
			}
		})
	})
}

// count returns, for each search, the sum of the sizes of its nodes in the level.
func (l Level) count(sizes []uint32) (counts [MaxSources]uint32) {
	const manyNodes = 1024
	if len(l.Nodes) >= manyNodes {
		return l.countByBytes(sizes)
	}
	for k, v := range l.Nodes {
		for searches := l.Searches[k]; searches != 0; searches &= searches - 1 {
			counts[bits.TrailingZeros64(searches)%MaxSources] += sizes[v] // the remainder spares a bounds check
		}
	}
	return counts
}

// countByBytes first adds up the sizes by the value of each byte of the searches. A node then costs 8 additions, not up to 64.
func (l Level) countByBytes(sizes []uint32) (counts [MaxSources]uint32) {
	var byValue [MaxSources / 8][256]uint32
	for k, v := range l.Nodes {
		searches, size := l.Searches[k], sizes[v]
		for place := range byValue {
			byValue[place][uint8(searches)] += size
			searches >>= 8
		}
	}
	for place := range byValue {
		for value, size := range &byValue[place] {
			for rest := uint8(value); size > 0 && rest != 0; rest &= rest - 1 {
				counts[8*place+bits.TrailingZeros8(rest)] += size
			}
		}
	}
	return counts
}

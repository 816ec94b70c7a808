package cover

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup/internal/bitmatrix"
	"graphgen/core/internal/indexes"
)

const (
	// minHeavyLoad is how many large groups a node must be in to be considered.
	minHeavyLoad = 8

	// maxLoadRatio is how much lighter than the first node of a batch its others may be. A few hubs then make a batch of
	// their own, which ordinary nodes do not weigh down.
	maxLoadRatio = 16

	// searchReads is about how many members of its groups are read to find the nodes that resemble one node.
	searchReads = 1 << 15
)

// chooseHeavy returns the nodes whose arcs cost less as bits than as steps, in the order for a [bitmatrix.Matrix].
//
// It tries the nodes a batch at a time, from those in the most groups down. After each batch that does not pay, it passes
// over twice as many nodes as before. It gives up when such batches have cost a fair part of one pass over the memberships.
func chooseHeavy(ctx context.Context, paths, reversed *adjacency.Condensed) ([]uint32, error) {
	if isSmallAndDense(paths) {
		return indexes.Identity(paths.Real).ToOld, nil
	}
	costs, err := newCostModel(ctx, paths, reversed)
	if err != nil {
		return nil, err
	}
	b := newBatcher(costs)
	var heavy []uint32
	skipped, wasted := 0, 0
	for batch := b.next(); len(batch) > 0 && ctx.Err() == nil; batch = b.next() {
		before := costs.reads
		if costs.takeIfCheaper(batch) {
			heavy = append(heavy, batch...)
			skipped = 0
			continue
		}
		wasted += costs.reads - before
		if wasted > paths.Up.Len()/4 && skipped > 0 {
			break
		}
		b.skip(skipped)
		skipped = max(2*skipped, bitmatrix.BatchColumns)
	}
	return heavy, ctx.Err()
}

// isSmallAndDense reports whether all the bits of a graph cost so little beside its memberships that estimating would be a
// large part of the work.
func isSmallAndDense(paths *adjacency.Condensed) bool {
	const mostNodes, leastMemberships = 4 * bitmatrix.BatchColumns, 1 << 18
	return paths.Real <= mostNodes && paths.Up.Len() >= leastMemberships
}

// batcher hands out the nodes that may be heavy, in batches of nodes that share many groups. Those have much the same
// neighbours, so their bits fill few words.
type batcher struct {
	ends    []*end
	load    []uint32 // for each node, its large groups at both ends
	waiting []uint32 // the candidates by falling load; the first has not been handed out, but others may have
	shared  []uint32 // for each node that is still to be handed out, 1 more than its count in a search; otherwise 0
	found   *indexes.Set
}

func newBatcher(costs *costModel) *batcher {
	b := &batcher{ends: costs.ends, load: costs.ends[0].load}
	if len(b.ends) > 1 {
		b.load = slices.Clone(b.load)
		for u, load := range b.ends[1].load {
			b.load[u] += load
		}
	}
	var keys []uint64 // which sort faster than nodes that are compared by their loads
	for u, load := range b.load {
		if load >= minHeavyLoad {
			keys = append(keys, uint64(^load)<<32|uint64(u))
		}
	}
	slices.Sort(keys)
	b.shared, b.found = make([]uint32, len(b.load)), indexes.NewSet(len(b.load))
	for _, key := range keys {
		b.waiting = append(b.waiting, uint32(key))
		b.shared[uint32(key)] = 1
	}
	return b
}

// first returns the heaviest node that has not been handed out, or csr.None.
func (b *batcher) first() uint32 {
	for ; len(b.waiting) > 0; b.waiting = b.waiting[1:] {
		if b.shared[b.waiting[0]] > 0 {
			return b.waiting[0]
		}
	}
	return csr.None
}

// skip passes over so many of the heaviest nodes.
func (b *batcher) skip(nodes int) {
	for ; nodes > 0 && b.first() != csr.None; nodes-- {
		b.shared[b.first()] = 0
	}
}

// next returns the heaviest node and those that resemble it most. If they do not fill a batch, it goes on from the next
// heaviest.
func (b *batcher) next() (batch []uint32) {
	if b.first() == csr.None {
		return nil
	}
	leastLoad, reads := b.load[b.first()]/maxLoadRatio, 0
	for len(batch) < bitmatrix.BatchColumns {
		u := b.first()
		if u == csr.None || b.load[u] < leastLoad && len(batch)%bitmatrix.StripColumns == 0 {
			break
		}
		b.shared[u] = 0
		batch = append(batch, u)
		if reads < 8*searchReads {
			reads += b.search(u, leastLoad)
			batch = b.takeFound(batch)
		}
	}
	return batch
}

// search counts the groups that u shares with the waiting nodes that have enough load. It reads only some of its groups
// if they are many, and returns how many members it has read.
func (b *batcher) search(u, leastLoad uint32) (reads int) {
	b.found.Clear()
	for _, e := range b.ends {
		limit := reads + searchReads
		for _, g := range e.groupsOf.Row(u) {
			nodes := e.nodesOf.Row(g)
			nodes = nodes[:min(len(nodes), searchReads/8)] // one huge group says little
			for _, v := range nodes {
				if b.shared[v] > 0 && b.load[v] >= leastLoad {
					b.shared[v]++
					b.found.Add(v)
				}
			}
			if reads += len(nodes); reads >= limit {
				break
			}
		}
	}
	return reads
}

// takeFound appends the nodes that the last search met most often, while the batch has room.
func (b *batcher) takeFound(batch []uint32) []uint32 {
	found := b.found.Nodes()
	slices.SortFunc(found, func(u, v uint32) int {
		return cmp.Or(cmp.Compare(b.shared[v], b.shared[u]), cmp.Compare(b.load[v], b.load[u]), cmp.Compare(u, v))
	})
	for _, v := range found {
		b.shared[v] = 1
		if len(batch) < bitmatrix.BatchColumns {
			b.shared[v] = 0
			batch = append(batch, v)
		}
	}
	return batch
}

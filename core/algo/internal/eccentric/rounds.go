package eccentric

import (
	"cmp"
	"context"
	"slices"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/work"
)

const (
	// A round has at most this many batches. The number is fixed, so that no result depends on the number of threads.
	mostBatches = 64

	// After a round of at least this many sources whose bounds closed few other nodes, some rounds go without bounds.
	largeRound, roundsWithoutBounds = 256, 4
)

// question is what a caller wants to know.
type question struct {
	open         []uint32                     // the nodes that it may depend on
	stillOpen    func(open []uint32) []uint32 // drops, in place, those that the bounds have closed
	wantsHighest bool
}

// answer searches until no node is open.
func (b *Bounds) answer(ctx context.Context, q question) error {
	q.open = q.stillOpen(q.open)
	stage := work.Begin(ctx, measuring, int64(len(q.open)))
	defer stage.End()
	var farthest []uint32
	pause := 0 // how many more rounds go without bounds
	batchSize := b.searcher.batchSize()
	for size := 1; len(q.open) > 0; size = min(2*size, mostBatches*batchSize) {
		var nodes []uint32
		narrows := false
		switch {
		case len(q.open) <= max(size, batchSize):
			nodes = q.open
		case pause > 0:
			nodes = q.open[:size]
			pause--
		default:
			nodes = b.choose(q, farthest, size)
			narrows = true
		}
		sources := make([]source, len(nodes))
		for i, v := range nodes {
			sources[i] = source{node: v, expected: b.lower[v]}
		}
		if err := b.searcher.search(ctx, b, sources, narrows); err != nil {
			return err
		}
		b.record(sources)
		farthest = b.unexpectedEnds(sources)
		wereOpen := len(q.open)
		q.open = q.stillOpen(q.open)
		closed := wereOpen - len(q.open)
		if narrows && size >= largeRound && closed < size+size/2 {
			pause = roundsWithoutBounds
		}
		stage.Add(closed)
	}
	return ctx.Err()
}

// unexpectedEnds returns the farthest node of each source whose lower bound was too low. A search from there will raise the
// bounds of the nodes around that source.
func (b *Bounds) unexpectedEnds(sources []source) (ends []uint32) {
	for _, s := range sources {
		if s.eccentricity > s.expected && !b.searched[s.farthest] {
			ends = append(ends, s.farthest)
		}
	}
	return csr.SortedSet(ends)
}

// choose returns about size sources for a round, of which at least one is open.
func (b *Bounds) choose(q question, farthest []uint32, size int) []uint32 {
	moreCentral := func(u, v uint32) int {
		if b.lower[u] != b.lower[v] {
			return cmp.Compare(b.lower[u], b.lower[v])
		}
		return cmp.Compare(b.paths[v], b.paths[u])
	}
	moreRemote := func(u, v uint32) int {
		if b.upper[u] != b.upper[v] {
			return cmp.Compare(b.upper[v], b.upper[u])
		}
		return moreCentral(v, u)
	}
	chosen := slices.Clone(farthest[:min(len(farthest), size/2)])
	left := size - len(chosen)
	if !q.wantsHighest {
		return csr.SortedSet(append(chosen, first(q.open, left, moreCentral)...))
	}
	// The central nodes are closed early, but it is they that lower the upper bounds of the others.
	unsearched := slices.DeleteFunc(vector.Sequence(len(b.searched)), func(v uint32) bool { return b.searched[v] })
	remote := max(left/2, 1)
	chosen = append(chosen, first(q.open, remote, moreRemote)...)
	chosen = append(chosen, first(unsearched, max(left-remote, 1), moreCentral)...)
	return csr.SortedSet(chosen)
}

// first returns the k nodes that a stable sort would put first. It sorts only those that beat the k best so far.
func first(nodes []uint32, k int, compare func(u, v uint32) int) []uint32 {
	best := make([]uint32, 0, 2*k)
	isTrimmed := false
	for _, v := range nodes {
		if isTrimmed && compare(v, best[k-1]) >= 0 {
			continue
		}
		best = append(best, v)
		if len(best) == 2*k {
			slices.SortStableFunc(best, compare)
			best, isTrimmed = best[:k], true
		}
	}
	slices.SortStableFunc(best, compare)
	return best[:min(k, len(best))]
}

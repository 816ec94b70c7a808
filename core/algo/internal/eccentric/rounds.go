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

	// By the round of this many sources, one of them is central enough to be the hub of a fringe.
	roundForFringe = 16
)

// question is what a caller wants to know.
type question struct {
	open      []uint32                     // the nodes that it may depend on
	stillOpen func(open []uint32) []uint32 // drops, in place, those that the bounds have closed

	wantsHighest bool // only the highest eccentricity matters
	wantsAll     bool // that of each open node does
}

// schedule is what one round hands on to the next.
type schedule struct {
	size     int      // how many sources the round is to have
	farthest []uint32 // see [Bounds.unexpectedEnds]
	pause    int      // how many more rounds go without bounds
	fringe   *fringe  // nil in the first rounds, and unless the question wants all
}

// answer searches until no node is open.
func (b *Bounds) answer(ctx context.Context, q question) (err error) {
	q.open = q.stillOpen(q.open)
	stage := work.Begin(ctx, measuring, int64(len(q.open)))
	defer stage.End()
	for s := (schedule{size: 1}); len(q.open) > 0; s.size = min(2*s.size, mostBatches*b.searcher.batchSize()) {
		if q.wantsAll && s.size == roundForFringe && len(q.open) > largeRound {
			if s.fringe, err = b.newFringe(ctx); err != nil {
				return err
			}
		}
		wereOpen := len(q.open)
		if q.open, err = b.round(ctx, q, &s); err != nil {
			return err
		}
		stage.Add(wereOpen - len(q.open))
	}
	return ctx.Err()
}

// round runs one round, and returns the nodes that are still open.
func (b *Bounds) round(ctx context.Context, q question, s *schedule) ([]uint32, error) {
	var nodes []uint32
	narrows, isTrial := false, false
	switch {
	case len(q.open) <= max(s.size, b.searcher.batchSize()):
		nodes = q.open
	case s.fringe != nil && s.fringe.pays(b, q.open, s.size):
		nodes, narrows = s.fringe.next(s.size), true
	case s.pause > 0:
		nodes = q.open[:s.size]
		s.pause--
	default:
		nodes, narrows = b.choose(q, s.farthest, s.size), true
		isTrial = s.size >= largeRound
	}
	sources := make([]source, len(nodes))
	for i, v := range nodes {
		sources[i] = source{node: v, expected: b.lower[v]}
	}
	if err := b.searcher.search(ctx, b, sources, narrows); err != nil {
		return nil, err
	}
	b.record(sources, narrows)
	if s.fringe != nil {
		s.fringe.narrow(b, q.open)
	}
	b.markExact()
	s.farthest = b.unexpectedEnds(sources)
	open := q.stillOpen(q.open)
	if closed := len(q.open) - len(open); isTrial && closed < s.size+s.size/2 {
		s.pause = roundsWithoutBounds
	}
	return open, nil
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

// moreCentral orders nodes by rising lower bound, and then by falling number of paths.
func (b *Bounds) moreCentral(u, v uint32) int {
	if b.lower[u] != b.lower[v] {
		return cmp.Compare(b.lower[u], b.lower[v])
	}
	return cmp.Compare(b.paths[v], b.paths[u])
}

// moreRemote orders nodes by falling upper bound, and then puts the less central first.
func (b *Bounds) moreRemote(u, v uint32) int {
	if b.upper[u] != b.upper[v] {
		return cmp.Compare(b.upper[v], b.upper[u])
	}
	return b.moreCentral(v, u)
}

// choose returns about size sources for a round, of which at least one is open.
func (b *Bounds) choose(q question, farthest []uint32, size int) []uint32 {
	chosen := slices.Clone(farthest[:min(len(farthest), size/2)])
	left := size - len(chosen)
	if !q.wantsHighest {
		return csr.SortedSet(append(chosen, first(q.open, left, b.moreCentral)...))
	}
	// The central nodes are closed early, but it is they that lower the upper bounds of the others.
	unsearched := slices.DeleteFunc(vector.Sequence(len(b.searched)), func(v uint32) bool { return b.searched[v] })
	remote := max(left/2, 1)
	chosen = append(chosen, first(q.open, remote, b.moreRemote)...)
	chosen = append(chosen, first(unsearched, max(left-remote, 1), b.moreCentral)...)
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

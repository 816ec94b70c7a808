package sparsify

import (
	"context"
	"math/bits"
	"sort"

	"graphgen/core/graph"
	"graphgen/core/sparsify/internal/sharing"
	"graphgen/core/weight"
)

// countSearch finds a node's k heaviest arcs without looking at most of them, for a weight that rises with the count and
// does not rise with the size of the target.
//
// Most targets share just one group with the node. Of those in one group, the smallest weigh most, and that order is the
// same for every node. So only the first few members of each group can win with a count of 1, and only the targets that
// turn up twice need to be weighed. The first members also show how heavy the k-th arc is at least. A target that is much
// larger than the node cannot weigh that even if it shares every group, so the counting stops short of it.
//
// Take the cosine, k = 2, and a node in the groups P and Q, whose other members have these sizes:
//
//	P: 1 1 2 3 9 40      Q: 2 3 3 5 60
//
// The two members of size 1 weigh 1/√2 each. A target of size b weighs at most 2/√(2b), which is less for any b over 4.
// So the members of size 5 and more are never read, and a node that is in one group needs no counting at all.
type countSearch struct {
	graph    *graph.Graph
	computed *weight.Computed
	ranking  *sharing.Ranking
	k        int
}

// newCountSearch returns nil for weights that it cannot search.
func newCountSearch(ctx context.Context, w *graph.Weighted, k int) (*countSearch, error) {
	computed := wholeGroups(w.Property)
	if computed == nil || !computed.Measure.CountsGroups() {
		return nil, nil
	}
	ranking, err := sharing.Rank(ctx, computed.Groups, computed.TargetGroups)
	return &countSearch{graph: w.Graph, computed: computed, ranking: ranking, k: k}, err
}

// score is a fraction that orders the arcs of one node exactly as their weights do.
type score struct{ above, below uint64 }

func (x score) less(y score) bool { return x.compare(y) < 0 }

func (x score) compare(y score) int {
	xHigh, xLow := bits.Mul64(x.above, y.below)
	yHigh, yLow := bits.Mul64(y.above, x.below)
	switch {
	case xHigh < yHigh || xHigh == yHigh && xLow < yLow:
		return -1
	case xHigh == yHigh && xLow == yLow:
		return 0
	default:
		return 1
	}
}

type candidate struct {
	score         score
	target, count uint32
}

func worseCandidate(x, y candidate) bool {
	order := x.score.compare(y.score)
	return order < 0 || order == 0 && x.target > y.target
}

// countChooser searches for one node at a time, in one goroutine.
type countChooser struct {
	*countSearch
	counter *sharing.Counter
	best    best[candidate]

	size    uint64 // of the node
	without uint32 // the node's own rank, unless it has a self-loop
	floor   score  // the k-th best arc scores at least this
}

func (s *countSearch) newChooser() *countChooser {
	return &countChooser{countSearch: s, counter: s.ranking.NewCounter(), best: best[candidate]{k: s.k, worse: worseCandidate}}
}

func (c *countChooser) scoreOf(count, class uint32) score {
	shared, size := uint64(count), uint64(c.ranking.Size[class])
	switch c.computed.Measure {
	case weight.Cosine:
		return score{shared * shared, size}
	case weight.Jaccard:
		return score{shared, c.size + size - shared}
	case weight.Association:
		return score{shared, size}
	case weight.Overlap:
		return score{shared, min(c.size, size)}
	default:
		return score{shared, 1}
	}
}

func (c *countChooser) choose(u uint32, kept *keptRow) {
	groups := c.ranking.Up.Row(u)
	if len(groups) == 0 {
		return
	}
	if sizes := c.computed.SourceGroups; sizes != nil {
		c.size = uint64(sizes[u])
	}
	c.without = c.ranking.Rank[u]
	if c.graph.HasLoop(u) {
		c.without = graph.None
	}
	c.best.reset()
	c.setFloor(groups)
	for _, rank := range c.counter.AtLeast(2, groups, c.firstTooLarge(uint32(len(groups)))) {
		c.offer(rank, c.counter.Count(rank))
	}
	for _, g := range groups {
		c.offerFirstMembers(g)
	}
	for _, found := range c.best.items {
		kept.add(found.target, c.computed.Normalize(u, found.target, float64(found.count)))
	}
}

// setFloor sets the floor to what k members of one group score, if they share no other.
func (c *countChooser) setFloor(groups []uint32) {
	lowest := uint32(graph.None)
	for _, g := range groups {
		if members := c.ranking.Members.Row(g); len(members) > c.k { // one of them may be the node itself
			lowest = min(lowest, members[c.k])
		}
	}
	c.floor = score{0, 1}
	if lowest != graph.None {
		c.floor = c.scoreOf(1, c.ranking.Class[lowest])
	}
}

// firstTooLarge returns the rank from which no target reaches the floor, even if it has all of the node's groups.
func (c *countChooser) firstTooLarge(groups uint32) uint32 {
	sizes := c.ranking.Size
	return c.ranking.First[sort.Search(len(sizes), func(class int) bool {
		return sizes[class] >= groups && c.scoreOf(groups, uint32(class)).less(c.floor)
	})]
}

// offer reports whether the target scores enough to be among the best, if only in a tie.
func (c *countChooser) offer(rank, count uint32) bool {
	found := c.scoreOf(count, c.ranking.Class[rank])
	if found.less(c.floor) {
		return false
	}
	if rank != c.without && c.best.offer(candidate{found, c.ranking.Node[rank], count}) && c.best.full() {
		c.floor = c.best.worst().score
	}
	return true
}

// offerFirstMembers offers the members of a group that can win with a count of 1.
//
// A member that is too large to have been counted may share more, and may be offered twice. That does no harm, since it
// scores less than the floor in any case.
func (c *countChooser) offerFirstMembers(g uint32) {
	byRank := c.ranking.Members.Row(g)
	byRank = byRank[:min(len(byRank), c.k+1)]
	for _, rank := range byRank {
		if !c.offerUnlessRepeated(rank) {
			return
		}
	}
	// These two weights can be the same for targets of different sizes, so the lowest indexes can win too.
	if measure := c.computed.Measure; len(byRank) > c.k && (measure == weight.Count || measure == weight.Overlap) {
		for _, v := range c.computed.Groups.Down.Row(g)[:c.k+1] {
			if rank := c.ranking.Rank[v]; rank > byRank[c.k] {
				c.offerUnlessRepeated(rank)
			}
		}
	}
}

// offerUnlessRepeated reports whether a target of that size could be among the best with a count of 1.
func (c *countChooser) offerUnlessRepeated(rank uint32) bool {
	if c.counter.Count(rank) > 1 {
		return !c.scoreOf(1, c.ranking.Class[rank]).less(c.floor)
	}
	return c.offer(rank, 1)
}

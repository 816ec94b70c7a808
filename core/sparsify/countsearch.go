package sparsify

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/simd"
	"graphgen/core/sparsify/internal/sharing"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// countSearch finds a node's k heaviest arcs without weighing most of them, for a weight that rises with the count and
// does not rise with the size of the target.
//
// Most targets share just one group with the node. Of those in one group, the smallest weigh most, and that order is the
// same for every node. So only a few members of each group, its leaders, can win with a count of 1, and apart from them
// only the targets that turn up twice need to be weighed. The leaders also show how heavy the k-th arc is at least. A
// target that is much larger than the node cannot weigh that even if it shares every group, so the counting stops short
// of it.
//
// Take the cosine, k = 2, and a node in the groups P and Q, whose other members have these sizes:
//
//	P: 1 1 2 3 9 40      Q: 2 3 3 5 60
//
// The two members of size 1 weigh 1/√2 each. A target of size b weighs at most 2/√(2b), which is less for any b over 4.
// So the members of size 5 and more are never read, and a node that is in one group needs no counting at all.
type countSearch struct {
	*rows
	k           int
	leaders     []leader // of one group after another, the best first
	firstLeader []int64  // by group
}

type leader struct{ node, rank, size uint32 }

// newCountSearch needs rows that have a ranking.
func newCountSearch(ctx context.Context, r *rows, k int) (_ *countSearch, err error) {
	const what = "finding the smallest members of each group"
	s := &countSearch{rows: r, k: k}
	groups := r.computed.Groups
	if s.firstLeader, err = work.Make[int64](ctx, groups.Virtual+1, what); err != nil {
		return nil, err
	}
	most := k + 1 // one of them may be the node itself
	if r.computed.Measure == weight.Overlap {
		most *= 2
	}
	for g := range groups.Virtual {
		s.firstLeader[g+1] = s.firstLeader[g] + int64(min(most, len(groups.Down.Row(uint32(g)))))
	}
	if s.leaders, err = work.Make[leader](ctx, int(s.firstLeader[groups.Virtual]), what); err != nil {
		return nil, err
	}
	newBuffer := func() *[]leader { return new([]leader) }
	return s, work.ForWith(ctx, groups.Virtual, csr.ScanGrain, newBuffer, func(buffer *[]leader, lo, hi int) error {
		for g := uint32(lo); g < uint32(hi); g++ {
			*buffer = s.appendLeaders((*buffer)[:0], g)
			copy(s.leadersOf(g), *buffer)
		}
		return nil
	})
}

func (s *countSearch) leadersOf(g uint32) []leader {
	return s.leaders[s.firstLeader[g]:s.firstLeader[g+1]]
}

// appendLeaders appends the leaders of a group, and perhaps more members after them.
func (s *countSearch) appendLeaders(members []leader, g uint32) []leader {
	r, wanted := s.ranking, len(s.leadersOf(g))
	if s.computed.Measure == weight.Count { // size does not matter, so the lowest indexes lead
		for _, v := range s.computed.Groups.Down.Row(g)[:wanted] {
			members = append(members, leader{node: v, rank: r.Rank[v]})
		}
		return members
	}
	ranks := r.Members.Row(g)
	if wanted < len(ranks) && s.computed.Measure != weight.Overlap { // later classes cannot lead
		length, _ := slices.BinarySearch(ranks, r.First[r.Class[ranks[wanted-1]]+1])
		ranks = ranks[:length]
	}
	for _, rank := range ranks {
		members = append(members, leader{node: r.Node[rank], rank: rank, size: r.Size[r.Class[rank]]})
	}
	slices.SortFunc(members, func(x, y leader) int {
		return cmp.Compare(uint64(x.size)<<32|uint64(x.node), uint64(y.size)<<32|uint64(y.node))
	})
	if wanted < len(members) && s.computed.Measure == weight.Overlap {
		// All targets that are larger than the node tie, so the lowest indexes among the rest lead too.
		slices.SortFunc(members[s.k+1:], func(x, y leader) int { return cmp.Compare(x.node, y.node) })
	}
	return members
}

// countChooser searches for one node at a time, in one goroutine.
type countChooser struct {
	*countSearch
	measure weight.Measure
	counter *sharing.Counter
	best    best[candidate]

	size    uint32 // of the node
	without uint32 // the node itself, unless it has a self-loop
	floor   score  // the k-th best arc scores at least this
}

func (s *countSearch) newChooser() func(u uint32, kept *keptRow) {
	c := &countChooser{
		countSearch: s, measure: s.computed.Measure, counter: s.ranking.NewCounter(),
		best: best[candidate]{k: s.k, worse: worseCandidate},
	}
	return c.choose
}

func (c *countChooser) scoreOf(count, size uint32) score {
	return scoreOf(c.measure, count, c.size, size)
}

func (c *countChooser) choose(u uint32, kept *keptRow) {
	r := c.ranking
	groups := r.Up.Row(u)
	if len(groups) == 0 {
		return
	}
	if c.measure != weight.Count {
		c.size = c.computed.SourceGroups[u]
	}
	c.without = u
	if c.w.Graph.HasLoop(u) {
		c.without = graph.None
	}
	simd.PrefetchAt(c.firstLeader, groups)
	simd.PrefetchAt(r.Members.Offsets, groups)
	c.best.reset()
	c.setFloor(groups)
	for _, rank := range c.counter.AtLeast(2, groups, c.firstTooLarge(uint32(len(groups)))) {
		count, size := c.counter.Count(rank), r.Size[r.Class[rank]]
		if found := c.scoreOf(count, size); !found.less(c.floor) {
			c.offer(candidate{found, r.Node[rank], count, size})
		}
	}
	if !c.scoreOf(1, 1).less(c.floor) { // a count of 1 can still win
		for _, g := range groups {
			c.offerLeaders(g)
		}
	}
	kept.addCandidates(c.measure, c.size, c.best.items)
}

// setFloor sets the floor to what k members of one group score, if they share no other.
func (c *countChooser) setFloor(groups []uint32) {
	const enough = 32 // any of the groups gives a floor, and reading more seldom raises it
	smallest := uint32(graph.None)
	for _, g := range groups[:min(len(groups), enough)] {
		if leaders := c.leadersOf(g); len(leaders) > c.k {
			smallest = min(smallest, leaders[c.k].size)
		}
	}
	c.floor = score{0, 1}
	if smallest != graph.None {
		c.floor = c.scoreOf(1, smallest)
	}
}

// firstTooLarge returns the rank from which no target reaches the floor, even if it has all of the node's groups.
func (c *countChooser) firstTooLarge(groups uint32) uint32 {
	sizes := c.ranking.Size
	return c.ranking.First[sort.Search(len(sizes), func(class int) bool {
		return sizes[class] >= groups && c.scoreOf(groups, sizes[class]).less(c.floor)
	})]
}

func (c *countChooser) offer(found candidate) {
	if found.target != c.without && c.best.offer(found) && c.best.full() && c.floor.less(c.best.worst().score) {
		c.floor = c.best.worst().score
	}
}

// offerLeaders offers those leaders of a group that share only that group with the node.
//
// A leader that is too large to have been counted may share more, but it is passed over in any case.
func (c *countChooser) offerLeaders(g uint32) {
	for _, member := range c.leadersOf(g) {
		found := candidate{c.scoreOf(1, member.size), member.node, 1, member.size}
		if found.score.less(c.floor) || c.best.full() && worseCandidate(found, c.best.worst()) {
			if c.measure == weight.Overlap { // its leaders are in two orders
				continue
			}
			return
		}
		if member.size == 1 || c.counter.Count(member.rank) < 2 {
			c.offer(found)
		}
	}
}

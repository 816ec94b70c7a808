package weight

import (
	"cmp"
	"context"
	"math"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const countingGroups = "counting the groups that nodes share"

// pathsPerWord is how many paths can be followed in the time that two nodes' bits take for one word of 64 groups.
const pathsPerWord = 0.4

// groupsAhead is how many groups have their members brought into the cache at once.
const groupsAhead = 64

// ranking is a graph's groups, made ready for counting how many of them each pair of nodes shares.
//
// A node in fewer groups than the least count that can pass is in no pair, and is left out. The other targets are ranked by
// falling number of groups, so the counters that are raised most often lie together in the cache. If the groups are mirrored,
// a node counts only against those of a lower rank, which are the start of each of its groups. That halves the paths.
//
// The nodes of the first ranks may share so many groups that it is quicker to hold each one's groups as bits, and to count the
// bits that two of them have in common. Those nodes are called heavy.
type ranking struct {
	*Computed
	filter Filter
	least  int // the least count that can pass

	nodeOf  []uint32     // by rank
	rankOf  []uint32     // by node; None for a node that is left out
	members csr.Relation // from a group to the ranks of its targets
	bits    [][]uint64   // by rank, for the heavy nodes
}

func (w *Computed) rankNodes(ctx context.Context, f Filter) (*ranking, error) {
	r := &ranking{Computed: w, filter: f, least: w.leastCount(f)}
	groupsOf := w.Groups.Up
	var err error
	if !w.Groups.Mirrored {
		if groupsOf, err = w.Groups.Down.Transpose(ctx, w.Groups.Real); err != nil {
			return nil, err
		}
	}
	if err := r.chooseRanks(ctx, groupsOf); err != nil {
		return nil, err
	}
	byRank, err := csr.Map(ctx, len(r.nodeOf), func(rank uint32, _ []uint32) []uint32 { return groupsOf.Row(r.nodeOf[rank]) })
	if err != nil {
		return nil, err
	}
	if r.members, err = byRank.Transpose(ctx, w.Groups.Virtual); err != nil {
		return nil, err
	}
	if w.Groups.Mirrored {
		err = r.addBits(ctx)
	}
	return r, cmp.Or(err, work.Reserve(ctx, 12*int64(len(r.nodeOf)*work.Threads(ctx)), countingGroups))
}

// leastCount returns a number of shared groups below which no pair passes.
func (w *Computed) leastCount(f Filter) int {
	most := 0
	for u := range uint32(w.Groups.Up.Rows()) {
		most = max(most, len(w.Groups.Up.Row(u)))
	}
	least := 1
	for w.Measure == Count && least <= most && !f.accepts(float64(least)) {
		least++
	}
	return least
}

// chooseRanks sorts the nodes by counting, since the numbers of groups are small.
func (r *ranking) chooseRanks(ctx context.Context, groupsOf csr.Relation) error {
	n := r.Groups.Real
	if err := work.Reserve(ctx, 8*int64(n), countingGroups); err != nil {
		return err
	}
	var next []uint32 // by number of groups: first how many nodes have it, then the rank of the next that does
	for v := range uint32(n) {
		if size := len(groupsOf.Row(v)); size >= r.least {
			next = append(next, make([]uint32, max(size+1-len(next), 0))...)
			next[size]++
		}
	}
	var ranked uint32
	for size, nodes := range slices.Backward(next) {
		next[size] = ranked
		ranked += nodes
	}
	r.nodeOf, r.rankOf = make([]uint32, ranked), slices.Repeat([]uint32{csr.None}, n)
	for v := range uint32(n) {
		if size := len(groupsOf.Row(v)); size >= r.least {
			r.rankOf[v], r.nodeOf[next[size]] = next[size], v
			next[size]++
		}
	}
	return nil
}

// addBits chooses the heavy nodes, which are the first ranks for as long as bits are quicker than paths. Their bits take no more
// memory than the lists of all members do.
func (r *ranking) addBits(ctx context.Context) error {
	words := work.Ranges(r.Groups.Virtual, 64)
	most := min(len(r.nodeOf), r.members.Len()/max(2*words, 1))
	if most < 2 {
		return nil
	}
	earlier, err := work.Make[uint32](ctx, r.Groups.Virtual, countingGroups) // by group, its members among the ranks so far
	if err != nil {
		return err
	}
	for rank, u := range r.nodeOf[:most] {
		paths := 0
		for _, g := range r.Groups.Up.Row(u) {
			paths += int(earlier[g])
			earlier[g]++
		}
		if float64(paths) < pathsPerWord*float64(rank*words) {
			break
		}
		bits, err := work.Make[uint64](ctx, words, countingGroups)
		if err != nil {
			return err
		}
		for _, g := range r.Groups.Up.Row(u) {
			bits[g/64] |= 1 << (g % 64)
		}
		r.bits = append(r.bits, bits)
	}
	return ctx.Err()
}

// counter counts for one node at a time, in whichever of three ways suits that node.
type counter struct {
	*ranking
	counts []uint32 // by rank, for a node with many paths; all 0 between nodes

	// For a node with few paths, a count is the excess of a tally over base, so raising base clears them all.
	tallies []uint32
	base    uint32
	found   []uint32 // the ranks whose count has reached the least
}

func (r *ranking) newCounter() rowLister[uint32] {
	c := &counter{ranking: r, counts: make([]uint32, len(r.nodeOf)), tallies: make([]uint32, len(r.nodeOf))}
	return c.list
}

func (c *counter) list(u uint32, arcs *csr.Triples[uint32]) {
	groups := c.Groups.Up.Row(u)
	if len(groups) < c.least {
		return
	}
	end := uint32(len(c.nodeOf)) // u counts against the ranks below this
	if c.Groups.Mirrored {
		end = c.rankOf[u]
		c.offer(u, u, uint32(len(groups)), arcs)
	}
	switch {
	case int(end) < len(c.bits):
		for rank, bits := range c.bits[:end] {
			c.offer(u, c.nodeOf[rank], uint32(simd.CountAnd(c.bits[end], bits)), arcs)
		}
	case c.hasManyPaths(groups):
		c.countAll(u, end, arcs)
	default:
		c.countReached(u, end, arcs)
	}
}

// hasManyPaths reports whether some groups have so many members that it costs little to read every rank's count afterwards.
func (c *counter) hasManyPaths(groups []uint32) bool {
	paths := 0
	for _, g := range groups {
		paths += len(c.members.Row(g))
		if paths >= 2*len(c.nodeOf) {
			return true
		}
	}
	return false
}

func (c *counter) countAll(u, end uint32, arcs *csr.Triples[uint32]) {
	counts := c.counts[:end]
	for some := range slices.Chunk(c.Groups.Up.Row(u), groupsAhead) {
		c.members.Prefetch(some)
		for _, g := range some {
			raise(counts, c.members.Row(g))
		}
	}
	for rank, count := range counts {
		if int(count) >= c.least {
			c.offer(u, c.nodeOf[rank], count, arcs)
		}
	}
	clear(counts)
}

// raise adds one to the count of each rank, up to the first that has none. It is kept out of its caller so that the compiler
// has registers enough for the loop.
//
//go:noinline
func raise(counts, ranks []uint32) {
	for _, rank := range ranks {
		if int(rank) >= len(counts) {
			return
		}
		counts[rank]++
	}
}

func (c *counter) countReached(u, end uint32, arcs *csr.Triples[uint32]) {
	groups := c.Groups.Up.Row(u)
	if c.base > math.MaxUint32-uint32(len(groups)) {
		clear(c.tallies)
		c.base = 0
	}
	c.found = c.found[:0]
	for some := range slices.Chunk(groups, groupsAhead) {
		c.members.Prefetch(some)
		for _, g := range some {
			c.tally(c.tallies[:end], c.members.Row(g))
		}
	}
	for _, rank := range c.found {
		c.offer(u, c.nodeOf[rank], c.tallies[rank]-c.base, arcs)
	}
	c.base += uint32(len(groups))
}

// tally is [raise] for tallies, and notes the ranks that it finds.
func (c *counter) tally(tallies, ranks []uint32) {
	base, enough := c.base, c.base+uint32(c.least)
	for _, rank := range ranks {
		if int(rank) >= len(tallies) {
			return
		}
		tally := max(tallies[rank], base) + 1
		tallies[rank] = tally
		if tally == enough {
			c.found = append(c.found, rank)
		}
	}
}

func (c *counter) offer(u, v, count uint32, arcs *csr.Triples[uint32]) {
	if int(count) >= c.least && (u != v || c.filter.Loops) && c.filter.accepts(c.Normalize(u, v, float64(count))) {
		arcs.Add(u, v, count)
	}
}

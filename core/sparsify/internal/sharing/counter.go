package sharing

import (
	"math"
	"slices"
)

// Counter counts for one node at a time, in one goroutine. What it returns is valid until it next counts.
type Counter struct {
	ranking *Ranking

	// A count is the excess of a tally over base, so raising base to top, which no tally exceeds, clears them all.
	tallies   []uint32 // by rank
	base, top uint32
	found     []uint32
}

// NewCounter returns a counter. It costs O(n), so keep it.
func (r *Ranking) NewCounter() *Counter {
	return &Counter{ranking: r, tallies: make([]uint32, r.Len()), found: make([]uint32, r.Len()+1)}
}

// AtLeast returns the ranks below end that share at least so many of the given groups, in no order.
func (c *Counter) AtLeast(least uint32, groups []uint32, end uint32) []uint32 {
	if c.top > math.MaxUint32-uint32(len(groups))-least {
		clear(c.tallies)
		c.top = 0
	}
	c.base, c.top = c.top, c.top+uint32(len(groups))
	if len(groups) < int(least) {
		return nil
	}
	var paths int
	for _, g := range groups {
		paths += len(c.ranking.Members.Row(g))
	}
	if paths > 2*len(c.tallies) {
		return c.countThenScan(least, groups, end)
	}
	found := 0
	for batch := range slices.Chunk(groups, prefetchedGroups) {
		c.ranking.Members.Prefetch(batch)
		for _, g := range batch {
			found = tallyAndList(c.tallies[:end], c.ranking.Members.Row(g), c.base, c.base+least, c.found, found)
		}
	}
	return c.found[:found]
}

const prefetchedGroups = 64

// tallyAndList counts the members that have a tally, and adds to the list those that reach enough. It returns the new
// length of the list. It does not branch on the tallies, which are unpredictable.
//
//go:noinline
func tallyAndList(tallies, members []uint32, base, enough uint32, list []uint32, length int) int {
	for _, v := range members {
		if int(v) >= len(tallies) {
			break
		}
		tally := max(tallies[v], base) + 1
		tallies[v] = tally
		list[length] = v
		var reached int
		if tally == enough {
			reached = 1
		}
		length += reached
	}
	return length
}

// countThenScan is [Counter.AtLeast] for a node with more paths than there are nodes. It is then cheaper to go over all
// the tallies before and after than to do anything but add on each path.
func (c *Counter) countThenScan(least uint32, groups []uint32, end uint32) []uint32 {
	tallies := c.tallies[:end]
	for v := range tallies {
		tallies[v] = c.base
	}
	for batch := range slices.Chunk(groups, prefetchedGroups) {
		c.ranking.Members.Prefetch(batch)
		for _, g := range batch {
			tally(tallies, c.ranking.Members.Row(g))
		}
	}
	found := 0
	for v, tally := range tallies {
		c.found[found] = uint32(v)
		if tally >= c.base+least {
			found++
		}
	}
	return c.found[:found]
}

//go:noinline
func tally(tallies, members []uint32) {
	for _, v := range members {
		if int(v) >= len(tallies) {
			break
		}
		tallies[v]++
	}
}

// Count returns how many of the groups a rank shares. It is 0 for a rank that was not counted.
func (c *Counter) Count(rank uint32) uint32 { return max(c.tallies[rank], c.base) - c.base }

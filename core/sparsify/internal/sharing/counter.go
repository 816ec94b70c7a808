package sharing

import (
	"math"
	"slices"
	"unsafe"

	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// Counter counts for one node at a time, in one goroutine. What it returns is valid until it next counts.
type Counter struct {
	ranking *Ranking

	// A count is the excess of a tally over base, so raising base to top, which no tally exceeds, clears them all.
	tallies   []uint32 // by rank
	base, top uint32
	found     []uint32
	planes    planes
}

// NewCounter returns a counter. It costs O(n), so keep it.
func (r *Ranking) NewCounter() *Counter {
	c := &Counter{ranking: r, tallies: make([]uint32, r.Len()), found: make([]uint32, r.Len()), planes: r.popular.newPlanes()}
	work.AdviseHugePages(unsafe.Pointer(unsafe.SliceData(c.tallies)), work.Bytes(c.tallies))
	return c
}

func (r *Ranking) pathsThrough(groups []uint32) (paths int) {
	for _, g := range groups {
		paths += len(r.Members.Row(g))
	}
	return paths
}

// Paths returns the number of paths in a mirrored graph.
func (r *Ranking) Paths() (paths float64) {
	for g := range uint32(r.Members.Rows()) {
		members := float64(len(r.Members.Row(g)))
		paths += members * members
	}
	return paths
}

// isDense reports whether a node in the given groups has several paths for each node of the graph.
func (r *Ranking) isDense(groups []uint32) bool {
	room := 2 * len(r.Node)
	for _, g := range groups {
		room -= len(r.Members.Row(g))
		if room < 0 {
			return true
		}
	}
	return false
}

// AtLeast returns the ranks below end that share at least so many of the given groups, in no order. Least must be from 1
// to one more than the number of groups.
func (c *Counter) AtLeast(least uint32, groups []uint32, end uint32) []uint32 {
	c.clear(len(groups))
	switch {
	case len(groups) < int(least):
		return nil
	case c.ranking.isDense(groups):
		return c.countThenScan(least, groups, 0, end)
	}
	members, found := c.ranking.Members, 0
	for batch := range slices.Chunk(groups, rowsAtOnce) {
		simd.PrefetchRows(members.Targets, members.Offsets, batch)
		for _, g := range batch {
			found = tallyAndList(c.tallies[:end], members.Row(g), c.base, c.base+least, c.found, found)
		}
	}
	return c.found[:found]
}

// From returns the ranks from start on that share any of the given groups. It takes time for every node, so it is for a
// graph in which most are dense.
func (c *Counter) From(start uint32, groups []uint32) []uint32 {
	c.clear(len(groups))
	return c.countThenScan(1, groups, start, c.ranking.Len())
}

// clear sets every count to 0, and leaves room to count so many groups.
func (c *Counter) clear(groups int) {
	if c.top >= math.MaxUint32-uint32(groups) {
		clear(c.tallies)
		c.top = 0
	}
	c.base, c.top = c.top, c.top+uint32(groups)
}

// tallyAndList counts the members that have a tally, and adds to the list those that reach enough. It returns the new
// length of the list. It is kept out of line so that the loop has the registers to itself.
//
//go:noinline
func tallyAndList(tallies, members []uint32, base, enough uint32, list []uint32, length int) int {
	for _, v := range members {
		if int(v) >= len(tallies) {
			break
		}
		tally := max(tallies[v], base) + 1
		tallies[v] = tally
		if tally == enough {
			list[length] = v
			length++
		}
	}
	return length
}

// countThenScan is [Counter.AtLeast] for a dense node, and for the ranks from start on. It is then cheaper to go over all
// the tallies before and after than to do anything but add on each path. The highest ranks come first, since they tend to
// share the most.
func (c *Counter) countThenScan(least uint32, groups []uint32, start, end uint32) []uint32 {
	for v := range c.tallies {
		c.tallies[v] = c.base
	}
	firstPopular := c.planes.first
	if start < firstPopular {
		c.tallyRows(groups, min(end, firstPopular))
	}
	if end > firstPopular {
		c.planes.count(groups, max(start, firstPopular), c.tallies)
	}
	found := 0
	for v := end; v > start; v-- {
		c.found[found] = v - 1
		if c.tallies[v-1] >= c.base+least {
			found++
		}
	}
	return c.found[:found]
}

func (c *Counter) tallyRows(groups []uint32, end uint32) {
	members := c.ranking.Members
	for batch := range slices.Chunk(groups, rowsAtOnce) {
		simd.PrefetchRows(members.Targets, members.Offsets, batch)
		for _, g := range batch {
			tally(c.tallies[:end], members.Row(g))
		}
	}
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

// Count returns how many of the groups a rank shares. For a rank that was not counted, it may return 0.
func (c *Counter) Count(rank uint32) uint32 { return max(c.tallies[rank], c.base) - c.base }

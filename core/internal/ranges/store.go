package ranges

import (
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/internal/stored"
	"graphgen/core/value"
)

// Layout names the stored form of a [Graph].
const Layout = "ranges"

// Store implements [adjacency.Representation]. The other arcs are stored in their own layout, beside the runs.
func (g *Graph) Store(a stored.Arrays) string {
	g.runs.store(a, "ranges")
	a["ranges.others"] = []uint8(g.others.Store(a))
	return Layout
}

// Restore is the inverse of [Graph.Store], for a graph of n nodes. It calls other if the other arcs are neither C-DUP nor EXP.
func Restore(n int, a stored.Arrays, other adjacency.Restorer) (adjacency.Representation, error) {
	runs, err := restoreRuns(a, "ranges", n, false)
	if err != nil {
		return nil, err
	}
	layout := string(stored.Array[uint8](a, "ranges.others"))
	if layout == Layout {
		return nil, stored.Damaged("ranges.others")
	}
	others, err := adjacency.Restore(layout, n, a, other)
	if err != nil {
		return nil, err
	}
	return newGraph(runs, others), nil
}

func (c *pairCounts) Store(a stored.Arrays, name string) {
	a[name+".measure"] = []uint8{uint8(RowPairs)}
	c.runs.store(a, name)
}

func (c *groupCounts) Store(a stored.Arrays, name string) {
	a[name+".measure"], a[name+".nodes"] = []uint8{uint8(SharedGroups)}, c.nodeOf
	c.runs.store(a, name)
}

// RestoreCounts is the inverse of [Counts.Store], for a graph of n nodes. It returns nil if no counts were stored.
func RestoreCounts(a stored.Arrays, name string, n int) (*Counts, error) {
	measure := stored.Array[uint8](a, name+".measure")
	if measure == nil {
		return nil, nil
	}
	if Measure(measure[0]) == RowPairs {
		runs, err := restoreRuns(a, name, n, true)
		return &Counts{&pairCounts{runs: runs}}, err
	}
	nodeOf := stored.Array[uint32](a, name+".nodes")
	if Measure(measure[0]) != SharedGroups || !allBelow(nodeOf, n) {
		return nil, stored.Damaged(name)
	}
	runs, err := restoreRuns(a, name, len(nodeOf), false)
	return newGroupCounts(runs, n, nodeOf), err
}

func (r *Runs) store(a stored.Arrays, name string) {
	ends := make([]uint32, 0, 2*len(r.runs))
	for _, run := range r.runs {
		ends = append(ends, run.lo, run.hi)
	}
	a[name+".order"], a[name+".offsets"], a[name+".runs"] = r.order, r.offsets, ends
	a[name+".single"], a[name+".symmetric"] = r.single, []uint8{uint8(value.BoolValue(r.symmetric).Word)}
}

func restoreRuns(a stored.Arrays, name string, n int, overlapping bool) (*Runs, error) {
	ends := stored.Array[uint32](a, name+".runs")
	r := &Runs{
		order: stored.Array[uint32](a, name+".order"), offsets: stored.Array[int64](a, name+".offsets"),
		runs: make([]run, len(ends)/2), single: append([]uint8{}, stored.Array[uint8](a, name+".single")...),
		symmetric: slices.Equal(stored.Array[uint8](a, name+".symmetric"), []uint8{1}), overlapping: overlapping,
	}
	for i := range r.runs {
		r.runs[i] = run{ends[2*i], ends[2*i+1]}
	}
	if !stored.ValidOffsets(r.offsets, n, len(r.runs)) || len(r.single) != n || !allBelow(r.order, n) ||
		slices.ContainsFunc(r.single, func(mark uint8) bool { return mark > 1 }) {
		return nil, stored.Damaged(name)
	}
	for u := range uint32(n) {
		var previous run
		for _, next := range r.of(u) {
			inOrder := previous.hi <= next.lo || overlapping && previous.lo <= next.lo && previous.hi <= next.hi
			if !inOrder || next.lo >= next.hi || int(next.hi) > len(r.order) {
				return nil, stored.Damaged(name)
			}
			previous = next
		}
	}
	return r, nil
}

func allBelow(nodes []uint32, n int) bool { return len(nodes) == 0 || int(slices.Max(nodes)) < n }

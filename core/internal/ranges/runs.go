package ranges

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"sync"

	"graphgen/core/csr"
	"graphgen/core/work"
)

const storingRuns = "storing the ranges"

// Runs is an order and, for each node, some runs of it. A node has a path to the node at each position of each of its
// runs. It is immutable and safe for concurrent use.
type Runs struct {
	order   []uint32
	offsets []int64 // node u has runs[offsets[u]:offsets[u+1]]
	runs    []run   // none is empty; within a node, both their starts and their ends are in ascending order

	// single is 1 for some nodes, between any two of which there is at most one path each way. It spares sums a search.
	single []uint8

	symmetric   bool // each pair of nodes has a path both ways or neither, and as many if the runs are overlapping
	overlapping bool // a node's runs are not merged, so that there is one path for each pair of rows

	inverse struct {
		once      sync.Once
		positions csr.Relation // of each node
		targets   int          // how many nodes have a position
	}
}

// Runs returns the arcs of the join. A node's runs are merged where they overlap or touch.
func (m *Matches) Runs(ctx context.Context) (*Runs, error) { return m.byNode(ctx, false) }

// byNode sorts the runs by their nodes.
func (m *Matches) byNode(ctx context.Context, overlapping bool) (*Runs, error) {
	r := &Runs{order: m.order, single: m.single, symmetric: m.symmetric, overlapping: overlapping}
	next, err := work.Make[int64](ctx, m.nodes+2, storingRuns)
	if err != nil {
		return nil, err
	}
	for _, owned := range m.runs {
		if owned.lo < owned.hi {
			next[owned.node+2]++
		}
	}
	runningTotals(next)
	if r.runs, err = work.Make[run](ctx, int(next[m.nodes+1]), storingRuns); err != nil {
		return nil, err
	}
	for _, owned := range m.runs {
		if owned.lo < owned.hi {
			r.runs[next[owned.node+1]] = owned.run
			next[owned.node+1]++
		}
	}
	r.offsets = next[:m.nodes+1]
	return r, r.tidy(ctx)
}

// tidy puts each node's runs in order and, unless they are to overlap, merges them.
func (r *Runs) tidy(ctx context.Context) error {
	newEnds := func() *[]uint32 { return new([]uint32) }
	err := work.ForWith(ctx, r.nodes(), csr.RowGrain, newEnds, func(ends *[]uint32, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			runs := r.of(u)
			if len(runs) < 2 {
				continue
			}
			// Pairing the sorted starts with the sorted ends covers each position as often as before.
			*ends = (*ends)[:0]
			for _, run := range runs {
				*ends = append(*ends, run.hi)
			}
			slices.Sort(*ends)
			slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.lo, b.lo) })
			for i, end := range *ends {
				runs[i].hi = end
			}
		}
		return nil
	})
	if err == nil && !r.overlapping {
		r.merge()
	}
	return err
}

// merge joins the runs of a node that overlap or touch, in place.
func (r *Runs) merge() {
	var start, kept int64
	for u := range r.nodes() {
		first := kept
		for _, next := range r.runs[start:r.offsets[u+1]] {
			if kept > first && next.lo <= r.runs[kept-1].hi {
				r.runs[kept-1].hi = next.hi
			} else {
				r.runs[kept] = next
				kept++
			}
		}
		start = r.offsets[u+1]
		r.offsets[u+1] = kept
	}
	if kept < start*3/4 {
		r.runs = slices.Clone(r.runs[:kept])
	}
	r.runs = r.runs[:kept]
}

func (r *Runs) nodes() int { return len(r.offsets) - 1 }

// of returns the runs of u.
func (r *Runs) of(u uint32) []run { return r.runs[r.offsets[u]:r.offsets[u+1]] }

// length returns the number of positions in some runs, which is their number of paths.
func length(runs []run) (positions int64) {
	for _, r := range runs {
		positions += int64(r.hi - r.lo)
	}
	return positions
}

func (r *Runs) bytes() int64 {
	return work.Bytes(r.order) + work.Bytes(r.offsets) + work.Bytes(r.runs) + work.Bytes(r.single)
}

// positions returns the positions of each node. They are found on first use, and take less room than the runs.
func (r *Runs) positions() csr.Relation {
	r.inverse.once.Do(func() {
		r.inverse.positions = invert(r.order, r.nodes())
		for v := range uint32(r.nodes()) {
			r.inverse.targets += min(len(r.inverse.positions.Row(v)), 1)
		}
	})
	return r.inverse.positions
}

// invert returns, for each of n nodes, the places at which a list has it.
func invert(list []uint32, n int) csr.Relation {
	next, places := make([]int64, n+2), make([]uint32, len(list))
	for _, v := range list {
		next[v+2]++
	}
	runningTotals(next)
	for place, v := range list {
		places[next[v+1]] = uint32(place)
		next[v+1]++
	}
	return csr.Relation{Offsets: next[:n+1], Targets: places}
}

// targets returns how many nodes are in the order.
func (r *Runs) targets() int {
	r.positions()
	return r.inverse.targets
}

// countPaths returns the number of paths from u to v. It may stop counting once it has found enough. It searches for the
// runs of u among the positions of v, or the other way round, whichever are fewer.
func (r *Runs) countPaths(u, v uint32, enough int64) (paths int64) {
	runs, positions := r.of(u), r.positions().Row(v)
	if len(runs) < len(positions) {
		for i := 0; i < len(runs) && paths < enough; i++ {
			before, _ := slices.BinarySearch(positions, runs[i].lo)
			within, _ := slices.BinarySearch(positions[before:], runs[i].hi)
			paths += int64(within)
		}
		return paths
	}
	for k := 0; k < len(positions) && paths < enough; k++ {
		paths += depthAt(runs, positions[k])
	}
	return paths
}

// depthAt returns how many of a node's runs hold a position.
func depthAt(runs []run, p uint32) int64 {
	started := sort.Search(len(runs), func(i int) bool { return runs[i].lo > p })
	ended := sort.Search(started, func(i int) bool { return runs[i].hi > p })
	return int64(started - ended)
}

func (r *Runs) hasPath(u, v uint32) bool { return r.countPaths(u, v, 1) > 0 }

// Loops returns, in ascending order, the nodes that have a path to themselves.
func (r *Runs) Loops(ctx context.Context) ([]uint32, error) {
	loops := make([][]uint32, work.Ranges(r.nodes(), csr.RowGrain))
	err := work.For(ctx, r.nodes(), csr.RowGrain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			if r.hasPath(u, u) {
				loops[lo/csr.RowGrain] = append(loops[lo/csr.RowGrain], u)
			}
		}
		return nil
	})
	return slices.Concat(loops...), err
}

// MarkEnds sets marked[u] for each node that is an end of some path. If distinct, a path from a node to itself is ignored.
func (r *Runs) MarkEnds(ctx context.Context, distinct bool, marked []bool) error {
	changes, err := work.Make[int32](ctx, len(r.order)+1, storingRuns)
	if err != nil {
		return err
	}
	for u := range uint32(r.nodes()) {
		runs := r.of(u)
		for _, run := range runs {
			changes[run.lo]++
			changes[run.hi]--
		}
		if len(runs) > 0 && (!distinct || length(runs) > r.countPaths(u, u, math.MaxInt64)) {
			marked[u] = true
		}
	}
	var sources int32 // how many nodes have a run that holds the position
	for p, v := range r.order {
		sources += changes[p]
		if sources > 1 || sources == 1 && (!distinct || depthAt(r.of(v), uint32(p)) == 0) {
			marked[v] = true
		}
	}
	return ctx.Err()
}

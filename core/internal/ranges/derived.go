package ranges

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// Reverse returns the runs with every path turned round. That is r itself if its join was symmetric.
//
// It is another range join, in which each position looks for the runs that start no later and end after it.
func (r *Runs) Reverse(ctx context.Context) (*Runs, error) {
	if r.symmetric {
		return r, nil
	}
	const bytesPerPosition, bytesPerRun = 8, 24
	if err := work.Reserve(ctx, int64(bytesPerPosition*len(r.order)+bytesPerRun*len(r.runs)), storingRuns); err != nil {
		return nil, err
	}
	stretchOf, stretches, err := r.stretches(ctx)
	if err != nil {
		return nil, err
	}
	positions := &Rows{Nodes: r.order, Groups: stretchOf, Values: [2][]int64{make([]int64, len(r.order))}}
	for p := range r.order {
		positions.Values[0][p] = int64(p)
	}
	count := len(r.runs)
	runs := &Rows{Nodes: make([]uint32, count), Groups: make([]uint32, count), Values: [2][]int64{make([]int64, count), make([]int64, count)}}
	for u := range r.nodes() {
		for i := r.offsets[u]; i < r.offsets[u+1]; i++ {
			runs.Nodes[i], runs.Groups[i] = uint32(u), stretchOf[r.runs[i].lo]
			runs.Values[0][i], runs.Values[1][i] = int64(r.runs[i].lo), int64(r.runs[i].hi)
		}
	}
	m, err := Match(ctx, Join{
		Nodes: r.nodes(), Groups: stretches, Sources: positions, Targets: runs,
		Lower: Bound{Target: 1, Holds: func(p, hi int64) bool { return p < hi }},
		Upper: Bound{Target: 0, Holds: func(p, lo int64) bool { return lo <= p }},
	})
	if err != nil {
		return nil, err
	}
	m.single = r.single
	return m.byNode(ctx, r.overlapping)
}

// stretches numbers the stretches of the order that overlapping runs join together, and returns the number of each
// position's stretch, or None if it is in no run.
func (r *Runs) stretches(ctx context.Context) (of []uint32, count int, err error) {
	if of, err = work.Make[uint32](ctx, len(r.order), storingRuns); err != nil {
		return nil, 0, err
	}
	for _, run := range r.runs { // until the next loop, it holds the farthest end of the runs that start at each position
		of[run.lo] = max(of[run.lo], run.hi)
	}
	var end uint32
	for p, farthest := range of {
		if uint32(p) >= end && farthest > 0 {
			count++
		}
		end = max(end, farthest)
		of[p] = csr.None
		if uint32(p) < end {
			of[p] = uint32(count - 1)
		}
	}
	return of, count, nil
}

// Renumber returns the runs after nodes have been added or removed.
func (r *Runs) Renumber(ctx context.Context, nodes indexes.Renumbering) (*Runs, error) {
	if nodes.IsIdentity() {
		return r, nil
	}
	if err := work.Reserve(ctx, r.bytes()+work.Bytes(r.order), storingRuns); err != nil {
		return nil, err
	}
	kept := &Runs{
		offsets: make([]int64, len(nodes.ToOld)+1), single: indexes.Pick(r.single, nodes.ToOld, 1),
		symmetric: r.symmetric, overlapping: r.overlapping,
	}
	keptBefore := make([]uint32, len(r.order)+1)
	for p, v := range r.order {
		if nodes.ToNew[v] != csr.None {
			kept.order = append(kept.order, nodes.ToNew[v])
		}
		keptBefore[p+1] = uint32(len(kept.order))
	}
	for u, old := range nodes.ToOld {
		if old != csr.None {
			for _, was := range r.of(old) {
				kept.runs = appendRun(kept.runs, keptBefore[was.lo], keptBefore[was.hi])
			}
		}
		kept.offsets[u+1] = int64(len(kept.runs))
	}
	if !kept.overlapping {
		kept.merge()
	}
	return kept, ctx.Err()
}

// appendRun appends a run unless it is empty.
func appendRun(runs []run, lo, hi uint32) []run {
	if lo >= hi {
		return runs
	}
	return append(runs, run{lo, hi})
}

// unite returns the paths of all the parts, which have the same nodes and merged runs.
func unite(ctx context.Context, parts []*Runs) (*Runs, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	var positions, runs int
	var bytes int64
	for _, part := range parts {
		positions += len(part.order)
		runs += len(part.runs)
		bytes += part.bytes()
	}
	if err := checkPositions(int64(positions)); err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, bytes, storingRuns); err != nil {
		return nil, err
	}
	n := parts[0].nodes()
	all := &Runs{
		order: make([]uint32, 0, positions), offsets: make([]int64, n+1), runs: make([]run, 0, runs),
		single: make([]uint8, n), symmetric: true,
	}
	for _, part := range parts {
		all.order = append(all.order, part.order...)
		all.symmetric = all.symmetric && part.symmetric
	}
	for u := range uint32(n) {
		var shift uint32
		partsWithRuns, single := 0, uint8(1)
		for _, part := range parts {
			for _, run := range part.of(u) {
				all.runs = appendRun(all.runs, run.lo+shift, run.hi+shift)
			}
			shift += uint32(len(part.order))
			partsWithRuns += min(len(part.of(u)), 1)
			single &= part.single[u]
		}
		all.offsets[u+1] = int64(len(all.runs))
		if partsWithRuns <= 1 {
			all.single[u] = single
		}
	}
	return all, ctx.Err()
}

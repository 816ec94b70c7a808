package sparsify

import (
	"context"
	"math"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/sparsify/internal/sharing"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// rows is the quickest way to list each node's arcs with their weights.
//
// Where a node's arcs are exactly the pairs that its weights are computed for, both come from the groups in one pass, and
// the representation is not asked. That is so for every node of a projection whose edges were not edited.
type rows struct {
	w        *graph.Weighted
	computed *weight.Computed // nil if no node can be read from the groups
	ranking  *sharing.Ranking // nil unless the computed weights follow from counts
	nodes    visitOrder
}

// wholeGroups returns the computed weights of a property, if the graph had an arc for every pair that shares one of
// their groups until it was edited. The property may be nil.
func wholeGroups(p *graph.EdgeProperty) *weight.Computed {
	if p == nil || p.Computed == nil || p.Computed.Groups == nil || p.Computed.Partial {
		return nil
	}
	return p.Computed
}

// newRows also asks the budget for one reader per thread.
func newRows(ctx context.Context, w *graph.Weighted) (r *rows, err error) {
	const bytesPerNode = 13 // an amount, a mark and a place in a list
	r = &rows{w: w, nodes: visitOrder{n: w.Graph.Len()}}
	if err := work.Reserve(ctx, bytesPerNode*int64(r.nodes.n*work.Threads(ctx)), "weighing edges"); err != nil {
		return nil, err
	}
	computed := wholeGroups(w.Property)
	if computed == nil || computed.HasNulls() {
		return r, nil
	}
	r.computed = computed
	if r.nodes.order, err = sharing.Nearby(ctx, computed.Groups); err != nil {
		return nil, err
	}
	if computed.Measure.CountsGroups() {
		r.ranking, err = sharing.Rank(ctx, computed.Groups, computed.TargetGroups, r.nodes.order)
	}
	return r, err
}

// isComputed reports whether the arcs of u can be read from the groups.
func (r *rows) isComputed(u uint32) bool {
	return r.computed != nil && len(r.w.Property.Arcs.Row(u)) == 0
}

// place returns where a node comes in the order that decides from which end an undirected edge is read.
func (r *rows) place(u uint32) uint32 {
	if r.ranking != nil {
		return r.ranking.Rank[u]
	}
	return u
}

// rowReader reads one node at a time, for one goroutine. What it returns is in no order, and valid until its next call.
type rowReader struct {
	*rows
	targets []uint32
	weights []float64

	// Each of these costs O(n), and is made when it is first needed.
	counter *sharing.Counter
	row     *weight.Row
	scanner *graph.WeightScanner
}

func (r *rows) newReader() *rowReader { return &rowReader{rows: r} }

// all returns the arcs from u.
func (r *rowReader) all(u uint32) (targets []uint32, weights []float64) {
	return r.before(u, uint32(r.nodes.n), math.Inf(-1))
}

// once is [rowReader.all] for a loop that must meet each edge once, so an undirected edge comes from only one of its ends.
// It may leave out arcs that weigh less than lightest.
func (r *rowReader) once(u uint32, lightest float64) (targets []uint32, weights []float64) {
	if r.w.Graph.Directed {
		return r.before(u, uint32(r.nodes.n), lightest)
	}
	return r.before(u, r.place(u)+1, lightest)
}

// before returns the arcs from u to the nodes whose place is before end.
func (r *rowReader) before(u, end uint32, lightest float64) (targets []uint32, weights []float64) {
	switch {
	case !r.isComputed(u):
		return r.scan(u, end)
	case r.ranking != nil:
		targets, weights = r.count(u, end, lightest)
	default:
		if r.row == nil {
			r.row = r.computed.NewRow()
		}
		targets, weights = r.row.Below(u, end)
	}
	own, last := slices.Index(targets, u), len(targets)-1
	if own < 0 || r.w.Graph.HasLoop(u) {
		return targets, weights
	}
	targets[own], weights[own] = targets[last], weights[last]
	return targets[:last], weights[:last]
}

func (r *rowReader) count(u, end uint32, lightest float64) (targets []uint32, weights []float64) {
	if r.counter == nil {
		r.counter = r.ranking.NewCounter()
	}
	groups, measure := r.ranking.Up.Row(u), r.computed.Measure
	least := uint32(1)
	if measure == weight.Count && lightest > 1 {
		least = uint32(min(math.Ceil(lightest), float64(len(groups)+1)))
	}
	ranks := r.counter.AtLeast(least, groups, end)
	targets = slices.Grow(r.targets[:0], len(ranks))[:len(ranks)]
	weights = slices.Grow(r.weights[:0], len(ranks))[:len(ranks)]
	r.targets, r.weights = targets, weights
	for i, rank := range ranks {
		targets[i], weights[i] = r.ranking.Node[rank], float64(r.counter.Count(rank))
	}
	if measure != weight.Count {
		for i, rank := range ranks {
			weights[i] = measure.OfCounts(weights[i], r.computed.SourceGroups[u], r.ranking.Size[r.ranking.Class[rank]])
		}
	}
	return targets, weights
}

func (r *rowReader) scan(u, end uint32) (targets []uint32, weights []float64) {
	if r.scanner == nil {
		r.scanner = r.w.NewScanner()
	}
	targets, weights = r.scanner.Neighbors(u)
	if int(end) == r.nodes.n {
		return targets, weights
	}
	r.targets, r.weights = r.targets[:0], r.weights[:0]
	for i, v := range targets {
		if r.place(v) < end {
			r.targets = append(r.targets, v)
			r.weights = append(r.weights, weights[i])
		}
	}
	return r.targets, r.weights
}

package sparsify

import (
	"context"
	"slices"

	"graphgen/core/graph"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// rowReader lists one node's arcs and their weights at a time, for one goroutine.
//
// Where a node's arcs are exactly the pairs that its weights are computed for, it takes both from the groups in one pass,
// and does not ask the representation. That is so for every node of a projection whose edges were not edited.
type rowReader struct {
	w        *graph.Weighted
	computed *weight.Row          // nil if no node can be read from the groups
	scanner  *graph.WeightScanner // made on first use
	targets  []uint32
	weights  []float64
}

// wholeGroups returns the computed weights of a property, if the graph had an arc for every pair that shares one of
// their groups until it was edited. The property may be nil.
func wholeGroups(p *graph.EdgeProperty) *weight.Computed {
	if p == nil || p.Computed == nil || p.Computed.Groups == nil || p.Computed.Partial {
		return nil
	}
	return p.Computed
}

// reserveReaders asks the budget for one reader per thread.
func reserveReaders(ctx context.Context, w *graph.Weighted) error {
	const bytesPerNode = 13 // an amount, a mark and a place in a list
	return work.Reserve(ctx, bytesPerNode*int64(w.Graph.Len()*work.Threads(ctx)), "weighing edges")
}

func newRowReader(w *graph.Weighted) *rowReader {
	r := &rowReader{w: w}
	if computed := wholeGroups(w.Property); computed != nil && !computed.HasNulls() {
		r.computed = computed.NewRow()
	}
	return r
}

// all returns the arcs from u, in no order. The slices are valid until the next call.
func (r *rowReader) all(u uint32) (targets []uint32, weights []float64) {
	return r.below(u, uint32(r.w.Graph.Len()))
}

// once is [rowReader.all] for a loop that must meet each edge once. An undirected edge comes from its higher end.
func (r *rowReader) once(u uint32) (targets []uint32, weights []float64) {
	if r.w.Graph.Directed {
		return r.all(u)
	}
	return r.below(u, u+1)
}

func (r *rowReader) below(u, end uint32) (targets []uint32, weights []float64) {
	if r.computed != nil && len(r.w.Property.Arcs.Row(u)) == 0 {
		targets, weights = r.computed.Below(u, end)
		own, last := slices.Index(targets, u), len(targets)-1
		if own < 0 || r.w.Graph.HasLoop(u) {
			return targets, weights
		}
		targets[own], weights[own] = targets[last], weights[last]
		return targets[:last], weights[:last]
	}
	if r.scanner == nil {
		r.scanner = r.w.NewScanner()
	}
	targets, weights = r.scanner.Neighbors(u)
	if int(end) == r.w.Graph.Len() {
		return targets, weights
	}
	r.targets, r.weights = r.targets[:0], r.weights[:0]
	for i, v := range targets {
		if v < end {
			r.targets, r.weights = append(r.targets, v), append(r.weights, weights[i])
		}
	}
	return r.targets, r.weights
}

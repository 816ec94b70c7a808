package sparsify

import (
	"cmp"
	"context"
	"math"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// TopK returns the directed graph of each node's k heaviest arcs. A self-loop is an arc like any other.
//
// Of arcs that tie, those with the lowest targets win, and rounding does not break a tie. Weights that follow from a count
// and two sizes are compared as exact fractions. Other floats tie if they differ by no more than their rounding errors.
//
// With mutual, it returns the undirected graph of the edges that both ends chose. Where the two arcs of such an edge
// differ, as they may in a directed graph, the edge has the properties of the lighter.
func TopK(ctx context.Context, w *graph.Weighted, k int, mutual bool) (*graph.Graph, error) {
	if k < 0 {
		return nil, fault.New(fault.Argument, "k must not be negative; it is %d", k)
	}
	kept, err := chooseHeaviest(ctx, w, k)
	if err == nil && mutual {
		kept, err = chooseMutual(ctx, kept)
	}
	if err != nil {
		return nil, err
	}
	listed, err := newListedGraph(ctx, w.Graph, kept, w.Property)
	if err != nil {
		return nil, err
	}
	if mutual {
		return listed.finishUndirected(ctx)
	}
	return listed.finish(ctx, true)
}

func chooseHeaviest(ctx context.Context, w *graph.Weighted, k int) (selection, error) {
	const name = "finding the heaviest edges"
	k = min(k, w.Graph.Len())
	if k == 0 {
		keepNone := func(uint32, *keptRow) error { return nil }
		return visitOrder{n: w.Graph.Len()}.choose(ctx, name, func() chooser { return keepNone })
	}
	rows, err := newRows(ctx, w)
	if err != nil {
		return selection{}, err
	}
	if rows.ranking == nil {
		return rows.nodes.choose(ctx, name, func() chooser { return newWeightChooser(rows, k).choose })
	}
	var search interface {
		newChooser() func(u uint32, kept *keptRow)
	}
	if suitsPairSearch(rows, k) {
		search, err = newPairSearch(ctx, rows, k)
	} else {
		search, err = newCountSearch(ctx, rows, k)
	}
	if err != nil {
		return selection{}, err
	}
	return rows.nodes.choose(ctx, name, func() chooser {
		byCount, byWeight := search.newChooser(), newWeightChooser(rows, k)
		return func(u uint32, kept *keptRow) error {
			if !rows.isComputed(u) {
				return byWeight.choose(u, kept)
			}
			byCount(u, kept)
			return nil
		}
	})
}

// chooseMutual returns one arc of each pair that is selected both ways: the lighter, or else that from the lower node.
func chooseMutual(ctx context.Context, s selection) (selection, error) {
	var chooseArcs chooser = func(u uint32, kept *keptRow) error {
		targets, weights := s.row(u)
		for i, v := range targets {
			back, ok := s.arcs.Find(v, u)
			if ok && cmp.Or(cmp.Compare(weights[i], s.weights[back]), cmp.Compare(u, v)) <= 0 {
				kept.add(v, weights[i])
			}
		}
		return nil
	}
	return visitOrder{n: s.arcs.Rows()}.choose(ctx, "finding the edges that both ends chose", func() chooser { return chooseArcs })
}

// The relative differences at which two floats tie. A stored weight may come from a few operations, and a computed one
// from a sum of many terms.
const (
	storedRounding   = 0x1p-50
	computedRounding = 0x1p-46
)

// weightChooser finds the heaviest arcs of one node at a time by looking at them all. It finds the k-th greatest weight,
// keeps the arcs that are clearly heavier, and fills up with the best of those that tie with it.
type weightChooser struct {
	*rowReader
	rounding float64
	heaviest best[float64]
	tied     best[tiedArc]
}

type tiedArc struct {
	target uint32
	weight float64
	exact  int64 // the weight, where a float cannot hold it; otherwise 0
}

func newWeightChooser(rows *rows, k int) *weightChooser {
	c := &weightChooser{rowReader: rows.newReader()}
	switch {
	case c.w.Integers():
	case c.w.Property.Computed != nil:
		c.rounding = computedRounding
	default:
		c.rounding = storedRounding
	}
	c.heaviest = best[float64]{k: k, worse: func(x, y float64) bool { return x < y }}
	c.tied.worse = func(x, y tiedArc) bool { return x.exact < y.exact || x.exact == y.exact && x.target > y.target }
	return c
}

func (c *weightChooser) choose(u uint32, kept *keptRow) error {
	targets, weights := c.all(u)
	c.heaviest.reset()
	last := math.Inf(-1) // the k-th greatest weight
	for i, weight := range weights {
		if math.IsNaN(weight) {
			nodes := c.w.Graph.Nodes
			return fault.New(fault.Argument, "the edge from %s to %s weighs NaN, which is neither heavier nor lighter "+
				"than any other; give it a number, or remove it", nodes.ID(u), nodes.ID(targets[i]))
		}
		if weight > last && c.heaviest.offer(weight) && c.heaviest.full() {
			last = c.heaviest.worst()
		}
	}
	var margin float64
	if !math.IsInf(last, 0) {
		margin = c.rounding * math.Abs(last)
	}
	c.tied.reset()
	c.tied.k = c.heaviest.k
	for _, weight := range c.heaviest.items {
		if weight > last+margin {
			c.tied.k--
		}
	}
	rounded := mayBeRounded(c.w, last)
	for i, weight := range weights {
		switch v := targets[i]; {
		case weight < last-margin:
		case weight > last+margin:
			kept.add(v, weight)
		case rounded:
			c.tied.offer(tiedArc{target: v, weight: weight, exact: exactWeight(c.w, u, v)})
		case !c.tied.full() || v < c.tied.worst().target:
			c.tied.offer(tiedArc{target: v, weight: weight})
		}
	}
	for _, arc := range c.tied.items {
		kept.add(arc.target, arc.weight)
	}
	return nil
}

func exactWeight(w *graph.Weighted, u, v uint32) int64 {
	if held := w.Property.At(u, v); held.Kind == value.Int {
		return held.Word
	}
	return 0
}

package sparsify

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

const keepingEdges = "storing the edges that are kept"

// selection is some arcs of a graph, self-loops included, with a number for each.
type selection struct {
	arcs    csr.Relation
	weights []float64 // for each entry of arcs
}

// keptRow is the arcs that one node keeps, in any order.
type keptRow struct {
	order   []uint64 // for each arc, its target in the high half and its place in weights in the low half
	weights []float64
}

func (r *keptRow) add(v uint32, weight float64) {
	r.order = append(r.order, uint64(v)<<32|uint64(len(r.weights)))
	r.weights = append(r.weights, weight)
}

// chooser adds to kept the arcs that u keeps.
type chooser func(u uint32, kept *keptRow) error

// choose asks for the arcs of each of n nodes, in parallel, as a stage with the given name. Each worker calls newChooser
// once. At its peak it holds the result twice.
func choose(ctx context.Context, name string, n int, newChooser func() chooser) (s selection, err error) {
	stage := work.Begin(ctx, name, int64(n))
	defer stage.End()
	if s.arcs.Offsets, err = work.Make[int64](ctx, n+1, keepingEdges); err != nil {
		return s, err
	}
	ranges := work.Ranges(n, csr.ScanGrain)
	targets, weights := make([][]uint32, ranges), make([][]float64, ranges)
	newWorker := func() *chooserWorker { return &chooserWorker{choose: newChooser()} }
	err = work.ForWith(ctx, n, csr.ScanGrain, newWorker, func(w *chooserWorker, lo, hi int) error {
		w.targets, w.weights = w.targets[:0], w.weights[:0]
		for u := lo; u < hi; u++ {
			if err := w.addRow(ctx, uint32(u)); err != nil {
				return err
			}
			s.arcs.Offsets[u+1] = int64(len(w.row.order))
		}
		stage.Add(hi - lo)
		if err := work.Reserve(ctx, work.Bytes(w.targets)+work.Bytes(w.weights), keepingEdges); err != nil {
			return err
		}
		targets[lo/csr.ScanGrain], weights[lo/csr.ScanGrain] = slices.Clone(w.targets), slices.Clone(w.weights)
		return nil
	})
	if err != nil {
		return s, err
	}
	for u := range n {
		s.arcs.Offsets[u+1] += s.arcs.Offsets[u]
	}
	if s.arcs.Targets, err = work.Concat(ctx, targets, keepingEdges); err != nil {
		return s, err
	}
	s.weights, err = work.Concat(ctx, weights, keepingEdges)
	return s, err
}

// chooserWorker gathers the rows of one range of nodes.
type chooserWorker struct {
	choose  chooser
	row     keptRow
	targets []uint32
	weights []float64
}

func (w *chooserWorker) addRow(ctx context.Context, u uint32) (err error) {
	w.row.order, w.row.weights = w.row.order[:0], w.row.weights[:0]
	if err := w.choose(u, &w.row); err != nil {
		return err
	}
	if w.targets, err = work.Grow(ctx, w.targets, len(w.row.order), keepingEdges); err != nil {
		return err
	}
	if w.weights, err = work.Grow(ctx, w.weights, len(w.row.order), keepingEdges); err != nil {
		return err
	}
	slices.Sort(w.row.order)
	for _, arc := range w.row.order {
		w.targets = append(w.targets, uint32(arc>>32))
		w.weights = append(w.weights, w.row.weights[uint32(arc)])
	}
	return nil
}

// row returns the targets of u and their numbers.
func (s selection) row(u uint32) (targets []uint32, weights []float64) {
	return s.arcs.Row(u), s.weights[s.arcs.Offsets[u]:s.arcs.Offsets[u+1]]
}

package sparsify

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

const keepingEdges = "storing the edges that are kept"

// visitOrder is the order in which a loop takes n nodes. No result depends on it.
type visitOrder struct {
	n     int
	order []uint32 // nil for the order of the indexes
}

func (o visitOrder) at(i int) uint32 {
	if o.order == nil {
		return uint32(i)
	}
	return o.order[i]
}

// each visits the nodes in parallel, as a stage with the given name. Each worker calls newVisit once.
func (o visitOrder) each(ctx context.Context, name string, newVisit func() func(u uint32) error) error {
	stage := work.Begin(ctx, name, int64(o.n))
	defer stage.End()
	return work.ForWith(ctx, o.n, csr.ScanGrain, newVisit, func(visit func(uint32) error, lo, hi int) error {
		for i := lo; i < hi; i++ {
			if err := visit(o.at(i)); err != nil {
				return err
			}
		}
		stage.Add(hi - lo)
		return nil
	})
}

// selection is some arcs of a graph, self-loops included, with a number for each.
type selection struct {
	arcs    csr.Relation
	weights []float64 // for each entry of arcs
}

// row returns the targets of u and their numbers.
func (s selection) row(u uint32) (targets []uint32, weights []float64) {
	return s.arcs.Row(u), s.weights[s.arcs.Offsets[u]:s.arcs.Offsets[u+1]]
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

// piece is the rows of one range of the order, end to end.
type piece struct {
	targets []uint32
	weights []float64
}

// choose is [visitOrder.each] for a loop that selects arcs. At its peak it holds the result twice.
func (o visitOrder) choose(ctx context.Context, name string, newChooser func() chooser) (selection, error) {
	stage := work.Begin(ctx, name, int64(o.n))
	defer stage.End()
	offsets, err := work.Make[int64](ctx, o.n+1, keepingEdges)
	if err != nil {
		return selection{}, err
	}
	pieces := make([]piece, work.Ranges(o.n, csr.ScanGrain))
	newWorker := func() *chooserWorker { return &chooserWorker{choose: newChooser()} }
	err = work.ForWith(ctx, o.n, csr.ScanGrain, newWorker, func(w *chooserWorker, lo, hi int) error {
		w.targets, w.weights = w.targets[:0], w.weights[:0]
		for i := lo; i < hi; i++ {
			if err := w.addRow(ctx, o.at(i)); err != nil {
				return err
			}
			offsets[o.at(i)+1] = int64(len(w.row.order))
		}
		stage.Add(hi - lo)
		if err := work.Reserve(ctx, work.Bytes(w.targets)+work.Bytes(w.weights), keepingEdges); err != nil {
			return err
		}
		pieces[lo/csr.ScanGrain] = piece{slices.Clone(w.targets), slices.Clone(w.weights)}
		return nil
	})
	if err != nil {
		return selection{}, err
	}
	for u := range o.n {
		offsets[u+1] += offsets[u]
	}
	return o.assemble(ctx, offsets, pieces)
}

// assemble moves each row from its piece to its offset.
func (o visitOrder) assemble(ctx context.Context, offsets []int64, pieces []piece) (s selection, err error) {
	s.arcs.Offsets = offsets
	if s.arcs.Targets, err = work.Make[uint32](ctx, int(offsets[o.n]), keepingEdges); err != nil {
		return s, err
	}
	if s.weights, err = work.Make[float64](ctx, s.arcs.Len(), keepingEdges); err != nil {
		return s, err
	}
	return s, work.For(ctx, o.n, csr.ScanGrain, func(lo, hi int) error {
		rest := pieces[lo/csr.ScanGrain]
		for i := lo; i < hi; i++ {
			targets, weights := s.row(o.at(i))
			rest.targets = rest.targets[copy(targets, rest.targets):]
			rest.weights = rest.weights[copy(weights, rest.weights):]
		}
		return nil
	})
}

// chooserWorker gathers one piece at a time.
type chooserWorker struct {
	piece
	choose chooser
	row    keptRow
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

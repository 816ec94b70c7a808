package sparsify

import (
	"context"
	"math"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// FilterOptions are the two ends of a range of weights, which both belong to it. Each is a number, or NULL for no limit.
type FilterOptions struct {
	MinWeight, MaxWeight value.Value
}

// Filter returns the graph of the edges whose weight is in a range. A weight that is NaN is in no range. It visits each
// edge once.
func Filter(ctx context.Context, w *graph.Weighted, options FilterOptions) (*graph.Graph, error) {
	least, err := newLimit("MinWeight", options.MinWeight, math.Inf(-1))
	if err != nil {
		return nil, err
	}
	most, err := newLimit("MaxWeight", options.MaxWeight, math.Inf(1))
	if err != nil {
		return nil, err
	}
	if least.rounded > most.rounded {
		return nil, fault.New(fault.Argument, "%s is %s, which is more than %s, %s",
			fault.Term("MinWeight"), least.exact, fault.Term("MaxWeight"), most.exact)
	}
	if least.exact.Kind == value.Null && most.exact.Kind == value.Null {
		return w.Graph, nil
	}
	rows, err := newRows(ctx, w)
	if err != nil {
		return nil, err
	}
	kept, err := rows.nodes.choose(ctx, "filtering edges by weight", func() chooser {
		reader := rows.newReader()
		return func(u uint32, kept *keptRow) error {
			targets, weights := reader.once(u, least.rounded)
			for i, weight := range weights {
				inRange := least.rounded <= weight && weight <= most.rounded
				if v := targets[i]; inRange && least.breakTie(w, u, v, weight) >= 0 && most.breakTie(w, u, v, weight) <= 0 {
					kept.add(v, weight)
				}
			}
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	listed, err := newListedGraph(ctx, w.Graph, kept, w.Property)
	if err != nil {
		return nil, err
	}
	return listed.finishEdges(ctx)
}

// limit is one end of a range.
type limit struct {
	exact   value.Value
	rounded float64
}

func newLimit(name fault.Term, given value.Value, none float64) (limit, error) {
	switch {
	case given.Kind == value.Null:
		return limit{rounded: none}, nil
	case !given.Kind.IsNumber() || math.IsNaN(given.Float()):
		return limit{}, fault.New(fault.Argument, "%s must be a number, not %s", name, given.Quoted())
	default:
		return limit{exact: given, rounded: given.Float()}, nil
	}
}

// breakTie compares an arc's weight with the limit where they are integers that round to the same float. Otherwise it
// returns 0.
func (l limit) breakTie(w *graph.Weighted, u, v uint32, weight float64) int {
	if weight != l.rounded || !mayBeRounded(w, weight) || l.exact.Kind != value.Int {
		return 0
	}
	return value.Compare(w.Property.At(u, v), l.exact)
}

// mayBeRounded reports whether a weight stands for an integer that is too large to be exact as a float, such as a time
// in nanoseconds.
func mayBeRounded(w *graph.Weighted, weight float64) bool {
	return math.Abs(weight) >= 1<<53 && w.Integers()
}

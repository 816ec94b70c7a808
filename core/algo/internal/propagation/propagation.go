// Package propagation multiplies many vectors by a graph's matrix of weights. A weighted graph goes in, and a [lanes.Sum]
// comes out, which does for sixteen vectors what [graph.Weighted.Sum] does for one, and by the same choice of method.
package propagation

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/weight"
	"graphgen/core/work"
)

const preparing = "preparing sums over neighbours"

// NewSum returns the sum of weight(u, v) × x[v] over the targets v of each node u, self-loops included.
func NewSum(ctx context.Context, w *graph.Weighted) (sum lanes.Sum, err error) {
	p := w.Property
	switch {
	case p == nil:
		sum, err = lanes.Of(ctx, w.Graph.Adjacency)
	case p.Computed == nil || !p.Computed.HasFactors():
		return lanes.ByListing(func() lanes.Lister { return w.NewScanner().Neighbors }), nil
	case p.Computed.Ranges != nil:
		sum, err = p.Computed.Ranges.NewLaneSum(ctx)
	default:
		sum, err = ofFactors(ctx, p.Computed)
	}
	if err == nil && len(w.Graph.Loops) > 0 {
		sum, err = withLoops(ctx, w, sum)
	}
	if err == nil && p != nil && p.Arcs.Len() > 0 {
		sum = withEdits(w, sum)
	}
	return sum, err
}

func ofFactors(ctx context.Context, computed *weight.Computed) (lanes.Sum, error) {
	factors, err := computed.Factors(ctx)
	if err != nil {
		return nil, err
	}
	paths, err := WeightedPaths(ctx, factors)
	if err != nil {
		return nil, err
	}
	return paths.NewSum(ctx)
}

// WeightedPaths multiplies all the factors into the memberships, so that the weight of a pair is that of its paths.
func WeightedPaths(ctx context.Context, f *weight.Factors) (paths lanes.Paths, err error) {
	paths.Condensed = f.Groups
	if paths.UpWeights, err = entryWeights(ctx, f.Groups.Up, f.Source, f.Up, f.Shares); err != nil {
		return paths, err
	}
	paths.DownWeights, err = entryWeights(ctx, f.Groups.Down, nil, f.Down, f.Target)
	return paths, err
}

// HasNegative reports whether some membership of the paths weighs less than 0.
func HasNegative(paths lanes.Paths) bool {
	isNegative := func(weight float64) bool { return weight < 0 }
	return slices.ContainsFunc(paths.UpWeights, isNegative) || slices.ContainsFunc(paths.DownWeights, isNegative)
}

// entryWeights returns, for each entry of m, the product of its row's factor, its own and its column's. A slice that is
// nil stands for ones, in the result too.
func entryWeights(ctx context.Context, m csr.Relation, byRow, byEntry, byColumn []float64) ([]float64, error) {
	if byRow == nil && byColumn == nil {
		return byEntry, nil
	}
	weights, err := work.Make[float64](ctx, m.Len(), preparing)
	if err != nil {
		return nil, err
	}
	return weights, work.For(ctx, m.Rows(), csr.RowGrain, func(lo, hi int) error {
		for row := lo; row < hi; row++ {
			for entry := m.Offsets[row]; entry < m.Offsets[row+1]; entry++ {
				weights[entry] = vector.OneOr(byRow, int64(row)) * vector.OneOr(byEntry, entry) * vector.OneOr(byColumn, int64(m.Targets[entry]))
			}
		}
		return nil
	})
}

// LoopWeights returns the weight of each self-loop, in the order of the graph's list of them.
func LoopWeights(ctx context.Context, w *graph.Weighted) ([]float64, error) {
	loops := w.Graph.Loops
	weights, err := work.Make[float64](ctx, len(loops), preparing)
	if err != nil {
		return nil, err
	}
	return weights, work.For(ctx, len(loops), csr.ScanGrain, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			weights[i] = w.Weight(loops[i], loops[i])
		}
		return nil
	})
}

// withLoops adds the self-loops to a sum over other nodes.
func withLoops(ctx context.Context, w *graph.Weighted, others lanes.Sum) (lanes.Sum, error) {
	weights, err := LoopWeights(ctx, w)
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := others(ctx, x, out); err != nil {
			return err
		}
		return work.For(ctx, len(weights), lanes.RowGrain, func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				u := w.Graph.Loops[i]
				simd.Combine(out[u:u+1], 1, x[u:], weights[i])
			}
			return nil
		})
	}, err
}

// withEdits lists the arcs of the nodes whose weights are no longer all computed, and keeps the sums of the others.
func withEdits(w *graph.Weighted, computed lanes.Sum) lanes.Sum {
	return func(ctx context.Context, x, out []lanes.Row) error {
		if err := computed(ctx, x, out); err != nil {
			return err
		}
		return work.ForWith(ctx, len(out), csr.ScanGrain, w.NewScanner, func(s *graph.WeightScanner, lo, hi int) error {
			for u := uint32(lo); u < uint32(hi); u++ {
				if len(w.Property.Arcs.Row(u)) > 0 {
					targets, weights := s.Neighbors(u)
					out[u] = lanes.Row{}
					simd.AddList(&out[u], x, targets, weights)
				}
			}
			return nil
		})
	}
}

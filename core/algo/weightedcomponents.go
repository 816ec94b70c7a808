package algo

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/propagation"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/value"
	"graphgen/core/work"
)

// weightedComponents is [ConnectedComponents] without the edges that weigh 0. No weight may be negative.
//
// It costs about one pass, unless some weight may be 0 and is not a sum of terms that are all 0 or more. Then it lists the
// neighbours of every node.
func weightedComponents(ctx context.Context, w *graph.Weighted) ([]uint32, error) {
	if !mayWeighZero(w.Property) {
		return ConnectedComponents(ctx, w.Graph)
	}
	paths, err := positivePaths(ctx, w)
	switch {
	case err != nil:
		return nil, err
	case paths != nil:
		return componentsOfPaths(ctx, paths)
	}
	return componentsByListing(ctx, w)
}

// mayWeighZero reports false if every edge is known to weigh more than 0, as under any measure that only counts groups.
func mayWeighZero(p *graph.EdgeProperty) bool {
	if p == nil {
		return false
	}
	for i := range p.Arcs.Len() {
		if held := p.Values.At(i); held.Kind != value.Null && held.Float() == 0 {
			return true
		}
	}
	c := p.Computed
	return c != nil && (c.Valued != nil || c.Table != nil && slices.Contains(c.Table.Values, 0))
}

// positivePaths returns the paths that add something to a weight. It returns nil if the weights do not factor, or if a factor is
// negative, since terms could then cancel.
func positivePaths(ctx context.Context, w *graph.Weighted) (*adjacency.Condensed, error) {
	factors, err := w.Factors(ctx)
	if factors == nil {
		return nil, err
	}
	all, err := propagation.WeightedPaths(ctx, factors)
	if err != nil || propagation.HasNegative(all) {
		return nil, err
	}
	positive := &adjacency.Condensed{Real: all.Real, Virtual: all.Virtual}
	if positive.Up, err = positiveEntries(ctx, all.Up, all.UpWeights); err != nil {
		return nil, err
	}
	positive.Down, err = positiveEntries(ctx, all.Down, all.DownWeights)
	return positive, err
}

// positiveEntries returns the entries of m that weigh more than 0. Nil stands for ones.
func positiveEntries(ctx context.Context, m csr.Relation, weights []float64) (csr.Relation, error) {
	if !slices.Contains(weights, 0) {
		return m, nil
	}
	return csr.Map(ctx, m.Rows(), func(row uint32, kept []uint32) []uint32 {
		for at := m.Offsets[row]; at < m.Offsets[row+1]; at++ {
			if weights[at] > 0 {
				kept = append(kept, m.Targets[at])
			}
		}
		return kept
	})
}

func componentsByListing(ctx context.Context, w *graph.Weighted) ([]uint32, error) {
	n := w.Graph.Len()
	sets, err := indexes.NewUnionFind(ctx, n, findingComponents)
	if err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, findingComponents, int64(n))
	defer stage.End()
	scanner := w.NewScanner()
	for u := range uint32(n) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		targets, weights := scanner.Neighbors(u)
		for i, v := range targets {
			if weights[i] > 0 {
				sets.Union(u, v)
			}
		}
		stage.Add(1)
	}
	return labelsOfSets(sets, n), nil
}

package ops

import (
	"context"

	"graphgen/core/algo"
	"graphgen/core/graph"
	"graphgen/core/sparsify"
)

type kCoreArgs struct {
	K *int64 `msgpack:"k"` // nil for the main core
}

type largestComponentArgs struct {
	Strong bool `msgpack:"strong"`
}

type spanningArgs struct {
	weightArgs `msgpack:",inline"`
	Maximum    bool `msgpack:"maximum"`
	IgnoreNaN  bool `msgpack:"ignore_nan"`
}

// These are the algorithms whose result is a part of the graph.
func init() {
	onGraph("k_core", func(ctx context.Context, g *graph.Graph, a kCoreArgs) (graphResult, error) {
		if a.K == nil {
			return graphOrError(algo.MainCore(ctx, g))
		}
		return graphOrError(algo.KCore(ctx, g, *a.K))
	})
	onGraph("largest_component", func(ctx context.Context, g *graph.Graph, a largestComponentArgs) (graphResult, error) {
		if a.Strong {
			return graphOrError(algo.LargestStrongComponent(ctx, g))
		}
		return graphOrError(algo.LargestComponent(ctx, g))
	})
	onWeighted("spanning_tree", func(ctx context.Context, w *graph.Weighted, a spanningArgs) (graphResult, error) {
		return graphOrError(sparsify.SpanningForest(ctx, w, sparsify.SpanningOptions{Maximum: a.Maximum, IgnoreNaN: a.IgnoreNaN}))
	})
}

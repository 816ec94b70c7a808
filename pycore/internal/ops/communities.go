package ops

import (
	"context"

	"graphgen/core/algo"
	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

type propagationArgs struct {
	weightArgs
	MaxIter     int    `msgpack:"max_iter"`
	Seed        uint64 `msgpack:"seed"`
	Synchronous bool   `msgpack:"synchronous"`
	Origins     bool   `msgpack:"origins"` // whether a synchronous label stays the row of the node that it began at
}

type modularityArgs struct {
	weightArgs
	Resolution float64              `msgpack:"resolution"`
	Seed       uint64               `msgpack:"seed"`
	Labels     bridge.Array[uint32] `msgpack:"labels"`
}

func init() {
	perWeightedNode("label_propagation", propagateLabels)
	perWeightedNode("louvain", func(ctx context.Context, w *graph.Weighted, a modularityArgs) ([]uint32, error) {
		return algo.Louvain(ctx, w, a.Resolution, a.Seed)
	})
	onWeighted("modularity", func(ctx context.Context, w *graph.Weighted, a modularityArgs) (float64, error) {
		return algo.Modularity(ctx, w, a.Labels, a.Resolution)
	})
}

func propagateLabels(ctx context.Context, w *graph.Weighted, a propagationArgs) ([]uint32, error) {
	if a.Synchronous {
		return algo.SynchronousLabels(ctx, w, a.MaxIter, a.Origins)
	}
	return algo.LabelPropagation(ctx, w, a.MaxIter, a.Seed)
}

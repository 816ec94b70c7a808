package algo

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Modularity returns the share of the weight that lies inside the communities, less resolution times the share that
// chance would put there. The usual resolution is 1. There must be one label per node, each below the number of nodes. A
// directed graph gets the definition of Leicht and Newman.
//
// It sums the weights from each class of twins to each label. That lists the neighbours of every class once. With weights
// that factor it reads only the number of members with each label in the groups of every class.
func Modularity(ctx context.Context, w *graph.Weighted, labels []uint32, resolution float64) (float64, error) {
	n := w.Graph.Len()
	if len(labels) != n || n > 0 && int(slices.Max(labels)) >= n {
		return 0, fault.New(fault.Argument, "modularity needs a label below %d for each of the %d nodes", n, n)
	}
	if err := community.CheckResolution(resolution); err != nil {
		return 0, err
	}
	network, err := community.NewNetwork(ctx, w, labels) // twins with different labels must stay apart
	if err != nil {
		return 0, err
	}
	unitLabels := vector.Take(labels, network.FirstNode)
	partition.Compact(unitLabels, n)
	return network.Modularity(ctx, unitLabels, resolution)
}

package algo

import (
	"context"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graph"
)

// Modularity returns the share of the weight that lies inside the communities, less resolution times the share that
// chance would put there. The usual resolution is 1. There must be one label per node, each below the number of nodes. A
// directed graph gets the definition of Leicht and Newman.
//
// With weights that factor it costs a few sums. Otherwise it adds up the weights from each class of twins to each label, which
// lists the neighbours of every class once.
func Modularity(ctx context.Context, w *graph.Weighted, labels []uint32, resolution float64) (float64, error) {
	n := w.Graph.Len()
	if err := require.Labels(labels, n, "modularity"); err != nil {
		return 0, err
	}
	if err := community.CheckResolution(resolution); err != nil {
		return 0, err
	}
	w, err := require.Ratios(ctx, w, "modularity")
	if err != nil {
		return 0, err
	}
	switch inside, ok, err := w.Inside(ctx, labels); {
	case err != nil:
		return 0, err
	case ok:
		return modularityByDegrees(ctx, w, labels, resolution, inside)
	}
	network, err := community.NewNetwork(ctx, w, labels) // twins with different labels must stay apart
	if err != nil {
		return 0, err
	}
	unitLabels := vector.Take(labels, network.FirstNode)
	partition.Compact(unitLabels, n)
	return network.Modularity(ctx, unitLabels, resolution)
}

// modularityByDegrees is [Modularity] for a caller that knows the weight of the arcs inside the communities, self-loops excepted.
func modularityByDegrees(ctx context.Context, w *graph.Weighted, labels []uint32, resolution, inside float64) (float64, error) {
	g := w.Graph
	leaving, arriving, arcsPerLoop := Degree, Degree, 2.0
	if g.Directed {
		leaving, arriving, arcsPerLoop = OutDegree, InDegree, 1
	}
	for _, u := range g.Loops {
		inside += arcsPerLoop * w.Weight(u, u)
	}
	out, err := leaving(ctx, w)
	if err != nil {
		return 0, err
	}
	in, err := arriving(ctx, w)
	if err != nil {
		return 0, err
	}
	total := vector.Sum(out)
	if total == 0 {
		return 0, community.ErrNoWeight
	}
	expected := vector.Dot(partition.SumByLabel(out, labels, g.Len()), partition.SumByLabel(in, labels, g.Len())) / total
	return (inside - resolution*expected) / total, nil
}

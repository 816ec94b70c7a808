package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Modularity returns the share of the weight that lies inside the communities, less resolution times the share that
// chance would put there. There must be one label per node, each below the number of nodes.
//
// It visits every path between classes of twins once; with count or newman weights, every label in each group.
func Modularity(ctx context.Context, w *graph.Weighted, labels []uint32, resolution float64) (float64, error) {
	n := w.Graph.Len()
	if len(labels) != n || n > 0 && int(slices.Max(labels)) >= n {
		return 0, fault.New(fault.Argument, "modularity needs a label below %d for each of the %d nodes", n, n)
	}
	if err := checkResolution(resolution); err != nil {
		return 0, err
	}
	net, err := newNetwork(ctx, w, labels)
	if err != nil {
		return 0, err
	}
	labels = gather(labels, net.classes.first)
	compact(labels, n)
	return net.modularity(ctx, labels, resolution)
}

func checkResolution(resolution float64) error {
	if resolution >= 0 && !math.IsInf(resolution, 1) {
		return nil
	}
	return fault.New(fault.Argument, "resolution must be a finite number that is not negative, not %g", resolution)
}

func (n *network) modularity(ctx context.Context, labels []uint32, resolution float64) (float64, error) {
	s, err := n.strengths(ctx, labels)
	if err != nil {
		return 0, err
	}
	total := sumOf(s.out)
	if total == 0 {
		return 0, fault.New(fault.Argument, "modularity is not defined for a graph without edges, or whose weights add up to zero")
	}
	chance := dot(sumByLabel(s.out, labels, n.len()), sumByLabel(s.in, labels, n.len())) / total
	return (sumOf(s.inside) - resolution*chance) / total, nil
}

package algo

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graph"
)

// SynchronousLabels finds communities by the label propagation of LDBC Graphalytics. If origins is set, a community's
// label is the node at which that label began. Otherwise the largest community is 0, the next is 1, and so on.
//
// Each node starts as its own label. In each round all the nodes at once take the commonest label among their neighbours,
// and the lowest in a tie. It stops when no label changes, or after maxIter rounds.
//
// A round lists the neighbours of every node. With weights that factor it reads only the number of members with each label in
// the groups of every node.
func SynchronousLabels(ctx context.Context, w *graph.Weighted, maxIter int, origins bool) ([]uint32, error) {
	if err := checkPropagation(ctx, w, maxIter); err != nil {
		return nil, err
	}
	labels := vector.Sequence(w.Graph.Len())
	network, err := community.NewNetwork(ctx, w, labels) // twins may break a tie differently, so each gets its own colour
	if err != nil {
		return nil, err
	}
	next := make([]uint32, len(labels))
	for range maxIter {
		err := community.SumLinks(ctx, propagatingLabels, network.Links(), labels, func(u uint32, sums *community.LabelSums) {
			next[u] = commonestLabel(sums, labels[u])
		})
		if err != nil {
			return nil, err
		}
		if slices.Equal(labels, next) {
			break
		}
		labels, next = next, labels
	}
	if origins {
		return labels, nil
	}
	return partition.LargestFirst(labels), nil
}

// commonestLabel drains sums and returns the label with the most weight, or own if there is none. Weights that differ only
// by rounding are a tie, which the lowest label wins.
func commonestLabel(sums *community.LabelSums, own uint32) uint32 {
	best, most := own, 0.0
	for label, weight := range sums.Drain {
		margin := 1e-12 * most
		if weight > most+margin || weight >= most-margin && label < best {
			best, most = label, weight
		}
	}
	return best
}

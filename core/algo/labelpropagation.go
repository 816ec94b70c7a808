package algo

import (
	"context"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// LabelPropagation finds communities in which each node has the label that is commonest, by weight, among its neighbours.
// It labels the largest community 0, the next 1, and so on. A neighbour counts whichever way the arc points, and
// self-loops are ignored.
//
// The method is that of Raghavan and others (2007). In each round the classes of twins take the commonest label, one
// after another in a random order. It stops when no label changes, or after maxIter rounds.
//
// A round lists the neighbours of each class whose commonest label may have changed. With weights that factor it reads only
// the number of members with each label in the groups of that class.
func LabelPropagation(ctx context.Context, w *graph.Weighted, maxIter int, seed uint64) ([]uint32, error) {
	if err := checkPropagation(ctx, w, maxIter); err != nil {
		return nil, err
	}
	network, err := community.NewNetwork(ctx, w, nil)
	if err != nil {
		return nil, err
	}
	labels := vector.Sequence(network.Len())
	mover, err := community.NewMover(ctx, network.PropagationLevel(), labels, seeded.New(seed))
	if err != nil {
		return nil, err
	}
	for range maxIter {
		gain, err := mover.Sweep(ctx, propagatingLabels)
		if err != nil {
			return nil, err
		}
		if gain == 0 {
			break
		}
	}
	return network.NodeLabels(labels), nil
}

const propagatingLabels = "propagating labels"

func checkPropagation(ctx context.Context, w *graph.Weighted, maxIter int) error {
	if maxIter < 0 {
		return fault.New(fault.Argument, "%s must not be negative; it is %d", fault.Term("maxIter"), maxIter)
	}
	if err := require.NonNegative(ctx, w, "label propagation"); err != nil {
		return err
	}
	return require.SummableOrInfinite(ctx, w, "label propagation")
}

package algo

import (
	"context"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
)

const propagatingLabels = "propagating labels"

// LabelPropagation finds communities in which every node has a label that is commonest, by weight, among its
// neighbours, or as near to that as maxRounds allow. Labels are 0 for the largest community, 1 for the next, and so on.
// Arcs vote in both directions, and self-loops do not vote.
//
// Classes of twins move in random order (Raghavan and others, 2007). A round visits the paths of the classes that may
// have been outvoted; with count or newman weights, the labels in their groups.
func LabelPropagation(ctx context.Context, w *graph.Weighted, maxRounds int, seed uint64) ([]uint32, error) {
	net, err := newElectorate(ctx, w, maxRounds, nil)
	if err != nil {
		return nil, err
	}
	labels, zeros := sequence(net.len()), make([]float64, net.len())
	l := level{links: net.links(), out: zeros, in: zeros, loyalty: slices.Clone(net.twins)}
	if w.Graph.Directed {
		scaleBy(l.loyalty, 2)
	}
	m, err := newMover(ctx, l, labels, newRandom(seed))
	if err != nil {
		return nil, err
	}
	for range maxRounds {
		gain, err := m.sweep(ctx, propagatingLabels)
		if err != nil {
			return nil, err
		}
		if gain == 0 {
			break
		}
	}
	return largestFirst(gather(labels, net.classes.of)), nil
}

// SynchronousLabels is the label propagation of LDBC Graphalytics. Each node starts as its own label, and in each round
// all take the commonest label among their neighbours, the lowest in a tie. With origins it returns the node that each
// label began at, and otherwise labels as [LabelPropagation] does.
//
// A round visits every path; with count or newman weights, every label in each node's groups.
func SynchronousLabels(ctx context.Context, w *graph.Weighted, rounds int, origins bool) ([]uint32, error) {
	labels := sequence(w.Graph.Len())
	net, err := newElectorate(ctx, w, rounds, labels) // twins break ties differently, so each stays apart
	if err != nil {
		return nil, err
	}
	next := make([]uint32, len(labels))
	for range rounds {
		if err := poll(ctx, propagatingLabels, net.links(), labels, func(u uint32, t *tally) {
			best, most := labels[u], 0.0
			for label, votes := range t.drain {
				if margin := 1e-12 * most; votes > most+margin || votes >= most-margin && label < best {
					best, most = label, votes
				}
			}
			next[u] = best
		}); err != nil {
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
	return largestFirst(labels), nil
}

func newElectorate(ctx context.Context, w *graph.Weighted, rounds int, colours []uint32) (*network, error) {
	if rounds < 0 {
		return nil, fault.New(fault.Argument, "max_iter must not be negative; it is %d", rounds)
	}
	if err := requireNonNegative(w, "label propagation"); err != nil {
		return nil, err
	}
	return newNetwork(ctx, w, colours)
}

package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// AttributeAssortativity returns how much more often than by chance an arc joins two nodes with the same label (Newman, 2003).
// It is 1 if every arc does, 0 for chance, and negative below that. There must be one label per node, each below the number of
// nodes. Unless sources is nil, only the arcs that leave those nodes count. The result is NaN if there are no arcs, or if all
// their ends have one label.
//
// With a few labels it costs a sum for each. With more, it lists the neighbours of every class of twins once.
func AttributeAssortativity(ctx context.Context, g *graph.Graph, labels, sources []uint32) (float64, error) {
	n := g.Len()
	if err := require.Labels(labels, n, "assortativity"); err != nil {
		return 0, err
	}
	defer work.Begin(ctx, measuringAssortativity, 0).End()
	if err := work.Reserve(ctx, 24*int64(n), measuringAssortativity); err != nil {
		return 0, err
	}
	labels = slices.Clone(labels)
	count := partition.Compact(labels, n)
	plain := &graph.Weighted{Graph: g}
	chosen, err := indicator(ctx, g, sources, measuringAssortativity)
	if err != nil {
		return 0, err
	}
	leaving, err := OutDegree(ctx, plain)
	if err != nil {
		return 0, err
	}
	for u, mark := range chosen {
		leaving[u] *= mark
	}
	arriving, err := sumOverSources(ctx, plain, chosen, measuringAssortativity)
	if err != nil {
		return 0, err
	}
	countAlike := alikeBySums
	if count > maxLabelsToSum {
		countAlike = alikeByListing
	}
	alike, err := countAlike(ctx, plain, labels, count)
	if err != nil {
		return 0, err
	}
	// The arcs between different labels are compared with chance, since those numbers keep their digits when one label has
	// nearly every node.
	arcs, expected := vector.Sum(leaving), 0.0
	arrivingAt := partition.SumByLabel(arriving, labels, count)
	for label, leavingFrom := range partition.SumByLabel(leaving, labels, count) {
		expected += leavingFrom * (arcs - arrivingAt[label])
	}
	if expected == 0 {
		return math.NaN(), nil
	}
	unlike := arcs - vector.Dot(chosen, alike)
	return (expected - unlike*arcs) / expected, nil
}

// Up to this many labels, a sum for each is cheaper than listing the neighbours.
const maxLabelsToSum = 8

// alikeBySums returns how many of each node's targets have its own label. The labels are 0 to count-1.
func alikeBySums(ctx context.Context, plain *graph.Weighted, labels []uint32, count int) ([]float64, error) {
	n := len(labels)
	if err := work.Reserve(ctx, 24*int64(n), measuringAssortativity); err != nil {
		return nil, err
	}
	alike, marks, sums := make([]float64, n), make([]float64, n), make([]float64, n)
	for label := range uint32(count) {
		clear(marks)
		for u, own := range labels {
			if own == label {
				marks[u] = 1
			}
		}
		if err := plain.Sum(ctx, marks, sums); err != nil {
			return nil, err
		}
		for u, mark := range marks {
			alike[u] += mark * sums[u]
		}
	}
	return alike, nil
}

// alikeByListing gives the result of [alikeBySums] in a time that does not depend on the number of labels.
func alikeByListing(ctx context.Context, plain *graph.Weighted, labels []uint32, _ int) ([]float64, error) {
	network, err := community.NewNetwork(ctx, plain, labels) // twins with different labels must stay apart
	if err != nil {
		return nil, err
	}
	alike, err := network.InsideByNode(ctx, labels)
	if err != nil {
		return nil, err
	}
	for _, u := range plain.Graph.Loops {
		alike[u]++
	}
	return alike, nil
}

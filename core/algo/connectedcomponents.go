package algo

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/ranges"
)

// ConnectedComponents labels each node with its connected component: 0 for the largest, 1 for the next, and so on. It
// ignores the direction of the arcs.
//
// The method is union-find over the real and the virtual nodes together. All the nodes that a virtual node touches are
// connected, provided that some path passes through it.
//
// It costs about one pass.
func ConnectedComponents(ctx context.Context, g *graph.Graph) ([]uint32, error) {
	connections := g.Adjacency.Paths
	if runs, ok := g.Adjacency.(*ranges.Graph); ok {
		connections = runs.Outline
	}
	paths, err := connections(ctx)
	if err != nil {
		return nil, err
	}
	return componentsOfPaths(ctx, paths)
}

const findingComponents = "finding components"

func componentsOfPaths(ctx context.Context, paths *adjacency.Condensed) ([]uint32, error) {
	sets, err := indexes.NewUnionFind(ctx, paths.Real+paths.Virtual, findingComponents)
	if err != nil {
		return nil, err
	}
	n := uint32(paths.Real) // virtual node v is element n + v
	onPath := paths.Live()
	unionWithVirtual := func(element uint32, virtual []uint32) {
		for _, v := range virtual {
			if onPath[v] {
				sets.Union(element, n+v)
			}
		}
	}
	for element := range uint32(len(sets)) {
		if element%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if element < n {
			sets.Union(element, paths.Direct.Row(element)...)
			if !paths.Mirrored { // otherwise Down holds the same pairs
				unionWithVirtual(element, paths.Up.Row(element))
			}
		} else if v := element - n; onPath[v] {
			sets.Union(element, paths.Down.Row(v)...)
			unionWithVirtual(element, paths.Across.Row(v))
		}
	}
	return labelsOfSets(sets, paths.Real), nil
}

// labelsOfSets labels each of the first n elements with its set, the largest first.
func labelsOfSets(sets indexes.UnionFind, n int) []uint32 {
	labels := make([]uint32, n)
	for u := range uint32(n) {
		labels[u] = sets.Find(u)
	}
	return partition.LargestFirst(labels)
}

package algo

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// KCore returns the largest subgraph whose degrees are all k or more. It stays condensed. Degrees and self-loops are treated as
// in [CoreNumbers].
//
// The members of a group of more than k nodes are in the core for sure. The method is to count the neighbours of the other
// nodes, which are called doubtful, and to remove those with too few until none is left.
//
// It lists the neighbours of each doubtful node at most twice, which is about a pass for a small k. If that would be many passes,
// it takes the [CoreNumbers], which handle twins together and keep heavy nodes as bits.
func KCore(ctx context.Context, g *graph.Graph, k int64) (*graph.Graph, error) {
	if err := refuseLoopsInCores(g); err != nil {
		return nil, err
	}
	paths, err := twins.OneLayer(ctx, g)
	if err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, 16*int64(g.Len()), findingCores); err != nil {
		return nil, err
	}
	const manyPasses = 64
	doubtful, cost := doubtfulNodes(paths, k)
	if cost > manyPasses*paths.Stats().StoredEdges {
		cores, err := CoreNumbers(ctx, g)
		if err != nil {
			return nil, err
		}
		return subgraphWhere(ctx, g, func(u uint32) bool { return cores[u] >= k })
	}
	directions := []*adjacency.Condensed{paths}
	if g.Directed {
		reversed, err := paths.Transpose(ctx)
		if err != nil {
			return nil, err
		}
		directions = append(directions, reversed)
	}
	spare, err := peelBelow(ctx, directions, doubtful, k)
	if err != nil {
		return nil, err
	}
	return subgraphWhere(ctx, g, func(u uint32) bool { return spare[u] >= 0 })
}

// MainCore returns the [KCore] for the highest k that leaves a node. It costs what the [CoreNumbers] do.
func MainCore(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	cores, err := CoreNumbers(ctx, g)
	if err != nil || len(cores) == 0 {
		return g, err
	}
	highest := slices.Max(cores)
	return subgraphWhere(ctx, g, func(u uint32) bool { return cores[u] == highest })
}

// doubtfulNodes returns the nodes that are in no clique of more than k, and how many paths leave them.
func doubtfulNodes(paths *adjacency.Condensed, k int64) (doubtful []uint32, cost int64) {
	if k <= 0 {
		return nil, 0
	}
	isLarge := func(group uint32) bool { return int64(len(paths.Down.Row(group))) > k }
	for u := range uint32(paths.Real) {
		if !paths.Mirrored || !slices.ContainsFunc(paths.Up.Row(u), isLarge) {
			doubtful = append(doubtful, u)
			cost += int64(bitrows.PathsFrom(paths, u))
		}
	}
	return doubtful, cost
}

// peelBelow removes doubtful nodes until every degree is k or more. A degree counts the arcs of all the directions. It returns
// a number for each node, which is negative if the node was removed.
func peelBelow(ctx context.Context, directions []*adjacency.Condensed, doubtful []uint32, k int64) ([]int64, error) {
	n := directions[0].Real
	newScanners := func() (scanners []adjacency.Scanner) {
		for _, paths := range directions {
			scanners = append(scanners, paths.NewScanner())
		}
		return scanners
	}
	spare := slices.Repeat([]int64{2 * int64(n)}, n) // how many more arcs a node can lose; a sure node has not so many
	err := loop.Each(ctx, findingCores, len(doubtful), newScanners, func(scanners []adjacency.Scanner, i uint32) error {
		u := doubtful[i]
		spare[u] = -k
		for _, s := range scanners {
			spare[u] += int64(len(s.Neighbors(u)))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, findingCores, 0)
	defer stage.End()
	scanners := newScanners()
	removed := slices.DeleteFunc(doubtful, func(u uint32) bool { return spare[u] >= 0 })
	for i := 0; i < len(removed) && ctx.Err() == nil; i++ {
		for _, s := range scanners {
			for _, v := range s.Neighbors(removed[i]) {
				spare[v]--
				if spare[v] == -1 {
					removed = append(removed, v)
				}
			}
		}
		stage.Add(1)
	}
	return spare, ctx.Err()
}

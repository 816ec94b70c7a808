package algo

import (
	"context"

	"graphgen/core/algo/internal/lowpoint"
	"graphgen/core/algo/internal/require"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

// ArticulationPoints returns, ascending, the nodes whose removal would leave more components. The graph must be undirected.
//
// The method is Hopcroft and Tarjan's depth-first search: see package lowpoint. A node cuts off a child whose subtree leads no
// higher than the node itself. The root of a tree has nothing above it, so it must have two children.
//
// It costs about two passes.
func ArticulationPoints(ctx context.Context, g *graph.Graph) ([]uint32, error) {
	f, err := searchDepthFirst(ctx, g, "an articulation point")
	if err != nil {
		return nil, err
	}
	points := indexes.NewSet(g.Len())
	for u, parent := range f.Parent {
		if parent == graph.None {
			continue
		}
		isFirstUnderRoot := f.Parent[parent] == graph.None && f.Number[u] == f.Number[parent]+1
		if f.Low[u] >= f.Number[parent] && !isFirstUnderRoot {
			points.Add(parent)
		}
	}
	return points.Sorted(), nil
}

// Bridges returns the edges whose removal would leave more components. Bridge i joins lower[i] to higher[i], and they are in
// the order of those ends. The graph must be undirected.
//
// The method and the cost are those of [ArticulationPoints]. The edge to a node's parent is a bridge if nothing else leads out of
// the node's subtree.
func Bridges(ctx context.Context, g *graph.Graph) (lower, higher []uint32, err error) {
	f, err := searchDepthFirst(ctx, g, "a bridge")
	if err != nil {
		return nil, nil, err
	}
	var found csr.Pairs
	for u := range uint32(g.Len()) {
		if parent := f.Parent[u]; parent != graph.None && f.Low[u] == f.Number[u] {
			found.Add(min(u, parent), max(u, parent))
		}
	}
	sorted, err := csr.New(ctx, g.Len(), found)
	if err != nil {
		return nil, nil, err
	}
	lower = found.From[:0]
	for u := range uint32(sorted.Rows()) {
		for range sorted.Row(u) {
			lower = append(lower, u)
		}
	}
	return lower, sorted.Targets, nil
}

// searchDepthFirst also asks the budget for a result with two numbers a node. Sought names that result, for an error.
func searchDepthFirst(ctx context.Context, g *graph.Graph, sought string) (*lowpoint.Forest, error) {
	if err := require.Undirected(g, sought); err != nil {
		return nil, err
	}
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	f, err := lowpoint.Search(ctx, paths)
	if err != nil {
		return nil, err
	}
	return f, work.Reserve(ctx, 8*int64(g.Len()), "listing what holds the graph together")
}

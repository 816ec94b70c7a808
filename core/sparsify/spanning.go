package sparsify

import (
	"context"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/work"
)

const spanning = "finding a spanning tree"

// SpanningOptions are the options of [SpanningForest].
type SpanningOptions struct {
	Maximum   bool // keep the highest total weight, and not the lowest
	IgnoreNaN bool // leave out an edge whose weight is NaN, which is otherwise an error
}

// SpanningForest keeps a tree for each component, with the lowest or the highest total weight. The graph must be undirected.
// Weights are compared as floats, and may be negative or infinite. Of two edges that weigh the same it prefers the one whose ends
// come first, so there is only one answer: that of Kruskal's method on the edges in the order of their ends.
//
// Without weights it enters each group once, and so takes about linear time in the condensed size. With weights the method is
// Borůvka's, which reads every node's arcs once and those of some nodes again: see [boruvka].
func SpanningForest(ctx context.Context, w *graph.Weighted, o SpanningOptions) (*graph.Graph, error) {
	g := w.Graph
	if g.Directed {
		return nil, fault.New(fault.Argument, "a spanning tree is defined only for an undirected graph; extract this one with %s",
			fault.Term("Directed: false"))
	}
	f, err := newForest(ctx, g.Len())
	if err != nil {
		return nil, err
	}
	if w.Property == nil {
		err = f.growInOrder(ctx, g)
	} else {
		err = f.growByWeight(ctx, w, o)
	}
	if err != nil {
		return nil, err
	}
	arcs, err := csr.New(ctx, g.Len(), f.edges)
	if err != nil {
		return nil, err
	}
	listed, err := newListedGraph(ctx, g, selection{arcs: arcs}, nil)
	if err != nil {
		return nil, err
	}
	return listed.finishUndirected(ctx)
}

// forest is some edges without a cycle, and the trees that they divide the nodes into.
type forest struct {
	edges csr.Pairs
	trees indexes.UnionFind
}

func newForest(ctx context.Context, n int) (*forest, error) {
	trees, err := indexes.NewUnionFind(ctx, n, spanning)
	if err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, 8*int64(n), spanning); err != nil {
		return nil, err
	}
	return &forest{trees: trees, edges: csr.Pairs{From: make([]uint32, 0, n), To: make([]uint32, 0, n)}}, nil
}

// join adds an edge, unless its ends are in one tree already.
func (f *forest) join(u, v uint32) {
	if f.trees.Find(u) != f.trees.Find(v) {
		f.trees.Union(u, v)
		f.edges.Add(u, v)
	}
}

// growInOrder tries the edges in the order of their ends. The first node to enter a group joins all its members into one
// tree, so a later node need only try the lowest of them.
func (f *forest) growInOrder(ctx context.Context, g *graph.Graph) error {
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return err
	}
	if paths, err = paths.Collapse(ctx); err != nil {
		return err
	}
	if err := work.Reserve(ctx, int64(paths.Virtual)+9*int64(paths.Real), spanning); err != nil {
		return err
	}
	stage := work.Begin(ctx, spanning, int64(paths.Real))
	defer stage.End()
	entered := make([]bool, paths.Virtual)
	targets := indexes.NewSet(paths.Real)
	for u := range uint32(paths.Real) {
		if err := ctx.Err(); err != nil {
			return err
		}
		targets.Clear()
		targets.Add(paths.Direct.Row(u)...)
		for _, group := range paths.Up.Row(u) {
			switch {
			case !entered[group]:
				entered[group] = true
				targets.Add(paths.Down.Row(group)...)
			case !paths.Mirrored: // otherwise u is a member, and is in that tree already
				targets.Add(paths.Down.Row(group)[0])
			}
		}
		for _, v := range targets.Sorted() {
			f.join(u, v)
		}
		stage.Add(1)
	}
	return nil
}

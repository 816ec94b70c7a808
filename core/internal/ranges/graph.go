package ranges

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/overlay"
	"graphgen/core/work"
)

// Graph implements [adjacency.Representation] for the arcs of some runs, together with other arcs: those of the rules
// that have no range, and those that edits have added.
//
// It is a form of C-DUP, in which each run is a virtual node and the virtual nodes share their lists of members.
type Graph struct {
	runs   *Runs
	others adjacency.Representation
	alone  bool // there are no other arcs

	paths  work.Lazy[*adjacency.Condensed]
	sum    work.Lazy[*neighborSum]
	shared work.Lazy[*sharedArcs]
}

// NewGraph returns the graph with the arcs of others and of one or more parts, all of which have the same nodes.
func NewGraph(ctx context.Context, others *adjacency.Condensed, parts ...*Runs) (*Graph, error) {
	runs, err := unite(ctx, parts)
	if err != nil {
		return nil, err
	}
	return newGraph(runs, others), nil
}

func newGraph(runs *Runs, others adjacency.Representation) *Graph {
	return &Graph{runs: runs, others: others, alone: others.Stats().StoredEdges == 0}
}

// Paths implements [adjacency.Representation]. They are built on first use, and kept: see [Runs.Paths].
func (g *Graph) Paths(ctx context.Context) (*adjacency.Condensed, error) {
	return g.paths.Get(ctx, func() (*adjacency.Condensed, error) { return g.withOthers(ctx, g.runs.Paths) })
}

// Outline returns a condensed graph that has the same connected components, and about two entries for each row.
func (g *Graph) Outline(ctx context.Context) (*adjacency.Condensed, error) {
	return g.withOthers(ctx, g.runs.outline)
}

func (g *Graph) withOthers(ctx context.Context, build func(context.Context) (*adjacency.Condensed, error)) (*adjacency.Condensed, error) {
	paths, err := build(ctx)
	if err != nil || g.alone {
		return paths, err
	}
	others, err := g.others.Paths(ctx)
	if err != nil {
		return nil, err
	}
	return adjacency.Union(ctx, paths, others)
}

// Sum implements [adjacency.Representation]. The first call finds the repeats, and the graph keeps them.
func (g *Graph) Sum(ctx context.Context, x, out []float64) error {
	s, err := g.prepareSum(ctx)
	if err != nil {
		return err
	}
	if err := s.sum(ctx, x, out); err != nil || g.alone {
		return err
	}
	shared, err := g.prepareShared(ctx, s)
	if err != nil {
		return err
	}
	return shared.addOthers(ctx, x, out)
}

func (g *Graph) prepareSum(ctx context.Context) (*neighborSum, error) {
	return g.sum.Get(ctx, func() (*neighborSum, error) { return newNeighborSum(ctx, g.runs) })
}

func (g *Graph) prepareShared(ctx context.Context, s *neighborSum) (*sharedArcs, error) {
	return g.shared.Get(ctx, func() (*sharedArcs, error) { return findSharedArcs(ctx, g, s) })
}

// NewScanner implements [adjacency.Representation].
func (g *Graph) NewScanner() adjacency.Scanner {
	if g.alone {
		return newScanner(g.runs)
	}
	return g.newUnionScanner()
}

// Rebuild implements [adjacency.Representation]. Paths alone do not say where the runs were, so they stay as they are.
// [Graph.Derive] and [Graph.Reverse] keep the runs.
func (g *Graph) Rebuild(_ context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return paths, nil
}

// Derive implements [overlay.Deriver].
func (g *Graph) Derive(ctx context.Context, nodes indexes.Renumbering, added csr.Relation, build adjacency.Builder) (adjacency.Representation, error) {
	if build == nil {
		build = g.others.Rebuild
	}
	runs, err := g.runs.Renumber(ctx, nodes)
	if err != nil {
		return nil, err
	}
	edited, err := overlay.On(g.others).Renumber(ctx, nodes)
	if err == nil && added.Len() > 0 {
		edited, err = edited.Toggle(ctx, added, csr.Relation{})
	}
	if err != nil {
		return nil, err
	}
	others, err := edited.Fold(ctx, build)
	if err != nil {
		return nil, err
	}
	return newGraph(runs, others), nil
}

// Reverse implements [overlay.Deriver].
func (g *Graph) Reverse(ctx context.Context) (adjacency.Representation, error) {
	runs, err := g.runs.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	if runs == g.runs && g.alone {
		return g, nil
	}
	others, err := overlay.Reverse(ctx, g.others)
	if err != nil {
		return nil, err
	}
	return newGraph(runs, others), nil
}

// Stats implements [adjacency.Representation]. The stored edges are the positions and the runs.
func (g *Graph) Stats() adjacency.Stats {
	s := g.others.Stats()
	s.Name = "cdup"
	s.VirtualNodes += len(g.runs.runs)
	s.Layers = max(s.Layers, min(len(g.runs.runs), 1))
	s.StoredEdges += int64(len(g.runs.order) + len(g.runs.runs))
	s.Bytes += g.runs.bytes()
	return s
}

// ExpandsWithin reports whether EXP is sure to take no more than so many bytes. It only counts paths, so it may miss that.
func (g *Graph) ExpandsWithin(bytes int64) bool {
	others := g.others.Stats()
	paths := length(g.runs.runs) + others.StoredEdges
	return others.VirtualNodes == 0 && adjacency.ExpandedBytes(int64(others.Nodes), paths) <= bytes
}

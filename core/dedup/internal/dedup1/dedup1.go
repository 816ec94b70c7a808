// Package dedup1 is the paper's DEDUP-1: a condensed graph of one layer in which each arc has exactly one path. Any
// condensed graph goes in, and one with the same arcs comes out. A sum over neighbours can then simply follow the paths,
// in time linear in the number of stored edges.
//
// The sources of a virtual node V are the real nodes that point to it, and its targets are those that it points to. The
// paper writes them I(V) and O(V), and calls the number of sources the in-degree. Two virtual nodes duplicate each other
// at a target if both lead to it from the same source. The cure is to remove an edge from one of them, and to add a
// direct edge for each arc that has no path left.
//
// Here P and Q both lead from 1 to 4, and Q gives up that target because it has fewer sources:
//
//	before               after
//	0, 1, 2 → P → 4      0, 1, 2 → P → 4
//	1, 3 → Q → 4, 5      1, 3 → Q → 5
//	                     3 → 4
//
// The four algorithms of the paper's section 5.2.1 differ in which edges they remove. Each is in a file of its own name:
// [NaiveVirtualNodesFirst], [NaiveRealNodesFirst], [GreedyRealNodesFirst] and [GreedyVirtualNodesFirst].
//
// The paper lets two virtual nodes keep one target in common, which is enough if a node always leaves a group as a
// source and as a target at once. We remove one directed edge at a time, so that directed graphs work too, and go on
// until no arc has two paths. A path from a node to itself is not an arc, and is never counted as a duplicate.
package dedup1

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/dedup/internal/singlepath"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/order"
	"graphgen/core/internal/stored"
	"graphgen/core/work"
)

// Layout is the name under which DEDUP-1 is stored.
const Layout = "dedup1"

// An Algorithm removes edges from a draft until no arc has two paths. It takes its nodes in the given order.
type Algorithm func(ctx context.Context, d *draft, o order.Order) error

// Dedup1 implements [adjacency.Representation].
type Dedup1 struct {
	paths *adjacency.Condensed
	sum   work.Lazy[*adjacency.PathSum]
}

// Build returns DEDUP-1 for the given paths. A graph of several layers is first collapsed to one.
func Build(ctx context.Context, paths *adjacency.Condensed, algorithm Algorithm, o order.Order) (*Dedup1, error) {
	paths, err := paths.Collapse(ctx)
	if err != nil {
		return nil, err
	}
	if paths.Distinct {
		return &Dedup1{paths: paths}, nil
	}
	d, err := newDraft(ctx, paths)
	if err != nil {
		return nil, err
	}
	if err := algorithm(ctx, d, o); err != nil {
		return nil, err
	}
	result, err := d.finish(ctx, paths)
	if err != nil {
		return nil, err
	}
	return &Dedup1{paths: result}, nil
}

// Paths implements [adjacency.Representation].
func (d *Dedup1) Paths(context.Context) (*adjacency.Condensed, error) { return d.paths, nil }

// NewScanner implements [adjacency.Representation].
func (d *Dedup1) NewScanner() adjacency.Scanner { return singlepath.NewScanner(d.paths) }

// Sum implements [adjacency.Representation].
func (d *Dedup1) Sum(ctx context.Context, x, out []float64) error {
	sum, err := d.sum.Get(ctx, func() (*adjacency.PathSum, error) { return adjacency.NewPathSum(ctx, d.paths, nil) })
	if err != nil {
		return err
	}
	return sum.Sum(ctx, x, out)
}

// NewLaneSum implements [lanes.Summer].
func (d *Dedup1) NewLaneSum(ctx context.Context) (lanes.Sum, error) {
	return lanes.Paths{Condensed: d.paths}.NewSum(ctx)
}

// Rebuild implements [adjacency.Representation]. Reversing and editing give no arc a second path, so there is seldom
// anything to remove.
func (d *Dedup1) Rebuild(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return Build(ctx, paths, GreedyVirtualNodesFirst, order.Order{})
}

// Stats implements [adjacency.Representation].
func (d *Dedup1) Stats() adjacency.Stats {
	s := d.paths.Stats()
	s.Name = Layout
	return s
}

// Store implements [adjacency.Representation].
func (d *Dedup1) Store(a stored.Arrays) string {
	d.paths.Store(a)
	return Layout
}

// Restore is the inverse of Store, for a graph of n nodes.
func Restore(n int, a stored.Arrays) (*Dedup1, error) {
	paths, err := adjacency.RestoreCondensed(a, "paths", n)
	if err != nil {
		return nil, err
	}
	if paths.Across.Len() > 0 {
		return nil, stored.Damaged("paths")
	}
	return &Dedup1{paths: paths}, nil
}

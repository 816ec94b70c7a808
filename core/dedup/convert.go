// Package dedup converts a graph from one representation to another.
//
// In a condensed graph an arc may have several paths: two authors with two papers in common have two. To deduplicate is
// to make each arc count once, and each [Representation] is a way of doing that. [Convert] takes a graph in any
// representation, and returns one with the same nodes, edges and properties in the representation that [Options] name.
// Only the memory that the graph takes and the speed of algorithms differ.
//
// Package adjacency defines the terms: arc, real node, virtual node, group, layer, path and direct edge.
package dedup

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"graphgen/core/adjacency"
	"graphgen/core/dedup/internal/bitmap"
	"graphgen/core/dedup/internal/cover"
	"graphgen/core/dedup/internal/dedup1"
	"graphgen/core/dedup/internal/dedup2"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/order"
	"graphgen/core/internal/overlay"
	"graphgen/core/internal/ranges"
	"graphgen/core/internal/stored"
)

// Convert returns g in another representation, with the same nodes, edges and properties. It does not change g.
func Convert(ctx context.Context, g *graph.Graph, options Options) (*graph.Graph, error) {
	build, err := options.builder()
	if err != nil {
		return nil, err
	}
	to := cmp.Or(options.Representation, Automatic)
	if runs, ok := overlay.Base(g.Adjacency).(*ranges.Graph); ok && (to == Automatic || to == CDUP || to == EXP) {
		return convertRanges(ctx, g, runs, to)
	}
	if to == Dedup2 {
		switch s := g.Adjacency.Stats(); {
		case g.Directed:
			return nil, fault.New(fault.Argument, `dedup2 is for undirected graphs, and this one is directed; use "dedup1" or "bitmap"`)
		case s.Layers > 1:
			return nil, fault.New(fault.Argument, `dedup2 is for graphs of one layer, and this one has %d; use "bitmap" or "dedup1"`, s.Layers)
		case s.Name == Dedup2:
			build = g.Adjacency.Rebuild
		}
	}
	return g.Convert(ctx, build)
}

// Check returns the error that [Convert] would return for an unknown representation, algorithm or order. A caller can use
// it to fail before a long extraction rather than after.
func (o Options) Check() error {
	_, err := o.builder()
	return err
}

var defaultAlgorithms = map[Representation]Algorithm{Bitmap: Bitmap2, Dedup1: GreedyVirtualNodesFirst}

// builders returns the builder of each representation, by algorithm. Where there is only one, its name is empty.
func builders(o order.Order) map[Representation]map[Algorithm]adjacency.Builder {
	buildDedup1 := func(algorithm dedup1.Algorithm) adjacency.Builder {
		return func(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
			return dedup1.Build(ctx, paths, algorithm, o)
		}
	}
	buildDedup2 := func(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
		return dedup2.Build(ctx, paths, o)
	}
	return map[Representation]map[Algorithm]adjacency.Builder{
		Automatic: {"": Auto},
		CDUP:      {"": buildCDUP},
		EXP:       {"": buildEXP},
		Cover:     {"": buildCover},
		Bitmap:    {Bitmap1: bitmap.Build1, Bitmap2: bitmap.Build2},
		Dedup1: {
			NaiveVirtualNodesFirst:  buildDedup1(dedup1.NaiveVirtualNodesFirst),
			NaiveRealNodesFirst:     buildDedup1(dedup1.NaiveRealNodesFirst),
			GreedyRealNodesFirst:    buildDedup1(dedup1.GreedyRealNodesFirst),
			GreedyVirtualNodesFirst: buildDedup1(dedup1.GreedyVirtualNodesFirst),
		},
		Dedup2: {"": buildDedup2},
	}
}

func (o Options) builder() (adjacency.Builder, error) {
	nodeOrder := order.Order{Name: cmp.Or(o.Order, Random), Seed: o.Seed}
	if !slices.Contains(order.Names, nodeOrder.Name) {
		return nil, fault.New(fault.Argument, "there is no order %q; use %s", o.Order, strings.Join(order.Names, ", "))
	}
	all := builders(nodeOrder)
	representation := cmp.Or(o.Representation, Automatic)
	algorithms := all[representation]
	if algorithms == nil {
		return nil, fault.New(fault.Argument, "there is no representation %q; use %s", representation, listKeys(all))
	}
	build := algorithms[cmp.Or(o.Algorithm, defaultAlgorithms[representation])]
	if build == nil {
		choices := cmp.Or(listKeys(algorithms), "none")
		return nil, fault.New(fault.Argument, "%s has no algorithm %q; use %s", representation, o.Algorithm, choices)
	}
	return build, nil
}

func listKeys[T any](choices map[string]T) string {
	return strings.Join(slices.Sorted(maps.Keys(choices)), ", ")
}

func buildCDUP(_ context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return paths, nil
}

func buildCover(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return cover.Build(ctx, paths)
}

// buildEXP counts the arcs with a cover, so that a graph that is too large is refused without visiting them.
func buildEXP(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	if paths.Virtual == 0 {
		return adjacency.Expand(ctx, paths)
	}
	counter, err := cover.Build(ctx, paths)
	if err != nil {
		return nil, err
	}
	return adjacency.Expand(ctx, counter)
}

// Restore is the [adjacency.Restorer] for this package's representations.
func Restore(layout string, n int, a stored.Arrays) (adjacency.Representation, error) {
	switch layout {
	case autoLayout:
		return restoreAuto(n, a)
	case ranges.Layout:
		return ranges.Restore(n, a, Restore)
	case cover.Layout:
		return cover.Restore(n, a)
	case bitmap.Layout:
		return bitmap.Restore(n, a)
	case dedup1.Layout:
		return dedup1.Restore(n, a)
	case dedup2.Layout:
		return dedup2.Restore(n, a)
	default:
		return nil, fault.New(fault.Format, "the stored graph has the representation %q, which this release does not "+
			"know; upgrade %s", layout, fault.Product)
	}
}

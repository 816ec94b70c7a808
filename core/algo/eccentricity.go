package algo

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/eccentric"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Eccentricity returns, for each of the given nodes, its distance to the node that is farthest from it. If one of them does not
// reach every node, that is a [fault.NoPath] error. Weights are lengths, and must not be negative.
//
// The method is to keep two bounds for each node, which every search narrows: see package eccentric.
//
// At worst it costs what [Closeness] does. Most graphs need searches from only some of their nodes.
func Eccentricity(ctx context.Context, w *graph.Weighted, nodes []uint32) ([]float64, error) {
	if len(nodes) == 0 {
		return []float64{}, nil
	}
	e, err := newEccentricities(ctx, w, "eccentricity", nodes)
	if err != nil {
		return nil, err
	}
	values, err := e.bounds.Of(ctx, vector.Take(e.classOf, nodes))
	for i, value := range values {
		values[i] = max(value, e.least)
	}
	return values, err
}

// Diameter returns the highest [Eccentricity]. It searches only until no node's upper bound is higher, which seldom takes more
// than a hundred searches.
func Diameter(ctx context.Context, w *graph.Weighted) (float64, error) {
	diameter, _, err := extremeEccentricity(ctx, w, "diameter", eccentric.Highest, false)
	return diameter, err
}

// Radius returns the lowest [Eccentricity], in the way that [Diameter] finds the highest.
func Radius(ctx context.Context, w *graph.Weighted) (float64, error) {
	radius, _, err := extremeEccentricity(ctx, w, "radius", eccentric.Lowest, false)
	return radius, err
}

// Periphery returns the nodes whose eccentricity is the [Diameter], ascending.
func Periphery(ctx context.Context, w *graph.Weighted) ([]uint32, error) {
	_, nodes, err := extremeEccentricity(ctx, w, "periphery", eccentric.Highest, true)
	return nodes, err
}

// Center returns the nodes whose eccentricity is the [Radius], ascending.
func Center(ctx context.Context, w *graph.Weighted) ([]uint32, error) {
	_, nodes, err := extremeEccentricity(ctx, w, "center", eccentric.Lowest, true)
	return nodes, err
}

// extremeEccentricity returns the highest or lowest eccentricity, and nodes that have it. Sought names the result, for an error.
func extremeEccentricity(ctx context.Context, w *graph.Weighted, sought string, end eccentric.End, withTies bool) (float64, []uint32, error) {
	if w.Graph.Len() == 0 {
		return 0, nil, fault.New(fault.Argument, "the graph has no nodes, so it has no %s", sought)
	}
	nodes := vector.Sequence(w.Graph.Len())
	e, err := newEccentricities(ctx, w, sought, nodes)
	if err != nil {
		return 0, nil, err
	}
	extreme, classes, err := e.bounds.Extreme(ctx, end, withTies)
	nodes = slices.DeleteFunc(nodes, func(u uint32) bool {
		_, found := slices.BinarySearch(classes, e.classOf[u])
		return !found
	})
	return max(extreme, e.least), nodes, err
}

// eccentricities is the bounds of a graph's classes of twins. With weights, each node is a class by itself.
type eccentricities struct {
	bounds  *eccentric.Bounds
	classOf []uint32
	least   float64 // 1 if some nodes are twins, whose distance the bounds do not see
}

// newEccentricities checks that the given nodes, of which there must be at least one, each reach every node.
func newEccentricities(ctx context.Context, w *graph.Weighted, sought string, nodes []uint32) (e eccentricities, err error) {
	if err := require.NonNegative(ctx, w, sought); err != nil {
		return e, err
	}
	if err := requireReachAll(ctx, w.Graph, nodes); err != nil {
		return e, err
	}
	if w.Property != nil {
		e.classOf = vector.Sequence(w.Graph.Len())
		e.bounds, err = eccentric.Weighted(ctx, w, len(nodes))
		return e, err
	}
	c, err := twins.Find(ctx, w.Graph)
	if err != nil {
		return e, err
	}
	if c.Len() < w.Graph.Len() {
		e.least = 1
	}
	e.classOf = c.Of
	e.bounds, err = eccentric.Unweighted(ctx, c.Out, c.In, w.Graph.Directed)
	return e, err
}

// requireReachAll takes two searches: the nodes reach every node if the first does, and the others reach the first.
func requireReachAll(ctx context.Context, g *graph.Graph, nodes []uint32) error {
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return err
	}
	levels, err := paths.Levels(ctx, nodes[0], g.Len())
	if err != nil {
		return err
	}
	if missed := slices.Index(levels, -1); missed >= 0 {
		return infiniteEccentricity(g, nodes[0], uint32(missed))
	}
	if !g.Directed || len(nodes) == 1 {
		return nil
	}
	if paths, err = paths.Transpose(ctx); err != nil {
		return err
	}
	if levels, err = paths.Levels(ctx, nodes[0], g.Len()); err != nil {
		return err
	}
	for _, u := range nodes {
		if levels[u] < 0 {
			return infiniteEccentricity(g, u, nodes[0])
		}
	}
	return nil
}

func infiniteEccentricity(g *graph.Graph, from, to uint32) error {
	connected, remedy := "connected", fault.Term("LargestComponent")
	if g.Directed {
		connected, remedy = "strongly connected", fault.Term("LargestStrongComponent")
	}
	return fault.New(fault.NoPath, "the graph is not %s: no path leads from %s to %s, so that distance is infinite; take %s first",
		connected, g.Nodes.ID(from), g.Nodes.ID(to), remedy)
}

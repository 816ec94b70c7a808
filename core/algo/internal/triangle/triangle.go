// Package triangle counts the triangles at each node without listing them. It holds sets of nodes as bits, so that one
// vector operation tests hundreds of pairs. It ignores self-loops, and has two methods:
//
//   - [ByRows] suits a dense graph. A row is one node's neighbours, as n bits. The triangles on an edge are the bits that
//     the rows of its two ends have in common. A band is the consecutive rows that are in memory together.
//   - [ByNeighborhoods] suits a sparse one. The triangles at a node are the edges among its neighbours. It counts them a
//     window at a time, and a window is up to 512 of those neighbours. It handles a class of twins as one.
//
// # An example
//
// The groups P = {0, 1, 2}, Q = {1, 3} and R = {2, 3, 4} give these rows:
//
//	row of 0    0 1 1 0 0
//	row of 1    1 0 1 1 0
//	row of 2    1 1 0 1 1
//	row of 3    0 1 1 0 1
//
// The row of 1 has one bit in common with that of 0, two with that of 2 and one with that of 3. Each of its triangles has been
// counted at two of its edges, so ByRows finds that node 1 is in 4/2 = 2.
//
// ByNeighborhoods finds each triangle from its lowest corner. For node 1 it puts the higher neighbours, 2 and 3, in a window.
// Of those, P holds 2, Q holds 3 and R holds both. Node 2 is in P and R, whose union is the whole window, so it has one neighbour
// there besides itself. So has node 3. Those two arcs are one edge, which closes the triangle 1, 2, 3.
package triangle

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/work"
)

const countingTriangles = "counting triangles"

// Counts is how many triangles and how many neighbours each node has.
type Counts struct{ Triangles, Degrees []int64 }

// Count counts the triangles of a symmetric single-layer graph, by the method that it estimates to be cheaper.
func Count(ctx context.Context, paths *adjacency.Condensed) (Counts, error) {
	if err := work.Reserve(ctx, 40*int64(paths.Real), countingTriangles); err != nil {
		return Counts{}, err
	}
	c, err := twins.Merge(ctx, paths, false, nil)
	if err != nil {
		return Counts{}, err
	}
	degrees := degreeBounds(paths, c)
	if costByRows(paths, c, degrees) < costByNeighborhoods(c, degrees) {
		return ByRows(ctx, paths, stripsPerBand(paths.Real))
	}
	if c, err = c.SortedBy(ctx, degrees, paths.Real+1); err != nil {
		return Counts{}, err
	}
	return ByNeighborhoods(ctx, c)
}

// degreeBounds returns for each class the number of paths that leave one of its nodes, or n if that is less. This is at
// least the degree, and much cheaper to find.
func degreeBounds(paths *adjacency.Condensed, c *twins.Classes) []uint32 {
	bounds := make([]uint32, c.Len())
	for u, node := range c.First {
		bounds[u] = uint32(min(bitrows.PathsFrom(paths, node), paths.Real))
	}
	return bounds
}

// costByRows estimates the nanoseconds that [ByRows] takes. It compares two rows for each edge, and computes a row again
// for each band above it.
func costByRows(paths *adjacency.Condensed, c *twins.Classes, degrees []uint32) float64 {
	var edges, fill float64
	for u, degree := range degrees {
		edges += float64(degree) * float64(c.Size[u]) / 2
		fill += float64(bitrows.FillCost(paths, c.First[u])) * float64(c.Size[u])
	}
	n := float64(paths.Real)
	bands := n / float64(stripHeight*stripsPerBand(paths.Real))
	return edges*(8+n/256) + (1+bands/2)*fill
}

// costByNeighborhoods estimates the nanoseconds that [ByNeighborhoods] takes. For each neighbouring class, it puts a class
// in a window, and reads its groups and direct edges once for each window.
func costByNeighborhoods(c *twins.Classes, degrees []uint32) (cost float64) {
	for u := range uint32(c.Len()) {
		degree := float64(degrees[u])
		neighbors := min(degree, float64(c.Len())) / 2
		groups, direct := float64(len(c.Out.Up.Row(u))), float64(len(c.Out.Direct.Row(u)))
		windows := 1 + degree/4/windowBits
		cost += neighbors * (80 + 7*groups + windows*(20+3*groups+2*direct))
	}
	return cost
}

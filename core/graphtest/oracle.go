// Package graphtest holds what the tests of several packages share.
//
// [Random] turns a [Shape] into a condensed graph, and the same seed always gives the same graph. An oracle is a version
// of something that is too simple to be wrong, and that the real version is compared with: [Arcs] is the oracle for a
// graph's arcs, and [Model] the one for edits. A [Suite] makes those comparisons for one representation, and every
// representation must pass it.
//
// # Compatibility
//
// This package is exported only for GraphGen's own tests, and may change in any release.
package graphtest

import (
	"maps"
	"slices"

	"graphgen/core/adjacency"
)

// Arcs is the oracle for a graph's arcs. It holds the set of each node's targets.
type Arcs []map[uint32]bool

// Expand follows every path of c, one by one.
func Expand(c *adjacency.Condensed) Arcs {
	arcs := make(Arcs, c.Real)
	for u := range uint32(c.Real) {
		arcs[u] = map[uint32]bool{}
		var follow func(reals, virtual []uint32)
		follow = func(reals, virtual []uint32) {
			for _, v := range reals {
				arcs[u][v] = true
			}
			for _, via := range virtual {
				follow(c.Down.Row(via), c.Across.Row(via))
			}
		}
		follow(c.Direct.Row(u), c.Up.Row(u))
		delete(arcs[u], u)
	}
	return arcs
}

// Row returns the targets of u, ascending.
func (a Arcs) Row(u uint32) []uint32 { return slices.Sorted(maps.Keys(a[u])) }

// Reverse returns the arcs turned round.
func (a Arcs) Reverse() Arcs {
	reversed := make(Arcs, len(a))
	for v := range reversed {
		reversed[v] = map[uint32]bool{}
	}
	for u, targets := range a {
		for v := range targets {
			reversed[v][uint32(u)] = true
		}
	}
	return reversed
}

// WithLoops returns a copy with a self-loop at each of the given nodes.
func (a Arcs) WithLoops(loops []uint32) Arcs {
	with := make(Arcs, len(a))
	for u := range a {
		with[u] = maps.Clone(a[u])
	}
	for _, u := range loops {
		with[u][u] = true
	}
	return with
}

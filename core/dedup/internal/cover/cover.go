// Package cover is a representation that sums over each node's neighbours without visiting them. It is not in the paper.
// A condensed graph goes in, and is collapsed to one layer. What comes out divides each node's neighbours into a few sets
// that do not overlap. Many nodes share each set, so a sum adds it up once for all of them.
//
// # Terms
//
//   - A group is a virtual node. Its sources point to it, and it points to its members. In an undirected graph these are
//     usually the same nodes, and the graph is then called mirrored.
//   - The rank of a group is its place in the order of falling size. An earlier group is one with a lower rank. A node
//     reaches each neighbour through the earliest group that leads to it.
//   - The signature of a source or a member is the earlier groups that it is in. It leaves out those that cannot cause a
//     duplicate, because they lead from no source of this group to another node among its members.
//   - A class is the members of one group, or its sources, that have the same signature. Class 0 is those whose signature
//     is empty.
//   - A step is the set of members that a source reaches through one group: all of them, less those that it has reached
//     through earlier groups. A step is made of whole classes of members, and all the sources of a class take the same one.
//
// # Example
//
// Six nodes are in three groups, ranked P, Q, R. Each node has a value:
//
//	P = {0, 1, 2, 3, 4}    node   0  1  2  3   4   5
//	Q = {2, 3, 4, 5}       value  1  2  4  8  16  32
//	R = {1, 2, 5}
//
// The members of a class have reached each other already, unless it is class 0. They have also reached every other class
// whose signature shares a group with theirs. What is left is their step:
//
//	group  class            signature  step             sum of the step
//	P      {0, 1, 2, 3, 4}  empty      {0, 1, 2, 3, 4}  31
//	Q      {5}              empty      {2, 3, 4, 5}     60
//	Q      {2, 3, 4}        P          {5}              32
//	R      {1}              P          {5}              32
//	R      {2}              P, Q       none
//	R      {5}              Q          {1}               2
//
// A sum adds up each class, then each step from its classes, and then each node's steps. A step may hold the node that
// takes it, whose own value is then subtracted. So node 2 gets 31 + 32 − 4 = 59, and node 5 gets 60 + 2 − 32 = 30.
//
// # Storage
//
// A step is stored in whichever of three forms is the smallest: a bitmap of its classes, a list of its classes, or a list
// of the other classes, which are subtracted from the sum of the whole group.
//
// The bitmaps of a group with thousands of classes would be far larger than the group. Where that matters, such a wide group keeps only the
// signatures, and a step becomes a recipe: the whole group, less what each group of the signature holds of it, plus the
// repeats, which are the classes that were so taken away more than once. If the repeats are many, the recipe leaves them
// out, and each sum works out the step's bitmap again.
//
// Some groups get no rank and are expanded into direct edges: those that are too small to repay all this, and those whose
// members are in too many earlier groups. Groups as small as the example's are among them.
//
// # Heavy nodes
//
// A node in k groups has k signatures of up to k groups each, so all this is slow for a node in thousands. Such nodes are
// called heavy. They are taken out first, and package bitmatrix holds their arcs. The groups then have only light nodes.
// Which nodes are heavy is decided by estimating both costs.
package cover

import (
	"context"
	"sync/atomic"
	"weak"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/dedup/internal/bitmatrix"
	"graphgen/core/internal/tiled"
	"graphgen/core/work"
)

// Cover implements [adjacency.Representation].
type Cover struct {
	paths *adjacency.Condensed // has one layer, and answers everything but sums

	heavy *bitmatrix.Matrix // the arcs of the heavy nodes, which the rest leaves out; nil if there are none

	groups []group // by rank

	// words holds the bitmaps of one group after another. Within a group it has the first word of every bitmap, then the
	// second word of every bitmap, and so on.
	words []uint64

	// lists holds the lists of one group after another. A list starts with twice its length, plus 1 if it is to be
	// subtracted. Its classes follow, ascending.
	lists []uint16

	recipes []uint16 // those of one wide group after another, as a [recipeWriter] packs them

	// The classes of all the groups are numbered in one sequence, and so are the steps.
	classCount, stepCount int

	members *tiled.Matrix // for each class, its nodes
	steps   *tiled.Matrix // for each node, the steps that it takes
	own     []uint32      // for each node, how many of its steps hold the node itself
	direct  *tiled.Matrix // for each node, the neighbours that none of its steps holds

	// scratch is the last sum's array, with an entry for each class and then one for each step. The next sum takes it, unless
	// the collector has. A sync.Pool would not do, because it keeps an array for each processor.
	scratch atomic.Pointer[weak.Pointer[[]float64]]
}

// group says how many classes and steps a ranked group has. Its step 0 is the whole group. Then come the steps that are
// stored as bitmaps or as recipes, and then those that are stored as lists.
type group struct {
	classes uint32 // of members, counting class 0 even if that is empty
	bitmaps uint32 // or recipes
	lists   uint32

	recipeLength int // how many entries its recipes take; 0 if it has none

	// These say where the group's data starts in the [Cover].
	firstClass, firstStep             uint32
	firstWord, firstList, firstRecipe int
}

// locate works out where each group's data starts, and counts the classes and steps. It reports whether words, lists
// and so many entries of recipes hold exactly that data, and whether the counts fit in 32 bits.
func (c *Cover) locate(recipes int) bool {
	var step, class, word, list, recipe int
	for i := range c.groups {
		g := &c.groups[i]
		g.firstClass, g.firstStep = uint32(class), uint32(step)
		g.firstWord, g.firstList, g.firstRecipe = word, list, recipe
		step += 1 + int(g.bitmaps) + int(g.lists)
		recipe += g.recipeLength
		if g.recipeLength == 0 {
			word += int(g.bitmaps) * wordsFor(g.classes)
		}
		class += int(g.classes)
		for range g.lists {
			if list >= len(c.lists) {
				return false
			}
			list += 1 + int(c.lists[list]/2)
		}
	}
	c.classCount, c.stepCount = class, step
	return int64(max(class, step)) < csr.None && word == len(c.words) && list == len(c.lists) && recipe == recipes
}

// Paths implements [adjacency.Representation].
func (c *Cover) Paths(context.Context) (*adjacency.Condensed, error) { return c.paths, nil }

// NewScanner implements [adjacency.Representation].
func (c *Cover) NewScanner() adjacency.Scanner {
	if c.heavy == nil {
		return c.paths.NewScanner()
	}
	return &scanner{Scanner: c.paths.NewScanner(), c: c}
}

// Rebuild implements [adjacency.Representation].
func (c *Cover) Rebuild(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return Build(ctx, paths)
}

// Stats implements [adjacency.Representation].
func (c *Cover) Stats() adjacency.Stats {
	s := c.paths.Stats()
	s.Name = Layout
	s.Bytes += work.Bytes(c.groups) + work.Bytes(c.words) + work.Bytes(c.lists) + work.Bytes(c.recipes) + work.Bytes(c.own)
	for _, m := range []*tiled.Matrix{c.members, c.steps, c.direct} {
		s.StoredEdges += m.Len()
		s.Bytes += m.Bytes()
	}
	if c.heavy != nil {
		entries, bytes := c.heavy.Size()
		s.StoredEdges += entries
		s.Bytes += bytes
	}
	return s
}

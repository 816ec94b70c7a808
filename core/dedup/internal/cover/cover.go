// Package cover is the signed cover, a representation that sums over distinct neighbours without visiting them.
//
// The groups of a single-layer graph are ranked by falling size. A node reaches each neighbour through the first
// group that they share, so what a group gives one of its sources is its members less those that the source has met
// in earlier groups. That set is a step. Within a group, members with the same earlier groups form a class: they are
// met together, and they take the same step. A step is stored as a bitmap of the classes that are new, as a list of
// them, or as a list of those to subtract from the group's total, whichever is smallest.
//
// A sum adds up each class, then each step, and then for each node its few steps, less its own value. Groups too small
// to repay this are expanded into direct edges.
package cover

import (
	"context"
	"sync"

	"graphgen/core/graph"
	"graphgen/core/work"
)

// Cover implements [graph.Representation].
type Cover struct {
	paths *graph.Condensed // one layer; answers everything but sums

	groups []group // by rank
	tables

	steps  graph.CSR // per node, the steps that it takes
	own    []uint32  // per node, how many of its steps hold the node itself
	direct graph.CSR // per node, the neighbours that no step holds; in no order within a row

	stepCount int
	stepSums  sync.Pool
}

// group is a virtual node's steps: first the whole group, then those stored as bitmaps, then those stored as lists.
type group struct {
	virtual uint32
	classes uint32 // class 0 is the members that no source meets earlier; 0 if the whole group is the only step
	bitmaps uint32
	lists   uint32

	// Where the group's data starts.
	firstStep               uint32
	classAt, wordAt, listAt int
}

// tables holds the data of one group after another.
type tables struct {
	classOf []uint32 // the class of each member
	words   []uint64 // the first word of every bitmap, then the second of every bitmap, and so on
	lists   []uint16 // for each list its length × 2, plus 1 if it subtracts; then its classes, ascending
}

func wordsFor(classes uint32) int { return (int(classes) + 63) / 64 }

// locate works out where each group's data starts, and reports whether the tables hold exactly that data.
func (c *Cover) locate() bool {
	var step, class, word, list int
	for i := range c.groups {
		g := &c.groups[i]
		g.firstStep, g.classAt, g.wordAt, g.listAt = uint32(step), class, word, list
		step += 1 + int(g.bitmaps) + int(g.lists)
		word += int(g.bitmaps) * wordsFor(g.classes)
		if g.classes > 0 {
			class += len(c.paths.Down.Row(g.virtual))
		}
		for range g.lists {
			if list >= len(c.lists) {
				return false
			}
			list += 1 + int(c.lists[list]/2)
		}
	}
	c.stepCount = step
	return int64(step) < graph.None && class == len(c.classOf) && word == len(c.words) && list == len(c.lists)
}

// Paths implements [graph.Representation].
func (c *Cover) Paths(context.Context) (*graph.Condensed, error) { return c.paths, nil }

// NewScanner implements [graph.Representation].
func (c *Cover) NewScanner() graph.Scanner { return c.paths.NewScanner() }

// Rebuild implements [graph.Representation].
func (c *Cover) Rebuild(ctx context.Context, paths *graph.Condensed) (graph.Representation, error) {
	return Build(ctx, paths)
}

// Stats implements [graph.Representation].
func (c *Cover) Stats() graph.Stats {
	s := c.paths.Stats()
	s.Name = "cover"
	s.StoredEdges += int64(c.steps.Len() + c.direct.Len())
	s.Bytes += work.Bytes(c.groups) + work.Bytes(c.classOf) + work.Bytes(c.words) + work.Bytes(c.lists) +
		c.steps.Bytes() + work.Bytes(c.own) + c.direct.Bytes()
	return s
}

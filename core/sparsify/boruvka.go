package sparsify

import (
	"context"
	"math"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// boruvka grows a forest in rounds. In each, every tree takes its best edge to another tree, which at least halves the trees.
//
// Reading all the arcs in every round would be slow, so each node keeps a shortlist: its best edge to each of the few best
// trees around it. As trees merge, the first edge on the list that still leaves the node's tree is the node's best. The node
// is read again only if its list has run out, and the last edge on it beats what the rest of its tree offers. The largest tree
// does not choose at all, since the others will find the edges to it. With shortlists of two:
//
//	edges        a-b 1, c-d 2, a-c 3, b-d 4, a-d 5, d-e 6
//	shortlists   a: b, c      b: a, d      c: d, a      d: c, b      e: d
//	round 1      joins a-b, c-d and d-e
//	round 2      {c, d, e} is the largest; a offers a-c and b offers b-d, so a-c is joined, and no node was read twice
type boruvka struct {
	*forest
	rows      *rows
	sign      float64 // a weight times this is a cost, and the lowest cost is best
	ignoreNaN bool

	lists  []shortlist // per node
	treeOf []uint32    // per node, the lowest node of its tree as the round began
	best   []edge      // per tree, the best edge that has been offered in this round
}

// edge is an undirected edge with its cost.
type edge struct {
	cost          float64
	lower, higher uint32
}

// noEdge is worse than any edge.
var noEdge = edge{cost: math.Inf(1), lower: graph.None, higher: graph.None}

func (e edge) beats(other edge) bool {
	if e.cost != other.cost {
		return e.cost < other.cost
	}
	return e.lower < other.lower || e.lower == other.lower && e.higher < other.higher
}

const shortlistLength = 8

// shortlist is some edges of one node, best first.
type shortlist struct {
	costs        [shortlistLength]float64
	targets      [shortlistLength]uint32
	used, length uint8 // the first used edges are known to stay within the node's tree
}

// edge returns edge i of the list of u.
func (l *shortlist) edge(u uint32, i uint8) edge {
	return edge{cost: l.costs[i], lower: min(u, l.targets[i]), higher: max(u, l.targets[i])}
}

// isFull reports whether the node may have useful edges that are not on the list.
func (l *shortlist) isFull() bool { return l.length == shortlistLength }

// beatsAt reports whether an edge of the list's node is better than the one at place i.
func (l *shortlist) beatsAt(i uint8, cost float64, target uint32) bool {
	return cost < l.costs[i] || cost == l.costs[i] && target < l.targets[i]
}

// insert adds an edge, in place of a worse one to the same tree, or else of the last if the list is full. It must beat that last.
func (l *shortlist) insert(cost float64, target uint32, treeOf []uint32) {
	at, tree := uint8(0), treeOf[target]
	for at < l.length && treeOf[l.targets[at]] != tree {
		at++
	}
	switch {
	case at < l.length && !l.beatsAt(at, cost, target):
		return
	case at == shortlistLength:
		at--
	case at == l.length:
		l.length++
	}
	for ; at > 0 && l.beatsAt(at-1, cost, target); at-- {
		l.costs[at], l.targets[at] = l.costs[at-1], l.targets[at-1]
	}
	l.costs[at], l.targets[at] = cost, target
}

func (f *forest) growByWeight(ctx context.Context, w *graph.Weighted, o SpanningOptions) (err error) {
	n := w.Graph.Len()
	b := &boruvka{forest: f, sign: 1, ignoreNaN: o.IgnoreNaN}
	if o.Maximum {
		b.sign = -1
	}
	if b.rows, err = newRows(ctx, w); err != nil {
		return err
	}
	if b.lists, err = work.Make[shortlist](ctx, n, spanning); err != nil {
		return err
	}
	if err := work.Reserve(ctx, 36*int64(n), spanning); err != nil {
		return err
	}
	b.treeOf, b.best = slices.Clone(f.trees), make([]edge, n)
	twins, active, err := b.rows.splitOffTwins(ctx) // the active nodes may still have an edge to offer
	if err != nil {
		return err
	}
	if err := b.read(ctx, visitOrder{n: len(active), order: active}); err != nil {
		return err
	}
	b.joinLeaves(twins)
	for joined := -1; joined < len(f.edges.From); {
		joined = len(f.edges.From)
		if active, err = b.round(ctx, active); err != nil {
			return err
		}
	}
	return nil
}

// round joins each tree but the largest to another, if it can be. It returns the nodes that are still active.
func (b *boruvka) round(ctx context.Context, active []uint32) ([]uint32, error) {
	largest := b.labelTrees()
	var exhausted []uint32
	active = slices.DeleteFunc(active, func(u uint32) bool {
		if b.treeOf[u] == largest || b.offer(u) {
			return false
		}
		if b.lists[u].isFull() {
			exhausted = append(exhausted, u)
		}
		return !b.lists[u].isFull()
	})
	exhausted = slices.DeleteFunc(exhausted, func(u uint32) bool {
		return b.best[b.treeOf[u]].beats(b.lists[u].edge(u, shortlistLength-1))
	})
	if err := b.read(ctx, visitOrder{n: len(exhausted), order: exhausted}); err != nil {
		return nil, err
	}
	for _, u := range exhausted {
		b.offer(u)
	}
	for _, e := range b.best {
		if e != noEdge {
			b.join(e.lower, e.higher)
		}
	}
	return active, ctx.Err()
}

// labelTrees begins a round, and returns the tree with the most nodes.
func (b *boruvka) labelTrees() (largest uint32) {
	sizes := make([]uint32, len(b.treeOf))
	for u := range b.treeOf {
		tree := b.trees.Find(uint32(u))
		b.treeOf[u], b.best[u] = tree, noEdge
		sizes[tree]++
		if sizes[tree] > sizes[largest] {
			largest = tree
		}
	}
	return largest
}

// offer offers the first edge on the list of u that leaves its tree, and reports whether there is one.
func (b *boruvka) offer(u uint32) bool {
	list, tree := &b.lists[u], b.treeOf[u]
	for list.used < list.length && b.treeOf[list.targets[list.used]] == tree {
		list.used++
	}
	if list.used == list.length {
		return false
	}
	if e := list.edge(u, list.used); e.beats(b.best[tree]) {
		b.best[tree] = e
	}
	return true
}

// read makes new shortlists for some nodes.
func (b *boruvka) read(ctx context.Context, nodes visitOrder) error {
	return nodes.each(ctx, spanning, func() func(u uint32) error {
		reader := b.rows.newReader()
		return func(u uint32) error {
			var list shortlist
			targets, weights := reader.all(u)
			for i, v := range targets {
				switch cost := b.sign * weights[i]; {
				case math.IsNaN(cost):
					if !b.ignoreNaN {
						return b.weightIsNaN()
					}
				case list.isFull() && !list.beatsAt(shortlistLength-1, cost, v):
				case b.treeOf[v] != b.treeOf[u]:
					list.insert(cost, v, b.treeOf)
				}
			}
			b.lists[u] = list
			return ctx.Err()
		}
	})
}

func (b *boruvka) weightIsNaN() error {
	return fault.New(fault.Argument, "a spanning tree cannot use the weight %q, because some of its values are NaN; "+
		"to leave those edges out, pass %s", b.rows.w.Property.Name, fault.Term("IgnoreNaN: true"))
}

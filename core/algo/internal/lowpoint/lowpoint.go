// Package lowpoint runs the depth-first search of Hopcroft and Tarjan (1973) on an undirected condensed graph, in time linear in
// its condensed size. That search finds the nodes and the edges whose removal would split a component.
//
// The search gives each node a number, in the order in which it reaches them, and a parent, which is the node that it came
// from. A node's subtree is the node and all that were reached through it. Its low point is the lowest number that an edge
// from its subtree leads to, other than the edge to its parent, or its own number if that is lower.
//
// Two things spare it the edges. Each group remembers how many of its members have been reached, so whichever node looks
// there next goes on from that place. And a low point needs only the two lowest numbers in each group: the second stands in
// where the first is the parent. With the groups P = {0, 1, 2}, Q = {2, 3} and R = {3, 4, 5}:
//
//	node and number   0   1   2   3   4   5
//	parent            -   0   1   2   3   4
//	low point         0   0   0   3   3   3        the two lowest are 0, 1 in P; 2, 3 in Q; and 3, 4 in R
//
// Nothing under 3 leads above 3, so the edge from 2 to 3 is a bridge. Nothing under 3 leads above 2, nor under 4 above 3, so
// 2 and 3 are articulation points.
package lowpoint

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/work"
)

const searching = "searching depth first"

// checkEvery is how many nodes are handled between two looks at the context.
const checkEvery = 4096

// Forest is the result of the search: a tree for each component. Each slice has an element for each node.
type Forest struct {
	Number []uint32
	Parent []uint32 // [csr.None] for the root of a tree
	Low    []uint32
}

// Search searches a graph whose arcs are symmetric. Its paths need not be, and it may have any number of layers.
func Search(ctx context.Context, paths *adjacency.Condensed) (*Forest, error) {
	if err := work.Reserve(ctx, 21*int64(paths.Real)+20*int64(paths.Virtual), searching); err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, searching, int64(paths.Real))
	defer stage.End()
	f := &Forest{Number: make([]uint32, paths.Real), Parent: make([]uint32, paths.Real), Low: make([]uint32, paths.Real)}
	order, err := f.grow(ctx, newUnreached(paths), stage)
	if err != nil {
		return nil, err
	}
	if err := f.findLowestNeighbors(ctx, paths); err != nil {
		return nil, err
	}
	for _, u := range slices.Backward(order) {
		if parent := f.Parent[u]; parent != csr.None {
			f.Low[parent] = min(f.Low[parent], f.Low[u])
		}
	}
	return f, ctx.Err()
}

// grow fills in the numbers and the parents, and returns the nodes in the order of their numbers.
func (f *Forest) grow(ctx context.Context, left *unreached, stage *work.Stage) ([]uint32, error) {
	order := make([]uint32, 0, len(f.Number))
	reach := func(v, parent uint32) {
		left.remove(v)
		f.Number[v], f.Parent[v] = uint32(len(order)), parent
		order = append(order, v)
		if len(order)%checkEvery == 0 {
			stage.Add(checkEvery)
		}
	}
	steps := 0
	for root := range uint32(len(f.Number)) {
		if !left.has(root) {
			continue
		}
		reach(root, csr.None)
		for u := root; u != csr.None; steps++ {
			if steps%checkEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if v := left.neighborOf(u); v != csr.None {
				reach(v, u)
				u = v
			} else {
				u = f.Parent[u]
			}
		}
	}
	return order, nil
}

// twoLowest is the two lowest distinct numbers of some nodes. A place that no node fills holds [csr.None].
type twoLowest [2]uint32

func (t *twoLowest) add(number uint32) {
	switch {
	case number < t[0]:
		t[0], t[1] = number, t[0]
	case number < t[1] && number != t[0]:
		t[1] = number
	}
}

// lowestAmong returns the two lowest numbers among some real nodes and all that some virtual nodes lead to.
func (f *Forest) lowestAmong(reals, virtual []uint32, ofVirtual []twoLowest) twoLowest {
	lowest := twoLowest{csr.None, csr.None}
	for _, v := range reals {
		lowest.add(f.Number[v])
	}
	for _, g := range virtual {
		lowest.add(ofVirtual[g][0])
		lowest.add(ofVirtual[g][1])
	}
	return lowest
}

// findLowestNeighbors sets each node's low point as if its subtree held no other node.
func (f *Forest) findLowestNeighbors(ctx context.Context, paths *adjacency.Condensed) error {
	ofVirtual := make([]twoLowest, paths.Virtual)
	for g := paths.Virtual - 1; g >= 0; g-- { // a virtual node leads only to those with higher indexes
		if g%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		ofVirtual[g] = f.lowestAmong(paths.Down.Row(uint32(g)), paths.Across.Row(uint32(g)), ofVirtual)
	}
	return work.For(ctx, paths.Real, csr.RowGrain, func(lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			lowest := f.lowestAmong(paths.Direct.Row(u), paths.Up.Row(u), ofVirtual)
			low := lowest[0]
			if parent := f.Parent[u]; parent != csr.None && low == f.Number[parent] {
				low = lowest[1]
			}
			f.Low[u] = min(low, f.Number[u])
		}
		return nil
	})
}

package graph_test

import (
	"context"
	"slices"
	"testing"

	"graphgen/core/graph"
	"graphgen/core/graphtest"
)

func TestSortingPairsAndTransposing(t *testing.T) {
	ctx := t.Context()
	for seed, size := range []struct{ rows, pairs int }{{1, 10}, {40, 0}, {300, 2000}, {90_000, 70_000}} {
		rng := graphtest.Rand(seed)
		var batches [2]graph.Pairs
		want := make([][]uint32, size.rows)
		for i := range size.pairs {
			from, to := rng.Uint32N(uint32(size.rows)), rng.Uint32N(50)
			if i%7 == 0 {
				from = graph.None
			} else {
				want[from] = append(want[from], to)
			}
			batches[min(i/5, 1)].Add(from, to)
		}
		m := graphtest.Must(graph.NewCSR(ctx, size.rows, batches[:]...))
		for i, row := range want {
			if got := m.Row(uint32(i)); !slices.Equal(got, graph.SortedSet(row)) {
				t.Fatalf("%+v: row %d is %v", size, i, got)
			}
		}
		transposed := graphtest.Must(m.Transpose(ctx, 50))
		for j := range uint32(50) {
			if row := transposed.Row(j); !slices.IsSorted(row) || slices.ContainsFunc(row, func(i uint32) bool { return !m.Has(i, j) }) {
				t.Fatalf("%+v: row %d of the transpose is wrong", size, j)
			}
		}
		if !graphtest.Must(transposed.Transpose(ctx, size.rows)).Equal(m) {
			t.Fatalf("%+v: transposing twice changed the relation", size)
		}
	}
}

// eachReshaped checks that reshape keeps the arcs of random graphs, and hands each result to inspect.
func eachReshaped(t *testing.T, reshape func(*graph.Condensed, context.Context) (*graph.Condensed, error), inspect func(*graph.Condensed) bool) {
	t.Helper()
	for seed := range 120 {
		rng := graphtest.Rand(seed)
		shape := graphtest.RandomShape(rng)
		shape.GroupSize = 1 + shape.GroupSize/4
		g, want := graphtest.Random(rng, shape)
		parts := g.Parts
		reshaped := graphtest.Must(reshape(g.Adjacency.(*graph.Condensed), t.Context()))
		parts.Adjacency = reshaped
		if err := graphtest.Compare(t.Context(), graph.New(parts), want); err != nil || !inspect(reshaped) {
			t.Fatalf("seed %d, %+v: %v in %+v", seed, shape, err, reshaped)
		}
	}
}

func TestPreprocessingLeavesNoSmallVirtualNode(t *testing.T) {
	eachReshaped(t, (*graph.Condensed).Preprocess, func(c *graph.Condensed) bool {
		in := make([]int, c.Virtual)
		for _, v := range slices.Concat(c.Up.Targets, c.Across.Targets) {
			in[v]++
		}
		for v, ins := range in {
			if outs := len(c.Down.Row(uint32(v))) + len(c.Across.Row(uint32(v))); ins*outs <= ins+outs+1 {
				return false
			}
		}
		return true
	})
}

func TestCollapsingLeavesOneLiveLayer(t *testing.T) {
	eachReshaped(t, (*graph.Condensed).Collapse, func(c *graph.Condensed) bool {
		return c.Layers() <= 1 && !slices.Contains(c.Live(), false)
	})
}

// Customers, their orders, three parts, orders and customers again: the parts are the narrow layer.
func TestCollapsingKeepsTheNarrowestLayer(t *testing.T) {
	const customers, orders, parts = 200, 1000, 3
	ctx := t.Context()
	var placed, holds graph.Pairs
	for order := range uint32(orders) {
		placed.Add(order%customers, order)
		holds.Add(order, order%customers%parts)
	}
	up, across := graphtest.Must(graph.NewCSR(ctx, customers, placed)), graphtest.Must(graph.NewCSR(ctx, orders, holds))
	chain := graphtest.Must(graph.FromChain(ctx, customers, up, across,
		graphtest.Must(across.Transpose(ctx, parts)), graphtest.Must(up.Transpose(ctx, orders))))
	c := graphtest.Must(chain.Collapse(ctx))
	if chain.Layers() != 3 || c.Virtual != parts || c.Down.Len() != customers || c.Direct.Len() != 0 || !c.Mirrored {
		t.Errorf("%+v became %+v", chain.Stats(), c.Stats())
	}
}

package adjacency_test

import (
	"context"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
)

// eachReshaped checks that reshape keeps the arcs of random graphs, and hands each result to inspect.
func eachReshaped(t *testing.T, reshape func(*adjacency.Condensed, context.Context) (*adjacency.Condensed, error), inspect func(*adjacency.Condensed) bool) {
	t.Helper()
	for seed := range 120 {
		rng := graphtest.Rand(seed)
		shape := graphtest.RandomShape(rng)
		shape.GroupSize = 1 + shape.GroupSize/4
		g, want := graphtest.Random(rng, shape)
		parts := g.Parts
		reshaped := graphtest.Must(reshape(g.Adjacency.(*adjacency.Condensed), t.Context()))
		parts.Adjacency = reshaped
		if err := graphtest.Compare(t.Context(), graph.New(parts), want); err != nil || !inspect(reshaped) {
			t.Fatalf("seed %d, %+v: %v in %+v", seed, shape, err, reshaped)
		}
	}
}

func TestPreprocessingLeavesNoSmallVirtualNode(t *testing.T) {
	eachReshaped(t, (*adjacency.Condensed).Preprocess, func(c *adjacency.Condensed) bool {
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

// Without the mark of a mirrored graph, the same cliques take the general route.
func TestCliquesArePreprocessedLikeAnyOtherGraph(t *testing.T) {
	ctx := t.Context()
	for seed := range 60 {
		rng := graphtest.Rand(seed)
		const people, groupCount = 30, 12
		var memberships csr.Pairs
		for range seed {
			memberships.Add(rng.Uint32N(groupCount), rng.Uint32N(people))
		}
		groups := graphtest.Must(csr.New(ctx, groupCount, memberships))
		general := graphtest.Must(adjacency.FromCliques(ctx, people, groups))
		general.Mirrored = false
		want := graphtest.Must(general.Preprocess(ctx))
		got := graphtest.Must(adjacency.FromCliquesPreprocessed(ctx, people, groups))
		if got.Virtual != want.Virtual || !got.Direct.Equal(want.Direct) || !got.Up.Equal(want.Up) || !got.Down.Equal(want.Down) {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

func TestCollapsingLeavesOneLiveLayer(t *testing.T) {
	eachReshaped(t, (*adjacency.Condensed).Collapse, func(c *adjacency.Condensed) bool {
		return c.Layers() <= 1 && !slices.Contains(c.Live(), false)
	})
}

// Customers, their orders, three parts, orders and customers again: the parts are the narrow layer.
func TestCollapsingKeepsTheNarrowestLayer(t *testing.T) {
	const customers, orders, parts = 200, 1000, 3
	ctx := t.Context()
	var placed, holds csr.Pairs
	for order := range uint32(orders) {
		placed.Add(order%customers, order)
		holds.Add(order, order%customers%parts)
	}
	up, across := graphtest.Must(csr.New(ctx, customers, placed)), graphtest.Must(csr.New(ctx, orders, holds))
	chain := graphtest.Must(adjacency.FromChain(ctx, customers, up, across,
		graphtest.Must(across.Transpose(ctx, parts)), graphtest.Must(up.Transpose(ctx, orders))))
	c := graphtest.Must(chain.Collapse(ctx))
	if chain.Layers() != 3 || c.Virtual != parts || c.Down.Len() != customers || c.Direct.Len() != 0 || !c.Mirrored {
		t.Errorf("%+v became %+v", chain.Stats(), c.Stats())
	}
}

package cover

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/internal/stored"
)

// withHeavy converts a graph to a cover in which a random share of the nodes is heavy, in a random order.
func withHeavy(share float64) func(context.Context, *graph.Graph) (*graph.Graph, error) {
	s := usual
	s.chooseHeavy = func(_ context.Context, paths, _ *adjacency.Condensed) (heavy []uint32, _ error) {
		for _, u := range graphtest.Rand(paths.Real).Perm(paths.Real)[:int(share*float64(paths.Real))] {
			heavy = append(heavy, uint32(u))
		}
		return heavy, nil
	}
	return func(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
		return g.Convert(ctx, func(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
			return s.build(ctx, paths)
		})
	}
}

func restore(_ string, n int, a stored.Arrays) (adjacency.Representation, error) {
	return Restore(n, a)
}

func TestAnyChoiceOfHeavyNodesConforms(t *testing.T) {
	for _, share := range []float64{0.1, 0.6, 1} {
		graphtest.Suite{Convert: withHeavy(share), Restore: restore, Seeds: 24}.Run(t)
	}
}

// These shapes have several batches, strips with and without tables, and in the last two, several windows of rows.
func TestManyHeavyNodes(t *testing.T) {
	for seed, c := range []struct {
		share float64
		shape graphtest.Shape
	}{
		{1, graphtest.Shape{Nodes: 600, Groups: 150, GroupSize: 60, Direct: 300}},
		{0.8, graphtest.Shape{Nodes: 700, Groups: 150, GroupSize: 50, Direct: 300, Directed: true}},
		{0.02, graphtest.Shape{Nodes: 36_000, Groups: 30, GroupSize: 90, Direct: 200}},
		{1, graphtest.Shape{Nodes: 18_000, Groups: 30, GroupSize: 90, Direct: 200, Directed: true}},
	} {
		original, want := graphtest.Random(graphtest.Rand(seed), c.shape)
		header, arrays := graphtest.Must(withHeavy(c.share)(t.Context(), original)).Flatten()
		g := graphtest.Must(graph.Assemble(header, arrays, restore))
		if err := graphtest.CompareSums(t.Context(), g, want); err != nil {
			t.Errorf("%+v: %v", c.shape, err)
		}
		heavy := g.Adjacency.(*Cover).heavy
		for u := uint32(0); int(u) < g.Len(); u += uint32(1 + g.Len()/1000) {
			if position, isHeavy := heavy.Position(u); isHeavy {
				if got := slices.Sorted(slices.Values(heavy.AppendNeighbors(nil, position))); !slices.Equal(got, want.Row(u)) {
					t.Fatalf("%+v: node %d has the neighbours %v, want %v", c.shape, u, got, want.Row(u))
				}
			}
		}
	}
}

// cliques returns the graph in which each of n nodes joins the groups that it is given.
func cliques(ctx context.Context, n int, join func(u uint32, rng *rand.Rand) []uint32) *adjacency.Condensed {
	var pairs csr.Pairs
	rng := graphtest.Rand(1)
	for u := range uint32(n) {
		for _, g := range join(u, rng) {
			pairs.Add(g, u)
		}
	}
	return graphtest.Must(adjacency.FromCliques(ctx, n, graphtest.Must(csr.New(ctx, 1+int(slices.Max(pairs.From)), pairs))))
}

func draw(rng *rand.Rand, count int, first, choices uint32) (groups []uint32) {
	for range count {
		groups = append(groups, first+rng.Uint32N(choices))
	}
	return groups
}

func TestOnlyNodesThatRepayBitsAreHeavy(t *testing.T) {
	for _, c := range []struct {
		name        string
		nodes       int
		join        func(u uint32, rng *rand.Rand) []uint32
		least, most int
	}{
		{"every node in hundreds of groups", 1000, func(_ uint32, rng *rand.Rand) []uint32 {
			return draw(rng, 200, 0, 2000)
		}, 1000, 1000},
		{"few nodes with many memberships", 300, func(_ uint32, rng *rand.Rand) []uint32 {
			return draw(rng, 1000, 0, 50_000)
		}, 300, 300},
		{"groups that seldom overlap", 20_000, func(_ uint32, rng *rand.Rand) []uint32 {
			return draw(rng, 10, 0, 8000)
		}, 0, 0},
		{"huge groups with few classes", 30_000, func(u uint32, _ *rand.Rand) (groups []uint32) {
			for attribute := range uint32(9) {
				groups = append(groups, 2*attribute+u>>attribute&1)
			}
			return groups
		}, 0, 0},
		{"two hubs among ordinary nodes", 50_000, func(u uint32, rng *rand.Rand) []uint32 {
			if u < 2 {
				return draw(rng, 3000, 0, 1000)
			}
			return draw(rng, 2, 0, 1000)
		}, 2, 2},
		{"dense communities with mixed ids", 20_000, func(u uint32, rng *rand.Rand) []uint32 {
			return draw(rng, 40, u%100*100, 100)
		}, 20_000, 20_000},
	} {
		paths := cliques(t.Context(), c.nodes, c.join)
		if heavy := len(graphtest.Must(chooseHeavy(t.Context(), paths, paths))); heavy < c.least || heavy > c.most {
			t.Errorf("%s: %d nodes are heavy, want from %d to %d", c.name, heavy, c.least, c.most)
		}
	}
}
